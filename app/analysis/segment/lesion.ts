import type { Range } from '../../imaging/frame';
import type { Vector } from '../../imaging/geometry';
import { uptakeScale } from '../../volume/fusion/fusion';
import type { Layout } from '../../volume/layout';
import type { Volume } from '../../volume/volume';
import { centreOfVoxel, voxel, type Index } from '../../volume/voxels';
import { Unsuited, type Progress } from '../task';
import { islandAt, withoutHoles } from './islands';
import { opened, withMargin } from './margins';
import { boxOf, combined, isEmpty, voxelsIn, type Mask } from './mask';
import { forEachRun, RunWriter, strideOf } from './runs';
import { ballMask } from './shapes';
import { seedAt } from './threshold';

/** Of the balls that a lesion is looked for in, in millimetres. */
const RADII = [6, 10, 16, 25, 40, 60, 90];
const BINS = 256;
/** Noise alone, cut at its middle, gives 0.64. */
const LEAST_SEPARATION = 0.7;
/** The part of a ball's skin that a lesion may touch, as a vessel that leaves it does. */
const MOST_CONTACT = 0.01;

/** The mean of a voxel and its neighbours in the slice, in real values. */
function calmed(volume: Volume): (...index: Index) => number {
  const { factor } = uptakeScale(volume);
  return (slice, column, row) => {
    if (Number.isNaN(voxel(volume, slice, column, row))) return NaN;
    let [sum, count] = [0, 0];
    for (let y = row - 1; y <= row + 1; y++)
      for (let x = column - 1; x <= column + 1; x++) {
        const value = voxel(volume, slice, x, y);
        if (Number.isNaN(value)) continue;
        sum += value;
        count++;
      }
    return (sum / count) * factor;
  };
}

/** In the order of the mask's voxels. */
function valuesIn(volume: Volume, mask: Mask): Float32Array {
  const [values, valueAt] = [new Float32Array(voxelsIn(mask)), calmed(volume)];
  let next = 0;
  for (const [slice, runs] of mask.entries())
    forEachRun(runs, strideOf(volume.layout), (row, first, end) => {
      for (let column = first; column < end; column++) values[next++] = valueAt(slice, column, row);
    });
  return values;
}

function chosen(mask: Mask, values: Float32Array, { min, max }: Range): Mask {
  let next = 0;
  return mask.map((runs) => {
    const out = new RunWriter();
    for (let i = 0; i < runs.length; i += 2)
      for (let at = runs[i]!; at < runs[i + 1]!; at++, next++)
        if (values[next]! >= min && values[next]! <= max) out.add(at);
    return out.done();
  });
}

/** Otsu's threshold, half way between the means of the two classes. Undefined if they are not distinct. */
function split(values: Float32Array): number | undefined {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values)
    if (!Number.isNaN(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  if (!(high > low)) return undefined;
  const counts = new Float64Array(BINS);
  for (const value of values)
    if (!Number.isNaN(value)) counts[Math.round(((value - low) / (high - low)) * (BINS - 1))]!++;
  const [all, sum, squares] = [0, 1, 2].map((power) =>
    counts.reduce((total, count, bin) => total + count * bin ** power, 0),
  ) as Vector;
  let [best, cut] = [0, 0];
  for (let bin = 0, below = 0, belowSum = 0; bin < BINS - 1; bin++) {
    below += counts[bin]!;
    belowSum += counts[bin]! * bin;
    const [lower, upper] = [belowSum / below, (sum - belowSum) / (all - below)];
    const between = (below * (all - below) * (upper - lower) ** 2) / all;
    if (between > best) [best, cut] = [between, (lower + upper) / 2];
  }
  return best / (squares - sum ** 2 / all) >= LEAST_SEPARATION
    ? low + (cut * (high - low)) / (BINS - 1)
    : undefined;
}

function meanOf(values: Float32Array): number {
  const known = values.filter((value) => !Number.isNaN(value));
  return known.reduce((sum, value) => sum + value, 0) / known.length;
}

/** Where the scan ends, nothing says that the lesion does. */
function isEnclosed(mask: Mask, skin: Mask, layout: Layout): boolean {
  const { left, top, right, bottom } = boxOf(mask, layout);
  const contact = voxelsIn([...combined(mask, skin, 'keep'), mask[0]!, mask.at(-1)!]);
  return (
    left > 0 &&
    top > 0 &&
    right < layout.columns &&
    bottom < layout.rows &&
    contact <= MOST_CONTACT * voxelsIn(skin)
  );
}

export interface Lesion {
  mask: Mask;
  /** Of real values. */
  range: Range;
}

function* candidatesIn(
  volume: Volume,
  seed: Index,
  radius: number,
  bounded: boolean,
): Generator<Lesion & { step: number }> {
  const { layout } = volume;
  const pixel = Math.max(Math.hypot(...layout.across), Math.hypot(...layout.down));
  const centre = centreOfVoxel(layout, seed);
  const ball = ballMask(layout, centre, radius);
  const skin = combined(ball, ballMask(layout, centre, radius - Math.max(pixel, layout.gap)), 'remove');
  const values = valuesIn(volume, ball);
  const own = meanOf(valuesIn(volume, ballMask(layout, centre, Math.max(1.5, pixel))));
  const [cut, apart] = [split(values), split(values.map((value) => Math.abs(value - own)))];
  const ranges = [
    cut !== undefined && (own > cut ? { min: cut, max: Infinity } : { min: -Infinity, max: cut }),
    apart !== undefined && { min: own - apart, max: own + apart },
  ].filter((range) => range !== false);
  for (const range of ranges) {
    const found = withoutHoles(islandAt(chosen(ball, values, range), layout, seed), layout);
    // Thin bridges lead to neighbours. What that takes off the lesion's own edge is given back.
    const neck = Math.max(1.01 * pixel, radius / 15);
    const core = islandAt(opened(found, layout, neck), layout, seed);
    const mask = combined(found, withMargin(core, layout, neck), 'keep');
    if (isEmpty(mask) || !(bounded || isEnclosed(mask, skin, layout))) continue;
    const outside = combined(withMargin(mask, layout, 3.01 * pixel), mask, 'remove');
    yield {
      mask,
      range,
      step: Math.abs(meanOf(valuesIn(volume, mask)) - meanOf(valuesIn(volume, outside))) || 0,
    };
  }
}

/**
 * The lesion at a point. In balls of growing size, values are split into two classes, and the point's own is grown
 * from it. Of the results that their ball encloses, the one that differs most from its surroundings is taken. With a
 * `radius`, that ball alone is tried, and bounds the lesion.
 */
export function lesionAt(volume: Volume, point: Vector, radius?: number, progress?: Progress): Lesion {
  const seed = seedAt(volume, point);
  const found = (radius ? [radius] : RADII).flatMap((one, i, all) => {
    progress?.((all[i - 1] ?? 0) ** 3 / all.at(-1)! ** 3);
    return [...candidatesIn(volume, seed, one, radius !== undefined)];
  });
  const [best] = found.sort((a, b) => b.step - a.step);
  if (best) return { mask: best.mask, range: best.range };
  throw new Unsuited(
    radius
      ? 'Nothing in that ball stands out from its surroundings. Give a threshold, or use the brush.'
      : 'No edge was found all around that point. Drag from the middle of the lesion to just beyond it, or give a threshold.',
  );
}
