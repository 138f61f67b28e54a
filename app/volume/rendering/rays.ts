import { dot, type Vector } from '../../imaging/geometry';
import { sliceBelow } from '../sample';
import type { Volume } from '../volume';
import { spanOf, type Blocks } from './blocks';
import { LONGEST_RUN, Runs } from './runs';
import { TABLE_SIZE, type TransferTable } from './transfer';

/** Between two corners, along the patient's axes. */
export type Box = readonly [low: Vector, high: Vector];

export const AMBIENT = 0.22;
export const DIFFUSE = 0.76;
export const SPECULAR = 40;
/** A ray ends when no more than this part of what lies behind would show. */
export const SPENT = 0.02;

/** Steps that are read ahead of a ray that may end at any of them. */
const AHEAD = 4;

/** From a fraction of the way across a block to the side that a ray leaves by. */
const stepsOut = (fraction: number, stride: number): number => ((stride > 0 ? 1 : 0) - fraction) * stride;

/** Where a ray is among the blocks of a grid. It has a field for each axis, since arrays are slower. */
class Crossing {
  /** Of the block that `endAfter` last looked at. */
  block = 0;
  /** The ray's step 0, one step, and the steps that cross a whole block, in blocks. */
  private x = 0.5;
  private y = 0.5;
  private h = 0.5;
  private readonly dx: number = 0.5;
  private readonly dy: number = 0.5;
  private readonly dh: number = 0.5;
  private readonly strideX: number = 0.5;
  private readonly strideY: number = 0.5;
  private readonly strideH: number = 0.5;
  private readonly counts: Int32Array;

  constructor(
    readonly grid: Blocks[0],
    paces: Float64Array,
  ) {
    [this.dx, this.dy, this.dh] = grid.sides.map((side, i) => paces[i]! / side) as Vector;
    [this.strideX, this.strideY, this.strideH] = [this.dx, this.dy, this.dh].map(
      (pace) => 1 / (pace || 1e-12),
    ) as Vector;
    this.counts = Int32Array.from(grid.counts);
  }

  aim(start: Float64Array): void {
    const { origin, sides } = this.grid;
    this.x = (start[0]! - origin[0]) / sides[0];
    this.y = (start[1]! - origin[1]) / sides[1];
    this.h = (start[2]! - origin[2]) / sides[2];
  }

  /** The first step past the block that holds step `n`, but at most `limit`. */
  endAfter(n: number, limit: number): number {
    const { counts } = this;
    const x = this.x + n * this.dx;
    const y = this.y + n * this.dy;
    const h = this.h + n * this.dh;
    const i = Math.min(counts[0]! - 1, x | 0);
    const j = Math.min(counts[1]! - 1, y | 0);
    const k = Math.min(counts[2]! - 1, h | 0);
    this.block = (k * counts[1]! + j) * counts[0]! + i;
    let room = limit - n - 1;
    const alongRow = stepsOut(x - i, this.strideX);
    const alongColumn = stepsOut(y - j, this.strideY);
    const upwards = stepsOut(h - k, this.strideH);
    if (alongRow < room) room = alongRow | 0;
    if (alongColumn < room) room = alongColumn | 0;
    if (upwards < room) room = upwards | 0;
    return n + 1 + (room > 0 ? room : 0);
  }
}

/** Parallel rays through a volume, in steps of one length. Points are a column, a row and a height, as in `Slice`. */
export class Rays {
  /** Of the last ray that `composite` followed: red, green and blue from 0 to 255, and the light that is left. */
  readonly colour = new Float64Array(4);
  private readonly axes: Vector[];
  /** Step 0 and one step along each of `axes`, and the bounds on it. */
  private readonly start = new Float64Array(6);
  private readonly paces: Float64Array;
  private readonly lows: Float64Array;
  private readonly highs: Float64Array;
  private readonly groups: Crossing;
  private readonly blocks: Crossing;
  private readonly padded: Float32Array;
  private readonly hasPadding: boolean;
  private readonly along: Runs;
  private readonly beside: Runs;
  private first = 0;
  private last = 0;
  /** The greatest value so far, and its step. */
  private best = 0.5;
  private peak = 0;
  /** The cosine between the eye and the slope of the values, and the step at which it was found. */
  private facing = 0.5;
  private faced = 0;
  private lit = true;

