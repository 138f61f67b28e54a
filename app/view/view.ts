import { z } from 'zod';
import { colourMapNames } from '../imaging/colour-maps';
import type { Frame } from '../imaging/frame';
import { Key, StoredImage } from '../imaging/references';
import { UNTURNED } from '../imaging/spatial';
import { VoiChoice } from '../imaging/voi-choice';
import { Fusion } from '../volume/fusion/fusion';
import { nameOf, ImageName } from '../volume/image-name';
import { Overlays } from '../volume/overlays/overlays';
import type { ViewerStack } from './stack';
import { FITTED, type ImageShape } from './transform';

export type { VoiChoice };

const Positive = z.number().positive();
const Camera = z.object({
  zoom: Positive,
  centre: z.tuple([z.number(), z.number()]),
  basis: z
    .union([
      z.object({ kind: z.enum(['area', 'field']), size: z.tuple([Positive, Positive]) }),
      z.object({ kind: z.literal('pixels') }),
      z.object({ kind: z.literal('true'), columnSpacing: Positive.optional() }),
    ])
    .optional(),
  edge: z.enum(['left', 'right']).optional(),
});

/** Aids to looking, which film and presentation states leave out. */
export const Aids = z.object({
  /** Degrees clockwise on the screen, after the rotation and the flip. */
  tilt: z.number().min(-180).max(180).optional(),
  sharpen: z.enum(['light', 'medium', 'strong']).optional(),
  colourMap: z.enum(colourMapNames).optional(),
});
export type Aids = z.infer<typeof Aids>;
export const UNAIDED: Aids = { tilt: undefined, sharpen: undefined, colourMap: undefined };

/** Such as `sharpening and the colour map`, or empty. */
export const describeAids = ({ tilt, sharpen, colourMap }: Aids): string =>
  new Intl.ListFormat('en-GB').format(
    [tilt && 'free rotation', sharpen && 'sharpening', colourMap && 'the colour map'].filter(
      (one) => typeof one === 'string',
    ),
  );

/** All that a viewport shows, as plain data. */
export const View = z.object({
  /** The tab's own study or a related one. */
  studyUid: Key,
  image: ImageName,
  voi: VoiChoice,
  invert: z.boolean(),
  camera: Camera,
  /** Clockwise, before the horizontal flip. */
  rotation: z.literal([0, 90, 180, 270]),
  flip: z.boolean(),
  /** A pixel's height over its width, in place of the image's own. */
  aspectRatio: Positive.optional(),
  /** The presentation state that is applied. */
  stateUid: Key.optional(),
  subtraction: z
    .object({
      masks: z.array(StoredImage).min(1),
      shift: z.tuple([z.number(), z.number()]),
      linear: z.boolean(),
    })
    .optional(),
  fusion: Fusion.optional(),
  overlays: Overlays.optional(),
  ...Aids.shape,
});
export type View = z.infer<typeof View>;

/** Its own study, and any other whose series it has over it. */
export const studyUidsIn = ({ studyUid, fusion }: View): string[] => [
  ...new Set([studyUid, fusion?.aligned?.studyUid ?? studyUid]),
];

export const AS_FILED: Omit<View, 'studyUid' | 'image'> = {
  voi: { kind: 'file', index: 0 },
  invert: false,
  camera: FITTED,
  ...UNTURNED,
  aspectRatio: undefined,
  stateUid: undefined,
  subtraction: undefined,
  fusion: undefined,
  overlays: undefined,
  ...UNAIDED,
};

/** A point of the patient, in the coordinates that `space` names. */
export const Landmark = z.object({ space: z.string(), point: z.tuple([z.number(), z.number(), z.number()]) });
export type Landmark = z.infer<typeof Landmark>;

export function openingView(studyUid: string, stack: ViewerStack, index = 0): View {
  return { studyUid, image: nameOf(stack.images[index]!), ...AS_FILED };
}

export const shapeOf = (
  frame: Pick<Frame, 'columns' | 'rows' | 'aspectRatio' | 'scale'>,
  { rotation, flip, tilt, aspectRatio }: View,
): ImageShape => ({
  columns: frame.columns,
  rows: frame.rows,
  aspectRatio: aspectRatio ?? frame.aspectRatio,
  columnSpacing: frame.scale?.columnSpacing,
  rotation,
  flip,
  tilt,
});
