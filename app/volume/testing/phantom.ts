import type { Frame } from '../../imaging/frame';
import { added, normalOf, scaled, type Orientation, type Vector } from '../../imaging/geometry';
import type { FramePlacement } from '../../imaging/placement';
import { planeOf, toPatient } from '../../imaging/planes';
import { realValue } from '../../imaging/values';
import { layOutVolume, type Layout, type VolumeRules } from '../layout';
import { loadVolume, type Volume } from '../volume';

export const RULES: VolumeRules = {
  leastSlices: 5,
  spacingTolerance: 10,
  unevenSpacing: 'interpolate',
  modalities: ['CT', 'MR', 'PT', 'XA'],
};
export const NAME = { uid: '1.2.3', frame: 1 };

/** The value at a point of the patient. */
export type Paint = (point: Vector) => number;

/** A ball whose edge is a ramp `blur` millimetres wide, as a scanner's would be. */
export const ball =
  (centre: Vector, diameter: number, value = 1000, blur = 2): Paint =>
  ([x, y, z]) => {
    const inside = diameter / 2 - Math.hypot(x - centre[0], y - centre[1], z - centre[2]);
    return value * Math.min(1, Math.max(0, 0.5 + inside / blur));
  };

export interface Scan {
  size?: number;
  /** Between rows, then between columns. */
  spacing?: [number, number];
  orientation?: Orientation;
  /** How far each slice lies from the patient's origin, in the direction of `travel`. */
  offsets?: number[];
  /** Of the table. It is the normal unless the gantry is tilted. */
  travel?: Vector;
  rescale?(index: number): { slope: number; intercept: number };
}

export const evenly = (count: number, step: number): number[] =>
  Array.from({ length: count }, (_, i) => (i - (count - 1) / 2) * step);

/** Slices centred on the patient's origin. */
export function placeScan(scan: Scan = {}): FramePlacement[] {
  const { size = 64, spacing = [1, 1], orientation = [1, 0, 0, 0, 1, 0], offsets = evenly(40, 1.5) } = scan;
  const shape = { columns: size, rows: size, orientation, spacing, frameOfReference: '1.2.4' };
  const corner = toPatient(planeOf({ ...shape, position: [0, 0, 0] })!, [1 - size / 2, 1 - size / 2]);
  const travel = scan.travel ?? normalOf(orientation);
  return offsets.map((offset) => ({ ...shape, position: added(corner, scaled(travel, offset)) }));
}

export function scanned(paint: Paint, scan: Scan = {}): { placements: FramePlacement[]; frames: Frame[] } {
  const placements = placeScan(scan);
  const frames = placements.map((placement, index): Frame => {
    const { columns, rows, position, orientation } = placement;
    const { slope, intercept } = scan.rescale?.(index) ?? { slope: 1, intercept: -1024 };
    const plane = planeOf(placement)!;
    const pixels = Int16Array.from({ length: columns * rows }, (_, i) =>
      Math.round(
        (paint(toPatient(plane, [(i % columns) + 0.5, Math.floor(i / columns) + 0.5])) - intercept) / slope,
      ),
    );
    return {
      ...{ columns, rows, position, orientation, pixels, kind: 'grey', bitsStored: 16, aspectRatio: 1 },
      range: { min: pixels.reduce((a, b) => Math.min(a, b)), max: pixels.reduce((a, b) => Math.max(a, b)) },
      modalityTransform: { kind: 'rescale', slope, intercept },
      ...{
        unit: 'HU',
        vois: [],
        inverted: false,
        overlays: [],
        frameOfReferenceUid: '1.2.4',
        laterality: '',
      },
      ...{ view: '', lossy: false, forProcessing: false, frameNumber: 1, frameCount: 1, modality: 'CT' },
      ...{ patientName: 'Phantom', patientId: '1', studyUid: '1', seriesUid: '1.2', sopClassUid: '' },
      sopInstanceUid: `1.2.${index}`,
    };
  });
  return { placements, frames };
}

export async function volumeOf(
  { placements, frames }: ReturnType<typeof scanned>,
  budget = Infinity,
): Promise<{ layout: Layout; volume: Volume }> {
  const layout = layOutVolume('CT', placements, RULES);
  return { layout, volume: await loadVolume(layout, { fetch: (i) => Promise.resolve(frames[i]!), budget }) };
}

/** The bright part of an image: its centre in pixels, and in millimetres the axes of the like ellipse. */
export function blobOf(frame: Frame, peak = 1000): { centre: [number, number]; axes: [number, number] } {
  let [mass, sx, sy, sxx, sxy, syy] = [0, 0, 0, 0, 0, 0];
  for (let i = 0; i < frame.columns * frame.rows; i++) {
    const weight = (realValue(frame, i) ?? 0) / peak;
    const [x, y] = [(i % frame.columns) + 0.5, Math.floor(i / frame.columns) + 0.5];
    mass += weight;
    [sx, sy] = [sx + weight * x, sy + weight * y];
    [sxx, sxy, syy] = [sxx + weight * x * x, sxy + weight * x * y, syy + weight * y * y];
  }
  const [x, y] = [sx / mass, sy / mass];
  const [xx, xy, yy] = [sxx / mass - x * x, sxy / mass - x * y, syy / mass - y * y];
  const [mean, spread] = [(xx + yy) / 2, Math.hypot((xx - yy) / 2, xy)];
  const flatness = ((mean + spread) / (mean - spread)) ** 0.25;
  const diameter = 2 * Math.sqrt(mass / Math.PI) * frame.scale!.columnSpacing;
  return { centre: [x, y], axes: [diameter * flatness, diameter / flatness] };
}
