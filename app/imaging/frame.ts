import type { Colour } from './drawing';
import type { Orientation, Vector } from './geometry';
import type { SuvScale } from './suv';

/** In the window they lie in shared memory, so that its workers can read them. */
export type StoredValues =
  Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float32Array | Float64Array;

/** Both ends included. */
export interface Range {
  min: number;
  max: number;
}

/** Inputs below `first` take the first entry, and those past the end the last. */
export interface Lut {
  first: number;
  /** Entries run from 0 to 2^bits - 1. */
  bits: number;
  entries: Uint16Array<ArrayBuffer>;
}

export type ModalityTransform =
  { kind: 'rescale'; slope: number; intercept: number } | { kind: 'table'; lut: Lut };

/** The real-world values of the stored ones from `min` to `max`: on a line, or listed one by one. */
export type ValuePiece = Range &
  ({ slope: number; intercept: number } | { table: Float64Array<ArrayBuffer> });

/** A real-world value mapping that no rescale can stand for. It gives readings, and leaves the picture alone. */
export interface ValueMap {
  unit: string;
  pieces: ValuePiece[];
}

export type VoiFunction = 'LINEAR' | 'LINEAR_EXACT' | 'SIGMOID';

/** In modality values, such as HU. */
export interface VoiWindow {
  kind: 'window';
  center: number;
  width: number;
  function: VoiFunction;
  explanation?: string;
}

export interface VoiTable {
  kind: 'table';
  lut: Lut;
  explanation?: string;
}

export type Voi = VoiWindow | VoiTable;

export interface Palette {
  red: Lut;
  green: Lut;
  blue: Lut;
}

/** From an image's own colours to those of sRGB. */
export interface ColourProfile {
  /** For red, green and blue, the linear light of 256 evenly spaced values. */
  curves: number[][];
  /** From that light to sRGB's, row by row. */
  matrix: number[];
}

export interface Overlay {
  /** 0x6000 to 0x601E. */
  group: number;
  label: string;
  columns: number;
  rows: number;
  /** The image pixel under its first bit, counted from 0. May lie outside the image. */
  left: number;
  top: number;
  /** Row by row with no padding, lowest bit first. */
  bits: Uint8Array<ArrayBuffer>;
  /** White unless a presentation state gives one. */
  colour?: Colour;
}

/** What stays visible, in pixels counted from 0, edges included. A bitmap instead marks what is hidden. */
export type ShutterShape =
  | { kind: 'rectangle'; left: number; top: number; right: number; bottom: number }
  | { kind: 'circle'; x: number; y: number; radius: number }
  | { kind: 'polygon'; vertices: [x: number, y: number][] }
  | { kind: 'bitmap'; overlay: Overlay };

export interface Shutter {
  shapes: ShutterShape[];
  /** The brightness of what is hidden, from 0 to 1. */
  value: number;
  /** Takes the place of `value` on a colour picture. */
  colour?: Colour;
}

export type Calibration =
  'calibrated' | 'unverified' | 'region' | 'estimated' | 'detector' | 'scanned' | 'curved' | 'projected';

export interface Scale {
  /** Millimetres from one row to the next, that is, a pixel's height. */
  rowSpacing: number;
  /** Millimetres from one column to the next, that is, a pixel's width. */
  columnSpacing: number;
  calibration: Calibration;
}

/** One direction of an ultrasound trace. */
export interface Axis {
  /** Such as `mm`, `ms` or `cm/s`. */
  unit: string;
  perPixel: number;
  /** Where the file says so: the image coordinate at which the value is 0, and the value's sign beyond it. */
  zero?: { at: number; sign: number } | undefined;
}

export interface Trace {
  x: Axis | undefined;
  y: Axis | undefined;
}

/** The part of a mosaic that is one slice, in its pixels. */
export interface Tile {
  left: number;
  top: number;
  columns: number;
  rows: number;
}

/** A part of an ultrasound image, in pixels counted from 0, edges included. */
export interface Region {
  left: number;
  top: number;
  right: number;
  bottom: number;
  /** Absent where an axis is not a distance, as in a Doppler trace. */
  scale?: Scale;
  /** In place of `scale`. */
  trace?: Trace;
}

