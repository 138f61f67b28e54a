import type { Colour, Point, Shape, Space } from '../../imaging/drawing';
import type { ColourProfile, ModalityTransform, Overlay, Shutter, Voi } from '../../imaging/frame';
import type { OverlayRun } from '../../imaging/read-overlays';
import type { Spatial } from '../../imaging/spatial';
import type { PresentationTransform } from '../../imaging/tones';
import type { Markup } from '../markup/markup';

export const GRAYSCALE_STATE = '1.2.840.10008.5.1.4.1.1.11.1';
export const COLOUR_STATE = '1.2.840.10008.5.1.4.1.1.11.2';

/** The layer that holds the drawn form of our own markups. */
export const MARKUP_LAYER = 'ANNOTATIONS';

/** Frames by SOP instance UID, in the order given. No frames stands for all of them. */
export type References = ReadonlyMap<string, ReadonlySet<number>>;

/** With no references, it applies to every image of the state. */
export interface Scoped<T> {
  references: References;
  value: T;
}

/** In the unrotated image's pixels, with 0,0 at the outer corner of the first. It may reach beyond the image. */
export interface Rectangle {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export type SizeMode =
  | { mode: 'SCALE TO FIT' }
  /** Millimetres on the display from one row to the next. */
  | { mode: 'TRUE SIZE'; rowSpacing: number }
  /** Display pixels to one of the image's. */
  | { mode: 'MAGNIFY'; ratio: number };

/** The magnifications that Viewbox writes. Another maker's state is shown at any. */
export const [LEAST_RATIO, MOST_RATIO] = [0.1, 10];

export interface DisplayedArea {
  rectangle: Rectangle;
  size: SizeMode;
  /** A pixel's height over its width. */
  aspectRatio: number;
}

export interface Circle {
  kind: 'circle';
  space: Space;
  centre: Point;
  edge: Point;
  filled: boolean;
  colour?: Colour | undefined;
}

export type Graphic = Shape | Circle;

export interface Layer {
  name: string;
  colour: Colour | undefined;
  annotations: Scoped<Graphic[]>[];
  /** The groups of the overlays that it activates, in the state or else in the image. */
  overlayGroups: number[];
}

/** A grayscale or colour softcopy presentation state. */
export interface PresentationState {
  uid: string;
  seriesUid: string;
  label: string;
  description: string;
  /** A DICOM person name. */
  creator: string;
  date: string;
  time: string;
  references: References;
  /** Absent in a colour state. Tables start at an unsigned value, since only the image says whether it has a sign. */
  tones?: { modality: ModalityTransform; vois: Scoped<Voi>[]; presentation: PresentationTransform };
  /** Of a colour state. It takes the place of the image's (PS3.4 N.2.2), and `colours` is false for sRGB. */
  profile?: { bytes: Uint8Array; colours: ColourProfile | false } | undefined;
  /** Of a standalone overlay or LUT, which leaves all that it does not hold as the image has it. */
  standalone?: { modality: ModalityTransform | undefined; voi: Voi | undefined; overlays: OverlayRun[] };
  spatial: Spatial;
  areas: Scoped<Partial<DisplayedArea>>[];
  shutter: Shutter | undefined;
  overlays: Overlay[];
  /** From the bottom up. */
  layers: Layer[];
  /** Of a state saved by Viewbox: the editable form of `MARKUP_LAYER` and of drawn shutters, and markups on reformats. */
  markups: Markup[];
  /** Sentences on what the state holds that is not shown. */
  omissions: string[];
}

/** The message is a sentence for the user. */
export class StateError extends Error {}

export function isReferenced(references: References, uid: string, frame: number): boolean {
  const frames = references.get(uid);
  return frames !== undefined && (frames.size === 0 || frames.has(frame));
}