  constructor(
    private readonly volume: Volume,
    [groups, blocks]: Blocks,
    /** A unit vector into the screen. */
    private readonly direction: Vector,
    step: number,
    crop: Box | undefined,
  ) {
    const [left, top, right, bottom] = spanOf(volume);
    const { toColumn, toRow, layout, floor, ceiling } = volume;
    const patient: Vector[] = [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ];
    this.axes = [toColumn, toRow, layout.normal, ...(crop ? patient : [])];
    this.paces = Float64Array.from(this.axes, (axis) => dot(axis, direction) * step);
    this.lows = Float64Array.of(left - 0.5, top - 0.5, floor, ...(crop?.[0] ?? []));
    this.highs = Float64Array.of(right + 0.5, bottom + 0.5, ceiling, ...(crop?.[1] ?? []));
    [this.groups, this.blocks] = [new Crossing(groups, this.paces), new Crossing(blocks, this.paces)];
    this.padded = blocks.padded;
    this.hasPadding = volume.slices.some(({ padded, pixels }) => padded || pixels.BYTES_PER_ELEMENT > 2);
    [this.along, this.beside] = [new Runs(volume), new Runs(volume)];
    [this.along.dx, this.along.dy, this.along.dh] = [this.paces[0]!, this.paces[1]!, this.paces[2]!];
  }

  /** Takes up the ray through a point of the patient. False if it misses the volume. */
  aim(px: number, py: number, pz: number): boolean {
    let from = -Infinity;
    let to = Infinity;
    for (let i = 0; i < this.axes.length; i++) {
      const axis = this.axes[i]!;
      const at = (this.start[i] = px * axis[0] + py * axis[1] + pz * axis[2]);
      const pace = this.paces[i]!;
      const low = this.lows[i]! - at;
      const high = this.highs[i]! - at;
      if (Math.abs(pace) < 1e-9) {
        if (low > 0 || high < 0) return false;
        continue;
      }
      from = Math.max(from, (pace > 0 ? low : high) / pace);
      to = Math.min(to, (pace > 0 ? high : low) / pace);
    }
    this.first = Math.ceil(from) | 0;
    this.last = Math.floor(to) | 0;
    this.groups.aim(this.start);
    this.blocks.aim(this.start);
    this.along.k = sliceBelow(this.volume.slices, this.start[2]! + this.first * this.paces[2]!);
    return this.first <= this.last;
  }

  /** The greatest value along the ray, or NaN. */
  maximum(): number {
    const { groups, blocks, first, last } = this;
    this.best = -Infinity;
    // The last ray's peak is mostly near this one's, and a high start lets more blocks be passed over.
    this.climb(Math.max(first, this.peak - 2), Math.min(last + 1, this.peak + 3), !this.hasPadding);
    for (let n = first; n <= last;) {
      const groupEnd = groups.endAfter(n, last + 1);
      if (groups.grid.max[groups.block]! <= this.best) n = groupEnd;
      while (n < groupEnd) {
        const end = blocks.endAfter(n, groupEnd);
        if (blocks.grid.max[blocks.block]! > this.best) this.climb(n, end, this.padded[blocks.block] === 0);
        n = end;
      }
    }
    return this.best === -Infinity ? NaN : this.best;
  }

  /** Front to back over black, lit from the eye. */
  composite(table: TransferTable, [openGroups, openBlocks]: OpenBlocks): void {
    const { groups, blocks, first, last, colour } = this;
    colour[0] = colour[1] = colour[2] = 0;
    colour[3] = 1;
    // A face that cropping or the edge of the scan has cut is flat, whatever the values under it do.
    this.facing = 0.8;
    this.faced = first - 3;
    for (let n = first; n <= last;) {
      const groupEnd = groups.endAfter(n, last + 1);
      if (openGroups[groups.block] === 0) n = groupEnd;
      while (n < groupEnd) {
        const end = blocks.endAfter(n, groupEnd);
        if (openBlocks[blocks.block] === 1)
          for (; n < end; n += AHEAD) if (!this.gather(table, n, Math.min(AHEAD, end - n))) return;
        n = end;
      }
    }
  }

  /** The part of the light from step `n` that reaches the eye. It uses up the ray. */
  clearness(table: TransferTable, open: OpenBlocks, n: number): number {
    this.last = Math.min(this.last, Math.floor(n));
    this.lit = false;
    this.composite(table, open);
    this.lit = true;
    return this.colour[3]!;
  }

