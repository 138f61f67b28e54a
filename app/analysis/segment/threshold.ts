import { showsUptake } from '../../imaging/automatic-window';
import type { Range } from '../../imaging/frame';
import { millimetres, type Vector } from '../../imaging/geometry';
import { minus } from '../../imaging/planes';
import { uptakeScale } from '../../volume/fusion/fusion';
import type { Volume } from '../../volume/volume';
import { centreOfVoxel, indexAt, voxel, type Index } from '../../volume/voxels';
import { Unsuited, type Progress } from '../task';
import { islandAt } from './islands';
import { fullMask, holdsVoxel, isEmpty, type Mask } from './mask';
import { forEachRun, RunWriter, strideOf } from './runs';
import { ballMask } from './shapes';

/** As the viewer states it: in SUV, where that is known. */
export const realValueAt = (volume: Volume, index: Index): number =>
  voxel(volume, ...index) * uptakeScale(volume).factor;

export const describeValue = (value: number, volume: Volume): string =>
  `${Number(value.toPrecision(4))} ${uptakeScale(volume).unit}`.trim();

/** The voxels of `within` whose real values lie in a range, both ends included. Padding never does. */
export function inRange(
  volume: Volume,
  { min, max }: Range,
  within = fullMask(volume.layout),
  progress?: Progress,
): Mask {
  const { factor } = uptakeScale(volume);
  const { columns } = volume.layout;
  const stride = strideOf(volume.layout);
  return volume.slices.map(({ pixels, slope, intercept, paddingMin, paddingMax }, slice) => {
    progress?.(slice / volume.slices.length);
    const out = new RunWriter();
    forEachRun(within[slice]!, stride, (row, first, end) => {
      let start = -1;
      for (let column = first; column < end; column++) {
        const stored = pixels[row * columns + column]!;
        const value = (stored * slope + intercept) * factor;
        const inside = value >= min && value <= max && !(stored >= paddingMin && stored <= paddingMax);
        if (inside === start >= 0) continue;
        if (!inside) out.add(row * stride + start, row * stride + column);
        start = inside ? column : -1;
      }
      if (start >= 0) out.add(row * stride + start, row * stride + end);
    });
    return out.done();
  });
}

export function seedAt(volume: Volume, point: Vector): Index {
  const index = indexAt(volume, point);
  if (!index || Number.isNaN(voxel(volume, ...index)))
    throw new Unsuited('The point lies outside the series.');
  return index;
}

/** The voxels in a range that are connected to a point. */
export function grownFrom(volume: Volume, point: Vector, range: Range, progress?: Progress): Mask {
  const seed = seedAt(volume, point);
  const value = realValueAt(volume, seed);
  if (value < range.min || value > range.max)
    throw new Unsuited(
      `The value at the point is ${describeValue(value, volume)}, which is outside the threshold.`,
    );
  return islandAt(inRange(volume, range, undefined, progress), volume.layout, seed);
}

export function hottestIn(volume: Volume, mask: Mask): Index | undefined {
  let [best, most]: [Index | undefined, number] = [undefined, -Infinity];
  for (const [slice, runs] of mask.entries())
    forEachRun(runs, strideOf(volume.layout), (row, first, end) => {
      for (let column = first; column < end; column++)
        if (voxel(volume, slice, column, row) > most)
          [best, most] = [[slice, column, row], voxel(volume, slice, column, row)];
    });
  return best;
}

/** How far, in millimetres, each step of the climb to a lesion's maximum looks. */
const CLIMB = 6;

function summitNear(volume: Volume, start: Index): Index {
  const { layout } = volume;
  const reach = Math.max(CLIMB, 1.01 * Math.hypot(Math.hypot(...layout.across), layout.gap));
  for (let at = start; ;) {
    const next = hottestIn(volume, ballMask(layout, centreOfVoxel(layout, at), reach))!;
    if (voxel(volume, ...next) <= voxel(volume, ...at)) return at;
    at = next;
  }
}

export interface ByShare {
  mask: Mask;
  /** In real values. */
  threshold: number;
}

/**
 * What is connected to a lesion's hottest voxel, and has at least a share of its value. Without a point, all that has
 * that share of the series' maximum; and with a `radius`, all in that ball that has that share of the ball's.
 */
export function byShareOfMaximum(volume: Volume, percent: number, point?: Vector, radius?: number): ByShare {
  const { layout, like } = volume;
  if (!showsUptake(like) && like.unit === 'HU')
    throw new Unsuited('A share of the maximum means nothing in HU, whose zero is water. Give a threshold.');
  const within = point && radius ? ballMask(layout, point, radius) : fullMask(layout);
  const above = (top: Index): ByShare => {
    const threshold = (realValueAt(volume, top) * percent) / 100;
    if (!(threshold > 0)) throw new Unsuited('There is no uptake there.');
    return { threshold, mask: inRange(volume, { min: threshold, max: Infinity }, within) };
  };
  if (!point || radius) return above(hottestIn(volume, within) ?? seedAt(volume, point!));
  const summit = summitNear(volume, seedAt(volume, point));
  for (let top = summit; ;) {
    const { mask: all, threshold } = above(top);
    const mask = islandAt(all, layout, top);
    if (isEmpty(mask) || !holdsVoxel(mask, layout, summit)) {
      const [from, to] = [centreOfVoxel(layout, summit), centreOfVoxel(layout, top)];
      const away = millimetres(Math.round(Math.hypot(...minus(from, to))));
      throw new Unsuited(
        `At ${percent}% of its maximum, this joins hotter uptake ${away} away. Take a higher share, or click the hottest part.`,
      );
    }
    const hottest = hottestIn(volume, mask)!;
    if (voxel(volume, ...hottest) <= voxel(volume, ...top)) return { mask, threshold };
    top = hottest;
  }
}
