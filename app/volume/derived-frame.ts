import type { Frame } from '../imaging/frame';
import { nearestPlane, normalOf } from '../imaging/geometry';
import type { FramePlacement } from '../imaging/placement';
import type { Volume } from './volume';

const TOP = 0xffff;

type Pixels = Pick<Frame, 'pixels' | 'range' | 'padding' | 'modalityTransform' | 'bitsStored'>;

function greatestOf(values: Float32Array, least: number): number {
  let max = least;
  for (let i = 0; i < values.length; i++) if (values[i]! > max) max = values[i]!;
  return max;
}

/** 16 bits, with 0 for where there is no value. Whole values such as HU stay whole. */
function quantised(values: Float32Array, { range, integral }: Volume): Pixels {
  const whole = integral && range.max - range.min < TOP;
  const slope = whole ? 1 : (greatestOf(values, range.min) - range.min || 1) / (TOP - 1);
  const intercept = range.min - slope;
  const perUnit = 1 / slope;
  const shift = 0.5 - intercept / slope;
  const pixels = new Uint16Array(values.length);
  let low = TOP;
  let high = 1;
  for (let i = 0; i < values.length; i++) {
    const value = values[i]!;
    if (Number.isNaN(value)) continue;
    const stored = Math.max(1, Math.min(TOP, (value * perUnit + shift) | 0));
    pixels[i] = stored;
    if (stored < low) low = stored;
    if (stored > high) high = stored;
  }
  return {
    pixels,
    bitsStored: 16,
    range: { min: Math.min(low, high), max: high },
    padding: { min: 0, max: 0 },
    modalityTransform: { kind: 'rescale', slope, intercept },
  };
}

/** Only a plane across an axis of the patient has one coordinate to go by. */
function locationOf({ position, orientation }: FramePlacement): number | undefined {
  if (!position || !orientation) return undefined;
  const axis = ['Sagittal', 'Coronal', 'Axial'].indexOf(nearestPlane(orientation));
  return Math.abs(normalOf(orientation)[axis]!) > 0.999999 ? position[axis] : undefined;
}

export interface ViewOfVolume {
  placement: FramePlacement;
  index: number;
  count: number;
  /** Its grid was laid out before some of the slices came, and leaves them out. */
  outgrown?: boolean;
}

/** All of an image made from a volume but its pixels. It is no object, and so has no instance UID. */
export function describeDerived(
  { like, notices }: Volume,
  { placement, index, count, outgrown }: ViewOfVolume,
): Omit<Frame, keyof Pixels> {
  const { columns, rows, position, orientation, spacing, thickness } = placement;
  return {
    ...like,
    columns,
    rows,
    palette: undefined,
    overlays: [],
    shutter: undefined,
    regions: undefined,
    scale: spacing && { rowSpacing: spacing[0], columnSpacing: spacing[1], calibration: 'calibrated' },
    aspectRatio: spacing ? spacing[0] / spacing[1] : 1,
    position,
    orientation,
    patientOrientation: undefined,
    sliceThickness: thickness,
    sliceLocation: locationOf(placement),
    view: '',
    labels: undefined,
    // These differ from slice to slice.
    technique: { ...like.technique, current: undefined, exposure: undefined, time: undefined },
    tile: undefined,
    frameTime: undefined,
    frameNumber: index + 1,
    frameCount: count,
    sopInstanceUid: '',
    notices: outgrown ? [...notices, 'Cut off: the series has grown since this view was made'] : notices,
  };
}

/** A grey image of modality values, with NaN where there are none. */
export const derivedFrame = (volume: Volume, view: ViewOfVolume, values: Float32Array): Frame => ({
  ...describeDerived(volume, view),
  ...quantised(values, volume),
});

/** The same with no value anywhere, on a scale that holds all of the volume's. */
export const blankFrame = (volume: Volume, view: ViewOfVolume): Frame => ({
  ...derivedFrame(volume, view, Float32Array.of(volume.range.min, volume.range.max)),
  pixels: new Uint16Array(view.placement.columns * view.placement.rows),
});
