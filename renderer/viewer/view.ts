import { z } from 'zod';
import { FrameRef, Key, MAX_IMAGE_NAME } from '#app/contract/studies';
import { Grid } from '#app/hanging/protocol';
import { UNTURNED } from '#app/imaging/spatial';
import { FITTED } from './transform';
import type { ViewerStack } from './study';

const VoiChoice = z.discriminatedUnion('kind', [
  /** Each image's own window or table with this index. */
  z.object({ kind: z.literal('file'), index: z.int().min(0) }),
  z.object({
    kind: z.literal('window'),
    center: z.number(),
    width: z.number().positive(),
    function: z.enum(['LINEAR', 'LINEAR_EXACT', 'SIGMOID']),
    explanation: z.string().optional(),
    /** A window made for grey images means nothing on colour ones in the same stack, and vice versa. */
    colour: z.boolean(),
  }),
]);
export type VoiChoice = z.infer<typeof VoiChoice>;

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

/** All that a viewport shows, as plain data. */
export const View = z.object({
  /** The tab's own study or a related one. */
  studyUid: Key,
  image: z.object({ uid: z.string().min(1).max(MAX_IMAGE_NAME), frame: z.int().min(1) }),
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
      masks: z.array(FrameRef.omit({ source: true })).min(1),
      shift: z.tuple([z.number(), z.number()]),
      linear: z.boolean(),
    })
    .optional(),
});
export type View = z.infer<typeof View>;

export const AS_FILED: Omit<View, 'studyUid' | 'image'> = {
  voi: { kind: 'file', index: 0 },
  invert: false,
  camera: FITTED,
  ...UNTURNED,
  aspectRatio: undefined,
  stateUid: undefined,
  subtraction: undefined,
};

export type { Grid };
export const SINGLE: Grid = { rows: 1, columns: 1 };

/** A viewport holds a view, a document or nothing. */
const Cell = z.object({
  view: View.optional(),
  document: z.object({ studyUid: Key, uid: Key }).optional(),
  /** Consecutive images side by side, from the view's own. */
  tiles: Grid.optional(),
});
export interface Cell extends z.infer<typeof Cell> {
  /** The tile last pressed, counted from 0. Commands act on its image. */
  tile?: number;
  playing?: boolean;
  /** Of cine, as a multiple of the file's rate. */
  speed?: number;
  /** It was sent to a position where it has no slice, and shows the nearest. */
  unmatched?: boolean;
}

export type Links = Record<'scroll' | 'zoom' | 'window', boolean>;

/** A point of the patient, in the coordinates that `space` names. */
const Landmark = z.object({ space: z.string(), point: z.tuple([z.number(), z.number(), z.number()]) });
export type Landmark = z.infer<typeof Landmark>;

export const Arrangement = z
  .object({
    grid: Grid,
    cells: z.array(Cell),
    active: z.int().min(0),
    /** The same anatomy in several frames of reference, as the reader matched it. */
    landmarks: z.array(Landmark).optional(),
  })
  .refine(({ grid, cells, active }) => cells.length === grid.rows * grid.columns && active < cells.length);
export type Arrangement = z.infer<typeof Arrangement>;

export function openingView(studyUid: string, stack: ViewerStack, index = 0): View {
  const { uid, frame } = stack.images[index]!;
  return { studyUid, image: { uid, frame }, ...AS_FILED };
}
