import { z } from 'zod';
import type { Work } from '../base/work';
import { added, scaled, type Vector } from '../imaging/geometry';
import type { ImagePlane } from '../imaging/planes';
import { toPatient } from '../imaging/planes';
import { extentAlong, voxelAlong, type Layout } from './layout';
import { Tissue } from './removal';
import { sampleLine } from './sample';
import type { Volume } from './volume';

export const MAX_SLAB = 3000;
export const USUAL_SLAB = 10;

/** `thickness` is in millimetres, half of it to either side. */
export const Slab = z.object({
  mode: z.enum(['max', 'min', 'mean']),
  thickness: z.number().positive().max(MAX_SLAB),
  /** Only a MIP leaves these out. The air that takes their place would falsify the other modes. */
  removed: z.array(Tissue).max(2).optional(),
});
export type Slab = z.infer<typeof Slab>;

export const slabNames: Record<Slab['mode'], string> = { max: 'MIP', min: 'MinIP', mean: 'Average' };

export interface Line {
  /** The centre of its first pixel, and the way to the next. */
  start: Vector;
  step: Vector;
  /** The unit direction in which a slab is thick. */
  normal: Vector;
}

/** An image whose rows, or else columns, are straight lines in the patient: a plane or a curved surface. */
export interface Sheet {
  columns: number;
  rows: number;
  byColumn?: boolean;
  lineAt(index: number): Line;
}

export const flatSheet = (plane: ImagePlane): Sheet => ({
  columns: plane.columns,
  rows: plane.rows,
  lineAt: (row) => ({ start: toPatient(plane, [0.5, row + 0.5]), step: plane.across, normal: plane.normal }),
});

/** Along an axis of the voxels a slab meets each in turn. Askew, it needs finer steps not to miss a peak. */
export function pitchOf(layout: Layout, normal: Vector): number {
  const voxel = voxelAlong(layout, normal);
  const sides = [Math.hypot(...layout.across), Math.hypot(...layout.down), layout.gap];
  const askew =
    Math.max(...normal.map(Math.abs)) < 0.9999 || sides.every((side) => Math.abs(side / voxel - 1) > 1e-3);
  return Math.max(askew ? voxel / 2 : voxel, 0.02);
}

/** Distances from the middle of a slab: multiples of `pitch`, and both faces. */
function depthsOf({ thickness }: Slab, pitch: number): number[] {
  const inner = Math.ceil(thickness / 2 / pitch - 1e-6) - 1;
  return [
    -thickness / 2,
    ...Array.from({ length: 2 * inner + 1 }, (_, i) => (i - inner) * pitch),
    thickness / 2,
  ];
}

/** About how many points `project` reads. */
export function costOf(layout: Layout, sheet: Sheet, slab: Slab | undefined): number {
  if (!slab) return sheet.columns * sheet.rows;
  const { normal } = sheet.lineAt(0);
  const [low, high] = extentAlong(layout, normal);
  return sheet.columns * sheet.rows * (2 + Math.min(slab.thickness, high - low) / pitchOf(layout, normal));
}

/** Takes `values` into a maximum, a minimum or a weighted mean. NaN in `total` is nothing yet. */
function gather(
  mode: Slab['mode'],
  values: Float32Array,
  weight: number,
  total: Float64Array,
  weights: Float64Array,
): void {
  const sign = mode === 'min' ? -1 : 1;
  for (let i = 0; i < values.length; i++) {
    const value = values[i]!;
    if (Number.isNaN(value)) continue;
    if (mode === 'mean') {
      const sum = (weights[i]! += weight);
      total[i] = sum === weight ? value : total[i]! + ((value - total[i]!) * weight) / sum;
    } else if (!(value * sign <= total[i]! * sign)) total[i] = value;
  }
}

/**
 * The values on a sheet, row by row, with NaN where there are none. A `coarseness` above 1 gives a draft of the
 * same size, which reads only every so many pixels and depths.
 */
export function project(
  volume: Volume,
  sheet: Sheet,
  slab: Slab | undefined,
  coarseness = 1,
): Work<Float32Array> {
  const { columns, rows, byColumn } = sheet;
  const [count, length] = byColumn ? [columns, rows] : [rows, columns];
  const values = new Float32Array(Math.ceil(length / coarseness));
  const [total, weights] = [new Float64Array(values.length), new Float64Array(values.length)];
  const lead = (coarseness - 1) >> 1;
  const drawLine = (n: number, out: Float32Array): void => {
    const index = n * coarseness;
    const line = sheet.lineAt(Math.min(index + lead, count - 1));
    const [start, step] = [added(line.start, scaled(line.step, lead)), scaled(line.step, coarseness)];
    if (slab) {
      total.fill(NaN);
      weights.fill(0);
      const depths = depthsOf(slab, pitchOf(volume.layout, line.normal) * coarseness);
      for (const [i, depth] of depths.entries()) {
        sampleLine(volume, added(start, scaled(line.normal, depth)), step, values);
        gather(slab.mode, values, (depths[i + 1] ?? depth) - (depths[i - 1] ?? depth), total, weights);
      }
      values.set(total);
    } else sampleLine(volume, start, step, values);

    if (coarseness === 1 && !byColumn) out.set(values, index * columns);
    else
      for (let copy = index; copy < Math.min(index + coarseness, count); copy++)
        for (let i = 0; i < length; i++)
          out[byColumn ? i * columns + copy : copy * columns + i] = values[(i / coarseness) | 0]!;
  };
  return { lines: Math.ceil(count / coarseness), size: columns * rows, drawLine, result: (out) => out };
}
