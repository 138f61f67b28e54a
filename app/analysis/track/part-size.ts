import { cross, dot } from '../../imaging/geometry';
import type { Layout } from '../../volume/layout';
import type { Mask } from '../segment/mask';
import { countOf } from '../segment/runs';

/** As `measurePart` counts it, but with no need to read the images. */
export function millilitresOf(mask: Mask, { positions, normal, across, down, gap }: Layout): number {
  const heights = positions.map((position) => dot(position, normal));
  const step = (below: number): number => heights[below + 1]! - heights[below]!;
  const last = heights.length - 1;
  const depthOf = (slice: number): number =>
    ((slice > 0 ? step(slice - 1) : Math.min(step(0), 2 * gap)) +
      (slice < last ? step(slice) : Math.min(step(last - 1), 2 * gap))) /
    2;
  const depth = mask.reduce((sum, runs, slice) => sum + countOf(runs) * depthOf(slice), 0);
  return (depth * Math.hypot(...cross(across, down))) / 1000;
}