  private read(n: number, count: number, unpadded: boolean): Float64Array {
    const { along, start } = this;
    along.x = start[0]! + n * along.dx;
    along.y = start[1]! + n * along.dy;
    along.h = start[2]! + n * along.dh;
    along.read(count, unpadded);
    return along.values;
  }

  private climb(from: number, end: number, unpadded: boolean): void {
    for (let n = from; n < end; n += LONGEST_RUN) {
      const count = Math.min(LONGEST_RUN, end - n);
      const values = this.read(n, count, unpadded);
      for (let i = 0; i < count; i++)
        if (values[i]! > this.best) {
          this.best = values[i]!;
          this.peak = n + i;
        }
    }
  }

  /** Adds the light of so many steps. False once the ray is spent. */
  private gather({ min, max, entries }: TransferTable, from: number, count: number): boolean {
    const { colour } = this;
    const values = this.read(from, count, this.padded[this.blocks.block] === 0);
    for (let i = 0; i < count; i++) {
      const value = values[i]!;
      if (Number.isNaN(value)) continue;
      const at =
        value <= min
          ? 0
          : value >= max
            ? 4 * (TABLE_SIZE - 1)
            : 4 * ((((value - min) * (TABLE_SIZE - 1)) / (max - min) + 0.5) | 0);
      const weight = entries[at + 3]! * colour[3]!;
      if (weight === 0) continue;
      const n = from + i;
      // The slope changes little within a voxel, and finding it is most of the work.
      if (this.lit && n !== this.first && (weight > 0.1 || (weight > 0.002 && n - this.faced > 2)))
        this.face(n, i);
      const { facing } = this;
      const lit = (AMBIENT + DIFFUSE * facing) * weight;
      const squared = facing * facing * facing * facing;
      const shine = SPECULAR * squared * squared * squared * squared * weight;
      for (let c = 0; c < 3; c++) colour[c]! += entries[at + c]! * lit + shine;
      if ((colour[3]! -= weight) <= SPENT) return false;
    }
    return true;
  }

  /** Finds `facing` at step `n`, the `i`th of its run, from the values a voxel to either side along each axis. */
  private face(n: number, i: number): void {
    const { along, beside, start, axes, direction } = this;
    const { gap } = this.volume.layout;
    const own = along.values[i]!;
    let gx = 0;
    let gy = 0;
    let gz = 0;
    beside.k = along.k;
    for (let axis = 0; axis < 3; axis++) {
      beside.dx = axis === 0 ? 2 : 0;
      beside.dy = axis === 1 ? 2 : 0;
      beside.dh = axis === 2 ? 2 * gap : 0;
      beside.x = start[0]! + n * along.dx - beside.dx / 2;
      beside.y = start[1]! + n * along.dy - beside.dy / 2;
      beside.h = start[2]! + n * along.dh - beside.dh / 2;
      beside.read(2, !this.hasPadding);
      const before = beside.values[0]!;
      const after = beside.values[1]!;
      const rise =
        ((Number.isNaN(after) ? own : after) - (Number.isNaN(before) ? own : before)) /
        (axis === 2 ? gap : 1);
      const way = axes[axis]!;
      gx += rise * way[0];
      gy += rise * way[1];
      gz += rise * way[2];
    }
    const size = Math.sqrt(gx * gx + gy * gy + gz * gz);
    this.facing = size > 0 ? Math.abs(gx * direction[0] + gy * direction[1] + gz * direction[2]) / size : 0.8;
    this.faced = n;
  }
}

/** 1 for each group, and each block, that holds a value which the table does not leave clear. */
export type OpenBlocks = readonly [groups: Uint8Array, blocks: Uint8Array];

export function openBlocks([groups, blocks]: Blocks, { min, max, shown }: TransferTable): OpenBlocks {
  const perValue = (TABLE_SIZE - 1) / (max - min);
  const entryOf = (value: number): number =>
    Math.min(TABLE_SIZE - 1, Math.max(0, Math.round((value - min) * perValue)));
  const openIn = (grid: Blocks[0]): Uint8Array => {
    const open = new Uint8Array(grid.min.length);
    for (let i = 0; i < open.length; i++)
      open[i] = shown[entryOf(grid.max[i]!) + 1]! > shown[entryOf(grid.min[i]!)]! ? 1 : 0;
    return open;
  };
  return [openIn(groups), openIn(blocks)];
}
