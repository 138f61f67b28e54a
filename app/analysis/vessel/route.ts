import { added, scaled, type Vector } from '../../imaging/geometry';
import { minus } from '../../imaging/planes';
import { finestOf } from '../../volume/layout';
import { lengthOf } from '../../volume/path';
import { sampleLine } from '../../volume/sample';
import type { Volume } from '../../volume/volume';
import { extentsOf } from '../align/pyramid';
import { FAR, spread } from '../distance';
import { Unsuited, type Progress } from '../task';
import { dipOf, FAINTEST, MOST_SHARE, shareOf, type Lumen } from './lumen';

const MOST_CELLS = 3e6;
/** How far, in millimetres, a vessel may stray beyond the box of its two points. The nearer is tried first. */
const ROOMS = [25, 60, 150];

interface Cells {
  origin: Vector;
  size: Vector;
  pitch: number;
  /** Of a millimetre through each. Infinity where there is no way. */
  costs: Float64Array;
  /** Half of what a millimetre costs in the middle of the vessel at the wider of its two points. */
  least: number;
}

function cellAt({ origin, size, pitch }: Pick<Cells, 'origin' | 'size' | 'pitch'>, point: Vector): number {
  const [x, y, z] = minus(point, origin).map((way, i) =>
    Math.max(1, Math.min(size[i]! - 2, Math.round(way / pitch))),
  ) as Vector;
  return (z * size[1] + y) * size[0] + x;
}

/** The depth under the wall that is reached by climbing from a cell, and so that of its vessel's middle. */
function deepestFrom(cell: number, depths: Float64Array, [nx, ny]: Vector): number {
  const around = [1, nx, nx * ny].flatMap((by) => [cell - by, cell + by]);
  const next = around.reduce((best, one) => (depths[one]! > depths[best]! ? one : best), cell);
  return next === cell ? depths[cell]! : deepestFrom(next, depths, [nx, ny, 0]);
}

function cellsAround(volume: Volume, lumen: Lumen, ends: Vector[], room: number): Cells {
  const extents = extentsOf(volume).map(([low, high], i) => {
    const at = ends.map((end) => end[i]!);
    return [Math.max(low, Math.min(...at) - room), Math.min(high, Math.max(...at) + room)] as const;
  });
  const space = extents.reduce((all, [low, high]) => all * (high - low), 1);
  const pitch = Math.max(finestOf(volume.layout), 0.5, Math.cbrt(space / MOST_CELLS));
  // A closed cell on every side, so that no step needs a test of the bounds.
  const size = extents.map(([low, high]) => Math.floor((high - low) / pitch) + 3) as Vector;
  const origin = extents.map(([low]) => low - pitch) as Vector;
  const [nx, ny, nz] = size;
  const shares = new Float32Array(nx * ny * nz).fill(NaN);
  for (let z = 1; z < nz - 1; z++)
    for (let y = 1; y < ny - 1; y++) {
      const start = (z * ny + y) * nx + 1;
      sampleLine(
        volume,
        added(origin, scaled([1, y, z], pitch)),
        [pitch, 0, 0],
        shares.subarray(start, start + nx - 2),
      );
    }
  for (let i = 0; i < shares.length; i++) shares[i] = shareOf(lumen, shares[i]!);
  // Where the scan ends, the vessel does not.
  const dip = dipOf(lumen);
  const costs = new Float64Array(shares.length).map((_, i) =>
    shares[i]! < dip || shares[i]! > MOST_SHARE ? 0 : FAR,
  );
  for (let i = 0; i < ny * nz; i++) spread(costs, i * nx, 1, nx, pitch);
  for (let z = 0; z < nz; z++) for (let x = 0; x < nx; x++) spread(costs, z * nx * ny + x, nx, ny, pitch);
  for (let i = 0; i < nx * ny; i++) spread(costs, i, nx * ny, nz, pitch);
  // A lumen that is wider than at either point is little cheaper, or the way would cross into a vein beside it.
  const least =
    1 /
    Math.max(
      pitch ** 2,
      ...ends.map((end) => deepestFrom(cellAt({ origin, size, pitch }, end), costs, size)),
    );
  for (let i = 0; i < costs.length; i++) {
    const share = shares[i]!;
    costs[i] = !(share >= FAINTEST)
      ? Infinity
      : costs[i]! > 0
        ? least + 1 / costs[i]!
        : (4 / pitch ** 2) * (share > 1 ? 8 : 1 / share ** 2);
  }
  return { origin, size, pitch, costs, least };
}

