import { added, cross, dot, scaled, type Vector } from '../imaging/geometry';
import type { Layout } from './layout';
import { sliceBelow } from './sample';
import type { Volume } from './volume';

/** NaN outside the slice and on padding. */
export function voxel({ slices, layout }: Volume, slice: number, column: number, row: number): number {
  if (column < 0 || row < 0 || column >= layout.columns || row >= layout.rows) return NaN;
  const { pixels, slope, intercept, paddingMin, paddingMax } = slices[slice]!;
  const stored = pixels[row * layout.columns + column]!;
  return stored >= paddingMin && stored <= paddingMax ? NaN : stored * slope + intercept;
}

export type Index = [slice: number, column: number, row: number];

/** Of the voxel that holds a point. Undefined beyond the first and last slices. */
export function indexAt(
  { slices, floor, ceiling, layout, toColumn, toRow }: Volume,
  at: Vector,
): Index | undefined {
  const height = dot(at, layout.normal);
  if (!(height >= floor && height <= ceiling)) return undefined;
  const below = sliceBelow(slices, height);
  const slice = height - slices[below]!.height <= slices[below + 1]!.height - height ? below : below + 1;
  const { left, top } = slices[slice]!;
  return [slice, Math.round(dot(at, toColumn) - left), Math.round(dot(at, toRow) - top)];
}

/** The value of the voxel that holds a point, never interpolated. NaN where there is none. */
export function voxelAt(volume: Volume, point: Vector): number {
  const index = indexAt(volume, point);
  return index ? voxel(volume, ...index) : NaN;
}

/** The height at which a slice begins, and the one below it ends. */
export function borderBelow({ slices, floor, ceiling }: Volume, slice: number): number {
  if (slice === 0 || slice === slices.length) return slice === 0 ? floor : ceiling;
  return (slices[slice - 1]!.height + slices[slice]!.height) / 2;
}

/** In mm³, of each voxel of a slice. */
export const voxelSize = (volume: Volume, slice: number): number =>
  Math.hypot(...cross(volume.layout.across, volume.layout.down)) *
  (borderBelow(volume, slice + 1) - borderBelow(volume, slice));

/** The column and row need not be whole. */
export const centreOfVoxel = ({ positions, across, down }: Layout, [slice, column, row]: Index): Vector =>
  added(positions[slice]!, added(scaled(across, column), scaled(down, row)));
