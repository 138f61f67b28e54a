import type { Colour, Point, Shape, Space } from '../../imaging/drawing';
import type {
  ColourProfile,
  Frame,
  Lut,
  ModalityTransform,
  Overlay,
  Range,
  Shutter,
  Voi,
} from '../../imaging/frame';
import { planesOnFrame } from '../../imaging/read-overlays';
import type { Spatial } from '../../imaging/spatial';
import { convertWindow, modalityRange, windowOver, type PresentationTransform } from '../../imaging/tones';
import { uidOf } from '../../volume/image-name';
import { fromDisplay } from './area';
import {
  isReferenced,
  MARKUP_LAYER,
  type DisplayedArea,
  type Graphic,
  type PresentationState,
  type Scoped,
} from './state';

/** What a state needs to know of a frame. All of it is in the image's attributes. */
export type Subject = Pick<
  Frame,
  | 'sopInstanceUid'
  | 'frameNumber'
  | 'kind'
  | 'columns'
  | 'rows'
  | 'aspectRatio'
  | 'overlays'
  | 'shutter'
  | 'modalityTransform'
  | 'mapping'
  | 'vois'
  | 'tile'
> & {
  /** All that a stored value could be. */
  storable: Range;
};

/** How a state shows one frame. */
export interface Appearance {
  /** For `renderFrame`. The tones are absent where the state or the frame is in colour. */
  options: {
    modalityTransform?: ModalityTransform;
    voi?: Voi;
    presentation?: PresentationTransform;
    colourProfile?: ColourProfile | false;
    shutter: Shutter | false;
    overlays: Overlay[];
    aspectRatio: number;
  };
  spatial: Spatial;
  area: DisplayedArea;
  /** All in image space, so that they stay on their anatomy if the user turns or moves the image further. */
  shapes: Shape[];
}

export function storableRange(bitsStored: number, signed: boolean): Range {
  const min = signed ? -(2 ** (bitsStored - 1)) : 0;
  return { min, max: min + 2 ** bitsStored - 1 };
}

export function subjectOf(frame: Frame): Subject {
  const { pixels, bitsStored, range } = frame;
  const float = pixels instanceof Float32Array || pixels instanceof Float64Array;
  const signed = pixels instanceof Int8Array || pixels instanceof Int16Array || pixels instanceof Int32Array;
  return { ...frame, storable: float ? range : storableRange(bitsStored, signed) };
}

export const appliesTo = (
  state: PresentationState,
  { sopInstanceUid, frameNumber }: Pick<Frame, 'sopInstanceUid' | 'frameNumber'>,
): boolean => isReferenced(state.references, sopInstanceUid, frameNumber);

const inScope = ({ references }: Scoped<unknown>, { sopInstanceUid, frameNumber }: Subject): boolean =>
  references.size === 0 || isReferenced(references, sopInstanceUid, frameNumber);

/** An item that names the image comes before one for all images. */
function chosen<T>(items: readonly Scoped<T>[], subject: Subject): T | undefined {
  const fitting = items.filter((item) => inScope(item, subject));
  return (fitting.find(({ references }) => references.size > 0) ?? fitting[0])?.value;
}

/** PS3.3 C.11.1.1.1: a table's first input has a sign if its inputs can be negative. */
function forInput<T extends ModalityTransform | Voi>(stage: T, input: Range): T {
  if (stage.kind !== 'table' || input.min >= 0) return stage;
  return { ...stage, lut: { ...stage.lut, first: (stage.lut.first << 16) >> 16 } satisfies Lut };
}

/** PS3.4 N.2.1: the state's stages replace the image's, and one that it lacks changes nothing. */
function tonesFor(
  { tones, standalone }: PresentationState,
  subject: Subject,
): Partial<Appearance['options']> {
  if (!(tones ?? standalone?.modality ?? standalone?.voi) || subject.kind !== 'grey') return {};
  const stated = tones?.modality ?? standalone?.modality;
  // A state's windows know nothing of a real-world value mapping.
  const unmapped = (tones ?? standalone?.voi) && subject.mapping?.replaced;
  const modalityTransform = stated
    ? forInput(stated, subject.storable)
    : (unmapped ?? subject.modalityTransform);
  const output =
    modalityTransform.kind === 'table'
      ? storableRange(modalityTransform.lut.bits, false)
      : modalityRange(modalityTransform, subject.storable);
  const own = tones ? chosen(tones.vois, subject) : (standalone?.voi ?? subject.vois[0]);
  const voi = forInput(own ?? windowOver(output), output);
  return { modalityTransform, voi, ...(tones && { presentation: tones.presentation }) };
}

/** A standalone object's planes join the image's own, in groups that those leave free. */
function joinedOverlays(own: readonly Overlay[], added: readonly Overlay[]): Overlay[] {
  const free = Array.from({ length: 16 }, (_, i) => 0x6000 + 2 * i).filter(
    (group) => !own.some((plane) => plane.group === group),
  );
  return [...own, ...added.slice(0, free.length).map((plane, i) => ({ ...plane, group: free[i]! }))];
}

