import type { Point } from '../../imaging/drawing';
import { added, dot, scaled, unit, type Vector } from '../../imaging/geometry';
import { minus, toPlane, type ImagePlane } from '../../imaging/planes';
import { dualsOf, voxelAlong, type Layout } from '../../volume/layout';
import { centreOfVoxel } from '../../volume/voxels';
import type { Mask } from './mask';
import { forEachRun, NO_RUNS, RunWriter, strideOf } from './runs';

/** Of a row that starts at a height and rises so much a column: the columns that lie within `half` of 0. */
function spanWithin(height: number, rise: number, half: number): Point {
  if (Math.abs(rise) < 1e-9) return height >= -half && height < half ? [-Infinity, Infinity] : [0, -1];
  const [a, b] = [(-half - height) / rise, (half - height) / rise];
  return [Math.ceil(Math.min(a, b)), Math.ceil(Math.max(a, b)) - 1];
}

/** The voxels whose centres lie in a ball. With `across`, only its disc across that direction, one voxel thick. */
export function ballMask(layout: Layout, centre: Vector, radius: number, across?: Vector): Mask {
  const { columns, rows, normal, positions } = layout;
  const [, toRow] = dualsOf(layout);
  const [pitch, reach, stride] = [
    dot(layout.across, layout.across),
    radius * Math.hypot(...toRow),
    strideOf(layout),
  ];
  const half = across && thicknessAlong(layout, across) / 2;
  return positions.map((position, slice) => {
    if (Math.abs(dot(minus(centre, position), normal)) > radius) return NO_RUNS;
    const [middle, out] = [dot(minus(centre, position), toRow), new RunWriter()];
    for (let row = Math.max(0, Math.ceil(middle - reach)); row <= Math.min(rows - 1, middle + reach); row++) {
      const way = minus(centre, centreOfVoxel(layout, [slice, 0, row]));
      const nearest = dot(way, layout.across) / pitch;
      const wide = Math.sqrt(nearest ** 2 - (dot(way, way) - radius ** 2) / pitch);
      if (Number.isNaN(wide)) continue;
      const [from, to] = across
        ? spanWithin(-dot(way, across), dot(layout.across, across), half!)
        : [0, columns];
      out.add(
        row * stride + Math.max(0, from, Math.ceil(nearest - wide)),
        row * stride + Math.min(columns - 1, to, Math.floor(nearest + wide)) + 1,
      );
    }
    return out.done();
  });
}

/** Of a sheet of voxels that has no gaps, and holds every voxel that a plane across the direction cuts in its middle. */
const thicknessAlong = ({ across, down, normal, gap }: Layout, direction: Vector): number =>
  Math.max(...[across, down, scaled(normal, gap)].map((side) => Math.abs(dot(side, direction))));

/** Enough of a mask to draw it on a plane. */
export function nearPlane(mask: Mask, layout: Layout, { corner, normal }: ImagePlane): Mask {
  const { across, down, positions } = layout;
  const stride = strideOf(layout);
  const steps = positions.slice(1).map((position, i) => dot(minus(position, positions[i]!), layout.normal));
  const half =
    Math.abs(dot(across, normal)) +
    Math.abs(dot(down, normal)) +
    Math.max(...steps) * Math.abs(dot(layout.normal, normal));
  return mask.map((runs, slice) => {
    const [out, height] = [new RunWriter(), dot(minus(positions[slice]!, corner), normal)];
    forEachRun(runs, stride, (row, first, end) => {
      const [from, to] = spanWithin(height + row * dot(down, normal), dot(across, normal), 1.01 * half);
      out.add(row * stride + Math.max(first, from), row * stride + Math.min(end, to + 1));
    });
    return out.done();
  });
}

/** Places along a stroke, near enough for balls of the radius to leave no visible waist. */
export function dabsAlong(layout: Layout, from: Vector, to: Vector, radius: number): Vector[] {
  const way = minus(to, from);
  const length = Math.hypot(...way);
  if (length === 0) return [to];
  const count = Math.ceil(length / Math.max(radius / 3, voxelAlong(layout, unit(way)) / 2));
  return Array.from({ length: count }, (_, i) => added(from, scaled(way, (i + 1) / count)));
}

/** The voxels of a mask that are seen inside an outline on a plane: at any depth, or with `flat` only in that plane. */
export function seenInside(
  mask: Mask,
  layout: Layout,
  plane: ImagePlane,
  outline: readonly Point[],
  flat: boolean,
): Mask {
  const stride = strideOf(layout);
  const origin = toPlane(plane, [0, 0, 0]);
  const next = toPlane(plane, layout.across);
  const [dx, dy] = [next[0] - origin[0], next[1] - origin[1]];
  const pace = Math.hypot(dx, dy);
  // A row that points at the eye stays on one point, which any direction will do for.
  const [ux, uy] = pace > 1e-9 ? [dx / pace, dy / pace] : [1, 0];
  const half = thicknessAlong(layout, plane.normal) / 2;
  return mask.map((runs, slice) => {
    const out = new RunWriter();
    forEachRun(runs, stride, (row, first, end) => {
      const start = centreOfVoxel(layout, [slice, 0, row]);
      const [from, to] = flat
        ? spanWithin(dot(minus(start, plane.corner), plane.normal), dot(layout.across, plane.normal), half)
        : [first, end];
      const [low, high] = [Math.max(first, from), Math.min(end, to + 1)];
      if (low >= high) return;
      const [x, y] = toPlane(plane, start);
      const crossings: number[] = [];
      for (const [i, [bx, by]] of outline.entries()) {
        const [ax, ay] = outline.at(i - 1)!;
        const [a, b] = [(ay - y) * ux - (ax - x) * uy, (by - y) * ux - (bx - x) * uy];
        if (a < 0 === b < 0) continue;
        const t = a / (a - b);
        crossings.push(
          ((ax + t * (bx - ax) - x) * ux + (ay + t * (by - ay) - y) * uy) / Math.max(pace, 1e-12),
        );
      }
      crossings.sort((a, b) => a - b);
      for (let i = 0; i < crossings.length; i += 2)
        out.add(
          row * stride + Math.max(low, Math.ceil(crossings[i]!)),
          row * stride + Math.min(high, Math.ceil(crossings[i + 1]!)),
        );
    });
    return out.done();
  });
}
