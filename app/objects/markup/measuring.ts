import type { Point } from '../../imaging/drawing';
import type { Frame } from '../../imaging/frame';
import type { Measuring } from './kind';
import type { Measurement, Quantity, QuantityName } from './quantities';
import { lengthAlong, type Ruler } from './ruler';

/** Even with no scale, a pixel's shape is known, and angles and ratios depend on it. */
export const pixelShapeOf = ({ frame, ruler }: Measuring): Pick<Ruler, 'across' | 'down'> =>
  ruler.unit === 'mm' ? ruler : { across: 1, down: frame.aspectRatio };

export const cross = (a: Point, b: Point): number => a[0] * b[1] - a[1] * b[0];
export const degreesBetween = (a: Point, b: Point): number =>
  (Math.atan2(Math.abs(cross(a, b)), a[0] * b[0] + a[1] * b[1]) * 180) / Math.PI;

/** Gives the vector from one of a markup's points to another, by their indexes, in true proportion. */
export function vectorsOf(measuring: Measuring): (from: number, to: number) => Point {
  const { points } = measuring;
  const { across, down } = pixelShapeOf(measuring);
  return (from, to) => [
    (points[to]![0] - points[from]![0]) * across,
    (points[to]![1] - points[from]![1]) * down,
  ];
}

export const lengthOf = (name: QuantityName, path: readonly Point[], ruler: Ruler): Quantity => ({
  name,
  value: lengthAlong(path, ruler),
  unit: ruler.unit,
});

export const measurePath = ({ points, ruler }: Measuring): Measurement => ({
  quantities: [lengthOf('length', points, ruler)],
  calibration: ruler.calibration,
});

export const suvNote = ({ suv }: Frame): { note?: string } =>
  suv && 'missing' in suv ? { note: `No SUV. ${suv.missing}` } : {};

/** A draft's values are coarse or absent, and are never given as the image's. */
export const STILL_READING = 'Reading values…';
export const EDITED = 'No values on an edited picture';