/** The same picture by way of the image's own rescale, so that presets and the window on screen are in its units. */
function inImageUnits(
  tones: Partial<Appearance['options']>,
  { modalityTransform: own }: Subject,
): typeof tones {
  const { modalityTransform: stated, voi } = tones;
  if (stated?.kind !== 'rescale' || own.kind !== 'rescale' || voi?.kind !== 'window') return tones;
  const gain = own.slope / stated.slope;
  if (gain <= 0 || (gain === 1 && own.intercept === stated.intercept)) return tones;
  return { ...tones, modalityTransform: own, voi: convertWindow(voi, stated, own) };
}

function toShape(
  graphic: Graphic,
  layerColour: Colour | undefined,
  place: (space: Space, point: Point) => Point,
  aspectRatio: number,
): Shape {
  const colour = graphic.colour ?? layerColour;
  const space = 'image';
  switch (graphic.kind) {
    case 'point':
      return { ...graphic, colour, space, at: place(graphic.space, graphic.at) };
    case 'polyline':
      return { ...graphic, colour, space, points: graphic.points.map((at) => place(graphic.space, at)) };
    case 'ellipse': {
      const [a, b, c, d] = graphic.points.map((at) => place(graphic.space, at));
      return { ...graphic, colour, space, points: [a!, b!, c!, d!] };
    }
    case 'circle': {
      const [[x, y], edge] = [place(graphic.space, graphic.centre), place(graphic.space, graphic.edge)];
      const across = Math.hypot(edge[0] - x, (edge[1] - y) * aspectRatio);
      const down = across / aspectRatio;
      // prettier-ignore
      const points = [[x - across, y], [x + across, y], [x, y - down], [x, y + down]] as const;
      return { kind: 'ellipse', colour, space, points, filled: graphic.filled };
    }
    case 'text': {
      const { box, anchor } = graphic;
      return {
        ...graphic,
        colour,
        ...(box && {
          box: {
            ...box,
            space,
            topLeft: place(box.space, box.topLeft),
            bottomRight: place(box.space, box.bottomRight),
          },
        }),
        ...(anchor && { anchor: { ...anchor, space, at: place(anchor.space, anchor.at) } }),
      };
    }
  }
}

function withoutDrawnShutters(
  { shutter, markups }: PresentationState,
  subject: Subject,
): Shutter | undefined {
  const drawn = markups
    .filter(({ image }) => uidOf(image) === subject.sopInstanceUid && image.frame === subject.frameNumber)
    .map(({ kind }) => kind as string);
  // A drawn shape was joined with the image's own of that kind, or all were joined in a bitmap.
  const own = subject.shutter?.shapes ?? [];
  const shapes = (shutter?.shapes ?? []).flatMap((shape) => {
    if (shape.kind === 'bitmap' && drawn.some((kind) => kind.startsWith('shutter-'))) return own;
    return drawn.includes(`shutter-${shape.kind}`) ? own.filter(({ kind }) => kind === shape.kind) : [shape];
  });
  return shutter && shapes.length > 0 ? { ...shutter, shapes } : undefined;
}

/** With `editing`, all that the state's own markups stand for is left out, since those are drawn instead. */
export function appearanceOf(state: PresentationState, subject: Subject, editing = false): Appearance {
  const { spatial } = state;
  const whole: DisplayedArea = {
    rectangle: { left: 0, top: 0, right: subject.columns, bottom: subject.rows },
    size: { mode: 'SCALE TO FIT' },
    aspectRatio: subject.aspectRatio,
  };
  const tones = inImageUnits(tonesFor(state, subject), subject);
  // All that a state places, it places on the whole mosaic.
  if (subject.tile)
    return {
      options: { ...tones, shutter: false, overlays: [], aspectRatio: whole.aspectRatio },
      spatial,
      area: whole,
      shapes: [],
    };
  const area = { ...whole, ...chosen(state.areas, subject) };
  const place = (space: Space, point: Point): Point =>
    space === 'image' ? point : fromDisplay(area.rectangle, spatial, point);
  const replaced = editing && state.markups.length > 0;
  const shapes = state.layers
    .filter(({ name }) => !(replaced && name === MARKUP_LAYER))
    .flatMap(({ annotations, colour }) =>
      annotations
        .filter((item) => inScope(item, subject))
        .flatMap(({ value }) => value.map((graphic) => toShape(graphic, colour, place, area.aspectRatio))),
    );
  const planes = [...state.overlays, ...subject.overlays];
  const overlays = state.layers.flatMap(({ overlayGroups, colour }) =>
    overlayGroups.flatMap((group) => {
      const plane = planes.find((one) => one.group === group);
      return plane ? [colour ? { ...plane, colour } : plane] : [];
    }),
  );
  const shutter = (replaced ? withoutDrawnShutters(state, subject) : state.shutter) ?? false;
  return {
    options: {
      ...tones,
      ...(state.profile && subject.kind !== 'grey' && { colourProfile: state.profile.colours }),
      ...(state.standalone
        ? {
            shutter: subject.shutter ?? false,
            overlays: joinedOverlays(
              subject.overlays,
              planesOnFrame(state.standalone.overlays, subject.frameNumber),
            ),
          }
        : { shutter, overlays }),
      aspectRatio: area.aspectRatio,
    },
    spatial,
    area,
    shapes,
  };
}