/** The cells that wait, the cheapest first. */
class Queue {
  private readonly cells: number[] = [];
  private readonly totals: number[] = [];

  push(cell: number, total: number): void {
    const { cells, totals } = this;
    let at = cells.length;
    for (let up = (at - 1) >> 1; at > 0 && totals[up]! > total; at = up, up = (at - 1) >> 1) {
      cells[at] = cells[up]!;
      totals[at] = totals[up]!;
    }
    cells[at] = cell;
    totals[at] = total;
  }

  pop(): number | undefined {
    const { cells, totals } = this;
    const [first, cell, total] = [cells[0], cells.pop()!, totals.pop()!];
    if (cells.length === 0) return first;
    let at = 0;
    for (let next = 1; next < cells.length; at = next, next = 2 * at + 1) {
      if (next + 1 < cells.length && totals[next + 1]! < totals[next]!) next++;
      if (totals[next]! >= total) break;
      cells[at] = cells[next]!;
      totals[at] = totals[next]!;
    }
    cells[at] = cell;
    totals[at] = total;
    return first;
  }
}

/** By Dijkstra's method. */
function cheapest(
  { origin, size, pitch, costs }: Cells,
  ends: Vector[],
): { points: Vector[]; total: number } | undefined {
  const [nx, ny] = size;
  const [start, goal] = ends.map((end) => cellAt({ origin, size, pitch }, end)) as [number, number];
  const steps = [...new Array<void>(27).keys()]
    .map((i): Vector => [(i % 3) - 1, (Math.floor(i / 3) % 3) - 1, Math.floor(i / 9) - 1])
    .map(([x, y, z]) => ({ by: (z * ny + y) * nx + x, length: pitch * Math.hypot(x, y, z) }));
  const [totals, from, done] = [
    new Float64Array(costs.length).fill(Infinity),
    new Int32Array(costs.length),
    new Uint8Array(costs.length),
  ];
  const queue = new Queue();
  totals[start] = 0;
  for (let cell: number | undefined = start; cell !== goal; cell = queue.pop()) {
    if (cell === undefined) return undefined;
    if (done[cell]) continue;
    done[cell] = 1;
    for (const { by, length } of steps) {
      const total = totals[cell]! + length * costs[cell + by]!;
      if (!(total < totals[cell + by]!)) continue;
      totals[cell + by] = total;
      from[cell + by] = cell;
      queue.push(cell + by, total);
    }
  }
  const path = [goal];
  while (path.at(-1) !== start) path.push(from[path.at(-1)!]!);
  const pointOf = (cell: number): Vector =>
    added(origin, scaled([cell % nx, Math.floor(cell / nx) % ny, Math.floor(cell / nx / ny)], pitch));
  return { points: path.reverse().map(pointOf), total: totals[goal]! };
}

/**
 * A rough way between two points that keeps far from the wall. More room is given for as long as it finds a much
 * better one, since an arch may leave the box while some small vessel or bone joins its ends within it.
 */
export function routeBetween(volume: Volume, lumen: Lumen, ends: Vector[], progress?: Progress): Vector[] {
  let best: ReturnType<typeof cheapest>;
  for (const [i, room] of ROOMS.entries()) {
    progress?.((i + 0.2) / (ROOMS.length + 0.5));
    const cells = cellsAround(volume, lumen, ends, room);
    const found = cheapest(cells, ends);
    if (found && (!best || found.total < 0.6 * best.total)) best = found;
    // It is about as wide as its ends all the way, so it is no detour through something else.
    if (found && best === found && found.total < 4 * cells.least * lengthOf(found.points)) break;
  }
  if (!best)
    throw new Unsuited(
      'No way through contrast joins the two points. The vessel may be closed, or they may be in two vessels.',
    );
  return best.points;
}