/** One decoded frame with all that is needed to display and label it. Each array owns its buffer. */
/** How a frame was acquired, in the units of the standard: ms, degrees, T, kV, mA, mAs, N and mm. */
export interface Technique
  extends
    Partial<
      Record<
        'repetitionTime' | 'echoTime' | 'inversionTime' | 'flipAngle' | 'fieldStrength',
        number | undefined
      >
    >,
    Partial<
      Record<'kvp' | 'current' | 'exposure' | 'compressionForce' | 'compressedThickness', number | undefined>
    >,
    Partial<Record<'primaryAngle' | 'secondaryAngle', number | undefined>>,
    Partial<Record<'contrast' | 'kernel' | 'time', string | undefined>> {}

export interface Frame {
  columns: number;
  rows: number;
  /** `rgb` has three interleaved values a pixel, and the others one. */
  kind: 'grey' | 'palette' | 'rgb';
  /** Masked to `bitsStored` and sign-extended. */
  pixels: StoredValues;
  bitsStored: number;
  /** Of the stored values that are not padding. */
  range: Range;
  /** In stored values. */
  padding?: Range;

  modalityTransform: ModalityTransform;
  /** Of modality values, such as `HU`. Empty when unknown. */
  unit: string;
  /** Where `modalityTransform` is a real-world value mapping: the stored values that it covers, and the image's own. */
  mapping?: { range: Range; replaced: ModalityTransform };
  valueMap?: ValueMap | undefined;
  /** Of PET. */
  suv?: SuvScale | undefined;
  /** The file's own tables, then its windows. */
  vois: Voi[];
  /** The lowest value is white. */
  inverted: boolean;
  /** On a grey frame it is supplemental: it colours the stored values from its `first` upwards. */
  palette?: Palette;
  /** It acts on the picture, and leaves the stored values alone. */
  colourProfile?: ColourProfile;
  overlays: Overlay[];
  shutter?: Shutter;

  /** Absent when lengths are in pixels, or when ultrasound regions differ: see `scaleAt`. */
  scale?: Scale;
  regions?: Region[];
  /** A pixel's height over its width. */
  aspectRatio: number;
  /** The centre of the first pixel. */
  position?: Vector;
  orientation?: Orientation;
  /** PatientOrientation: the letters of the right edge, then of the bottom edge. */
  patientOrientation?: [string, string];
  /** Directions go by the veterinary abbreviations. */
  quadruped?: boolean;
  frameOfReferenceUid: string;
  sliceThickness?: number;
  sliceLocation?: number;
  /** `R`, `L`, `B` (both) or empty. */
  laterality: string;
  /** Such as `PA` or `MLO`, or empty. */
  view: string;
  /** What it is within its object, such as `Detector 2` or `Plane A`. */
  labels?: string[] | undefined;
  technique?: Technique | undefined;
  /** Of a slice of a mosaic. */
  tile?: Tile | undefined;

  lossy: boolean;
  lossyRatio?: number;
  forProcessing: boolean;
  /** What the reader must know of how its values were read or made. */
  notices?: string[];
  /** Says what was cut away from the volume that it shows. Its values are then never measured. */
  edited?: string;
  /** It is a coarse version, shown while the user drags. */
  draft?: true;
  /** A draft with no values yet, in whose place the GPU draws from the volume: in full, or coarsely at first. */
  blank?: 'full' | 'coarse';
  /** Milliseconds from this frame to the next. */
  frameTime?: number;

  /** Counted from 1. */
  frameNumber: number;
  frameCount: number;
  modality: string;
  patientName: string;
  patientId: string;
  institution?: string;
  studyUid: string;
  seriesUid: string;
  sopInstanceUid: string;
  sopClassUid: string;
}

/** An object has no picture that can be shown. The message is a sentence for the user. */
export class PictureError extends Error {}

export const decoderHung = (milliseconds: number): PictureError =>
  new PictureError(
    `Its pixels were not decoded within ${Math.round(milliseconds / 1000)} seconds, and may be damaged.`,
  );

export const decoderStopped = (cause: string): PictureError =>
  new PictureError(`The decoder stopped while reading its pixels (${cause}).`);
