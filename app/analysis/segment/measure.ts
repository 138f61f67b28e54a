import { showsUptake } from '../../imaging/automatic-window';
import { millimetres } from '../../imaging/geometry';
import { uptakeScale } from '../../volume/fusion/fusion';
import { peakOf, type Run } from '../../volume/fusion/uptake';
import type { Volume } from '../../volume/volume';
import { voxel, voxelSize } from '../../volume/voxels';
import { requireEveryVoxel } from '../task';
import { axesOf, type Axes } from './axes';
import { boxOf, voxelsIn, type Mask } from './mask';
import { countOf, forEachRun, strideOf } from './runs';

/** In `unit`, with each voxel weighed by its size. */
export interface Values {
  mean: number;
  /** Of the population, as IBSI defines it. */
  deviation: number;
  min: number;
  max: number;
  /** On PET and SPECT, the highest mean of 1 cm³ about one of the voxels. */
  peak?: number | undefined;
}

export interface PartMeasures {
  voxels: number;
  /** By counting voxels. */
  millilitres: number;
  /** Absent if no voxel has a value. */
  values: Values | undefined;
  unit: string;
  axes: Axes | undefined;
  /** What limits these figures. */
  notes: string[];
}

/** A step between slices that is so many times the usual one is a gap. */
const GAP = 1.5;

function limitsOf(mask: Mask, { layout, slices }: Volume): string[] {
  const steps = slices.slice(1).map(({ height }, i) => height - slices[i]!.height);
  const usual = steps.toSorted((a, b) => a - b)[steps.length >> 1]!;
  const spanned = steps.filter((step, i) => step > GAP * usual && mask[i]!.length + mask[i + 1]!.length > 0);
  const { left, top, right, bottom } = boxOf(mask, layout);
  const atEdge =
    mask[0]!.length + mask.at(-1)!.length > 0 ||
    left === 0 ||
    top === 0 ||
    right === layout.columns ||
    bottom === layout.rows;
  return [
    ...(atEdge ? ['It reaches the edge of the scan, and may go on beyond it'] : []),
    ...(spanned.length > 0
      ? [`It borders a gap of ${millimetres(Math.max(...spanned))}, which counts as the slices beside it`]
      : []),
  ];
}

export function measurePart(volume: Volume, mask: Mask): PartMeasures {
  requireEveryVoxel(volume);
  const { factor, unit, note } = uptakeScale(volume);
  const stride = strideOf(volume.layout);
  let [size, weight, mean, squares, min, max, missing] = [0, 0, 0, 0, Infinity, -Infinity, 0];
  for (const [slice, runs] of mask.entries()) {
    const own = voxelSize(volume, slice);
    size += own * countOf(runs);
    forEachRun(runs, stride, (row, first, end) => {
      for (let column = first; column < end; column++) {
        const value = voxel(volume, slice, column, row) * factor;
        if (Number.isNaN(value)) {
          missing++;
          continue;
        }
        const off = value - mean;
        weight += own;
        mean += (off * own) / weight;
        squares += own * off * (value - mean);
        if (value < min) min = value;
        if (value > max) max = value;
      }
    });
  }
  const voxels = voxelsIn(mask);
  const peak = weight > 0 && showsUptake(volume.like) ? peakIn(volume, mask) : undefined;
  return {
    voxels,
    millilitres: size / 1000,
    values:
      weight > 0
        ? {
            mean,
            deviation: Math.sqrt(squares / weight),
            min,
            max,
            peak: typeof peak === 'number' ? peak * factor : undefined,
          }
        : undefined,
    unit,
    axes: axesOf(mask, volume.layout),
    notes: [
      ...(voxels > 0 ? limitsOf(mask, volume) : []),
      ...(missing > 0 ? [`${missing} of its voxels have no value`] : []),
      ...(typeof peak === 'string' ? [`No peak: ${peak}`] : []),
      ...(note ? [note] : []),
      ...volume.notices,
    ],
  };
}

function peakIn(volume: Volume, mask: Mask): number | string {
  const runs: Run[] = [];
  for (const [slice, own] of mask.entries())
    forEachRun(own, strideOf(volume.layout), (row, first, end) => runs.push([slice, row, first, end - 1]));
  return peakOf(volume, runs, voxelsIn(mask));
}
