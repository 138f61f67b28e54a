import { added, cross, dot, scaled, type Vector } from '../../imaging/geometry';
import { minus } from '../../imaging/planes';
import type { Volume } from '../volume';
import { borderBelow, voxel, type Index } from '../voxels';

/** Of a sphere of 1 cm³, in millimetres. */
export const PEAK_RADIUS = Math.cbrt(750 / Math.PI);
/** How finely, in millimetres, the peak's sphere is divided among voxels. */
const PEAK_PITCH = 0.25;
/** The search for a peak reads no more voxels than this. */
const MOST_READS = 2e8;

/** The voxels that 1 cm³ about a slice's first voxel takes in, each with its share. None if it leaves the volume. */
function peakKernel(volume: Volume, centre: number): { index: Index; share: number }[] {
  const { slices, layout, floor, ceiling } = volume;
  const own = slices[centre]!;
  if (own.height - PEAK_RADIUS < floor || own.height + PEAK_RADIUS > ceiling) return [];
  const [width, height] = [Math.hypot(...layout.across), Math.hypot(...layout.down)];
  // Every voxel is cut alike into columns, whose lengths within the sphere are exact.
  const cuts = Math.ceil(Math.max(width, height) / PEAK_PITCH);
  const offsets = Array.from({ length: cuts }, (_, i) => (i + 0.5) / cuts - 0.5);
  const within = (middle: number, pitch: number): number[] => {
    const reach = Math.ceil(PEAK_RADIUS / pitch) + 1;
    return Array.from({ length: 2 * reach + 1 }, (_, i) => Math.round(middle) - reach + i);
  };
  const kernel: { index: Index; share: number }[] = [];
  for (const [slice, { left, top }] of slices.entries()) {
    const [low, high] = [
      borderBelow(volume, slice) - own.height,
      borderBelow(volume, slice + 1) - own.height,
    ];
    if (low >= PEAK_RADIUS || high <= -PEAK_RADIUS) continue;
    const [x, y] = [own.left - left, own.top - top];
    for (const row of within(y, height))
      for (const column of within(x, width)) {
        let share = 0;
        for (const v of offsets)
          for (const u of offsets) {
            const half = Math.sqrt(
              PEAK_RADIUS ** 2 - ((column + u - x) * width) ** 2 - ((row + v - y) * height) ** 2,
            );
            if (half > 0) share += Math.max(0, Math.min(high, half) - Math.max(low, -half));
          }
        if (share > 0) kernel.push({ index: [slice, column, row], share });
      }
  }
  const total = kernel.reduce((sum, { share }) => sum + share, 0);
  return kernel.map(({ index, share }) => ({ index, share: share / total }));
}

/** Voxels side by side in one row, both ends included. */
export type Run = [slice: number, row: number, first: number, last: number];

/** The voxels whose centres lie in a sphere, were each slice endless. */
function* runsIn(volume: Volume, centre: Vector, radius: number): Generator<Run> {
  const { across, down, normal, positions, rows } = volume.layout;
  const [pitch, reach] = [dot(across, across), radius * Math.hypot(...volume.toRow)];
  for (const [slice, position] of positions.entries()) {
    if (Math.abs(dot(minus(centre, position), normal)) > radius) continue;
    const middle = dot(minus(centre, position), volume.toRow);
    for (let row = Math.max(-1, Math.ceil(middle - reach)); row <= Math.min(rows, middle + reach); row++) {
      const way = minus(centre, added(position, scaled(down, row)));
      const nearest = dot(way, across) / pitch;
      const half = Math.sqrt(nearest ** 2 - (dot(way, way) - radius ** 2) / pitch);
      const [first, last] = [Math.ceil(nearest - half), Math.floor(nearest + half)];
      if (first <= last) yield [slice, row, first, last];
    }
  }
}

export function peakOf(volume: Volume, runs: readonly Run[], count: number): number | string {
  let [peak, kernel, kernelSlice] = [-Infinity, [] as ReturnType<typeof peakKernel>, -1];
  for (const [slice, row, first, last] of runs) {
    if (slice !== kernelSlice) [kernel, kernelSlice] = [peakKernel(volume, slice), slice];
    if (kernel.length * count > MOST_READS) return 'it is too large';
    for (let column = first; column <= last && kernel.length > 0; column++) {
      let mean = 0;
      for (const { index, share } of kernel)
        mean += share * voxel(volume, index[0], column + index[1], row + index[2]);
      if (mean > peak) peak = mean;
    }
  }
  return peak > -Infinity ? peak : 'it is too near the edge of the volume';
}

/** In the volume's own values. */
export interface Uptake {
  max: number;
  mean: number;
  /** The highest mean of a sphere of 1 cm³ centred on one of the voxels, or why there is none. */
  peak: number | string;
  /** Of the voxels, in cm³. */
  size: number;
  /** Part of the sphere has no voxels. */
  clipped: boolean;
}

/** Over the voxels whose centres lie in a sphere, each weighed by its size. Undefined if there are none. */
export function uptakeIn(volume: Volume, centre: Vector, radius: number): Uptake | undefined {
  const { floor, ceiling, layout } = volume;
  const face = Math.hypot(...cross(layout.across, layout.down));
  const height = dot(centre, layout.normal);
  let clipped = height - radius < floor || height + radius > ceiling;
  let [max, sum, size, count] = [-Infinity, 0, 0, 0];
  const runs: Run[] = [];
  for (const [slice, row, from, to] of runsIn(volume, centre, radius)) {
    const [first, last] = [Math.max(0, from), Math.min(layout.columns - 1, to)];
    const weight = face * (borderBelow(volume, slice + 1) - borderBelow(volume, slice));
    const before = count;
    for (let column = first; column <= last; column++) {
      const value = voxel(volume, slice, column, row);
      if (Number.isNaN(value)) continue;
      if (value > max) max = value;
      sum += value * weight;
      size += weight;
      count++;
    }
    clipped ||= count - before <= to - from;
    if (count > before) runs.push([slice, row, first, last]);
  }
  if (count === 0) return undefined;
  const peak = radius < PEAK_RADIUS ? 'the sphere is under 1 cm³' : peakOf(volume, runs, count);
  return { max, mean: sum / size, peak, size: size / 1000, clipped };
}
