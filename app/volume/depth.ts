import {
  added,
  columnDirection,
  dot,
  normalOf,
  rowDirection,
  scaled,
  type Vector,
} from '../imaging/geometry';
import { minus } from '../imaging/planes';
import { finestOf } from './layout';
import { orientationAt, type Rendering } from './rendering/rendering';
import { TABLE_SIZE, tableOf } from './rendering/transfer';
import { sampleLine } from './sample';
import type { Slab } from './sheet';
import type { Volume } from './volume';

type Point = [x: number, y: number];

/** A ray that stops less light than this has passed through nothing that the reader sees. */
const LEAST_SEEN = 0.05;

interface Ray {
  values: Float32Array;
  step: number;
  pointAt(n: number): Vector;
}

function rayThrough(volume: Volume, middle: Vector, direction: Vector, length: number): Ray {
  const count = Math.ceil(length / (finestOf(volume.layout) / 2)) + 1;
  const step = length / (count - 1);
  const pointAt = (n: number): Vector => added(middle, scaled(direction, n * step - length / 2));
  const values = new Float32Array(count);
  sampleLine(volume, pointAt(0), scaled(direction, step), values);
  return { values, step, pointAt };
}

/** The middle of the first run of the greatest value. */
function peakOf({ values, pointAt }: Ray, sign: 1 | -1): Vector | undefined {
  const best = values.reduce((most, value) => (value * sign > most ? value * sign : most), -Infinity);
  const isBest = (value: number | undefined): boolean => value! * sign >= best - 1e-5 * Math.abs(best);
  const first = values.findIndex(isBest);
  let last = first;
  while (isBest(values[last + 1])) last++;
  return first < 0 ? undefined : pointAt((first + last) / 2);
}

/** Where in a slab the value that is shown at a point of its middle plane comes from. */
export function pointInSlab(
  volume: Volume,
  middle: Vector,
  normal: Vector,
  { mode, thickness }: Slab,
): Vector {
  if (mode === 'mean') return middle;
  return peakOf(rayThrough(volume, middle, normal, thickness), mode === 'min' ? -1 : 1) ?? middle;
}

/** What is seen at a point of a rendering: a MIP's maximum, or the depth that gives half of the light. */
export function pointInRendering(
  volume: Volume,
  recipe: Rendering,
  index: number,
  [x, y]: Point,
): Vector | undefined {
  const { centre, size, spacing, transfer, crop } = recipe;
  const orientation = orientationAt(recipe, index);
  const middle = added(
    centre,
    added(
      scaled(rowDirection(orientation), (x - size / 2) * spacing),
      scaled(columnDirection(orientation), (y - size / 2) * spacing),
    ),
  );
  const ray = rayThrough(volume, middle, normalOf(orientation), size * spacing);
  const { values, pointAt } = ray;
  if (crop)
    for (const n of values.keys())
      if (pointAt(n).some((at, axis) => at < crop[0][axis]! || at > crop[1][axis]!)) values[n] = NaN;
  if (!transfer) return peakOf(ray, 1);

  const { min, max, entries } = tableOf(transfer, volume, ray.step);
  let left = 1;
  const stopped = values.map((value) => {
    const entry = Math.round(Math.min(1, Math.max(0, (value - min) / (max - min))) * (TABLE_SIZE - 1));
    if (!Number.isNaN(value)) left *= 1 - entries[4 * entry + 3]!;
    return 1 - left;
  });
  return 1 - left < LEAST_SEEN ? undefined : pointAt(stopped.findIndex((part) => part >= (1 - left) / 2));
}

/** Where a point of the patient lies on a rendering, in its pixels. */
export function pointOnRendering(recipe: Rendering, index: number, point: Vector): Point {
  const orientation = orientationAt(recipe, index);
  const from = minus(point, recipe.centre);
  const along = (axis: Vector): number => recipe.size / 2 + dot(from, axis) / recipe.spacing;
  return [along(rowDirection(orientation)), along(columnDirection(orientation))];
}
