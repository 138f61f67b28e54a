import type { Point } from '../../imaging/drawing';
import type { Vector } from '../../imaging/geometry';
import type { Layout } from '../../volume/layout';
import { centreOfVoxel } from '../../volume/voxels';
import { Islands } from './islands';
import type { Mask } from './mask';
import { forEachRun, strideOf, type Runs } from './runs';

export interface Axis {
  millimetres: number;
  ends: [Vector, Vector];
}

/** As RECIST takes them: in one slice as acquired, and at right angles. */
export interface Axes {
  slice: number;
  long: Axis;
  short: Axis;
}

function convexHull(points: Point[]): Point[] {
  const half = (sorted: Point[]): Point[] => {
    const chain: Point[] = [];
    const turnsLeft = ([ax, ay]: Point, [bx, by]: Point, [x, y]: Point): boolean =>
      (bx - ax) * (y - ay) > (by - ay) * (x - ax);
    for (const point of sorted) {
      while (chain.length > 1 && !turnsLeft(chain.at(-2)!, chain.at(-1)!, point)) chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  };
  const sorted = points.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [...half(sorted), ...half(sorted.toReversed())];
}

/** Around each piece of a slice, in millimetres, through the middles of its pixels' outer edges. */
function hullsOf(runs: Runs, layout: Layout, [width, height]: Point): Point[][] {
  const islands = new Islands([runs], layout);
  const points = new Map([...islands.sizes.keys()].map((island) => [island, [] as Point[]]));
  let run = 0;
  forEachRun(runs, strideOf(layout), (row, first, end) => {
    const own = points.get(islands.ofRun(0, run++))!;
    for (const [x, out] of [
      [first, -0.5],
      [end - 1, 0.5],
    ] as const)
      own.push(
        [(x + out) * width, row * height],
        [x * width, (row - 0.5) * height],
        [x * width, (row + 0.5) * height],
      );
  });
  return [...points.values()].map(convexHull);
}

const lengthOf = ([a, b]: [Point, Point]): number => Math.hypot(b[0] - a[0], b[1] - a[1]);

/** The longest chord of a hull at right angles to another. It passes through a corner. */
function widestAcross(hull: Point[], long: [Point, Point]): [Point, Point] {
  const [ux, uy] = [(long[1][0] - long[0][0]) / lengthOf(long), (long[1][1] - long[0][1]) / lengthOf(long)];
  const along = ([x, y]: Point): number => x * ux + y * uy;
  let best: [Point, Point] = [hull[0]!, hull[0]!];
  for (const corner of hull)
    for (const [i, b] of hull.entries()) {
      const a = hull.at(i - 1)!;
      const t = (along(corner) - along(a)) / (along(b) - along(a));
      const chord: [Point, Point] = [corner, [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])]];
      if (t >= 0 && t <= 1 && lengthOf(chord) > lengthOf(best)) best = chord;
    }
  return best;
}

/** Of the longest piece in any slice. Undefined for an empty mask. */
export function axesOf(mask: Mask, layout: Layout): Axes | undefined {
  const pitch: Point = [Math.hypot(...layout.across), Math.hypot(...layout.down)];
  let best: { slice: number; hull: Point[]; long: [Point, Point] } | undefined;
  for (const [slice, runs] of mask.entries())
    for (const hull of runs.length > 0 ? hullsOf(runs, layout, pitch) : [])
      for (const [i, a] of hull.entries())
        for (const b of hull.slice(0, i))
          if (!best || lengthOf([a, b]) > lengthOf(best.long) + 1e-9) best = { slice, hull, long: [a, b] };
  if (!best) return undefined;
  const { slice, hull, long } = best;
  const axis = (chord: [Point, Point]): Axis => ({
    millimetres: lengthOf(chord),
    ends: chord.map(([x, y]) => centreOfVoxel(layout, [slice, x / pitch[0], y / pitch[1]])) as Axis['ends'],
  });
  return { slice, long: axis(long), short: axis(widestAcross(hull, long)) };
}
