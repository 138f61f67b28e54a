import { dot, type Vector } from '../../imaging/geometry';
import { inSlice, sliceBelow } from '../sample';
import type { Volume } from '../volume';
import { BLOCK, spanOf, type Blocks } from './blocks';
import { TABLE_SIZE, type TransferTable } from './transfer';

/** Between two corners, along the patient's axes. */
export type Box = readonly [low: Vector, high: Vector];

const AMBIENT = 0.22;
const DIFFUSE = 0.76;
const SPECULAR = 40;
/** A ray ends when no more than this part of what lies behind would show. */
const SPENT = 0.02;

/** Parallel rays through a volume, in steps of one length. Points are a column, a row and a height, as in `Slice`. */
export class Rays {
  /** Of the last ray that `composite` followed: red, green and blue from 0 to 255. */
  readonly colour = new Float32Array(3);
  private readonly axes: Vector[];
  /** One step along each of `axes`, and the bounds on it. */
  private readonly paces: number[];
  private readonly lows: number[];
  private readonly highs: number[];
  private readonly columns: number;
  private readonly rows: number;
  private x = 0.5;
  private y = 0.5;
  private h = 0.5;
  private first = 0;
  private last = 0;
  /** The slice below the last point read, where the search for the next begins. */
  private k = 0;

  constructor(
    private readonly volume: Volume,
    private readonly blocks: Blocks | undefined,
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
    this.paces = this.axes.map((axis) => dot(axis, direction) * step);
    this.lows = [left - 0.5, top - 0.5, floor, ...(crop?.[0] ?? [])];
    this.highs = [right + 0.5, bottom + 0.5, ceiling, ...(crop?.[1] ?? [])];
    [this.columns, this.rows] = [layout.columns, layout.rows];
  }

  /** Takes up the ray through a point of the patient. False if it misses the volume. */
  aim(px: number, py: number, pz: number): boolean {
    let from = -Infinity;
    let to = Infinity;
    for (let i = 0; i < this.axes.length; i++) {
      const axis = this.axes[i]!;
      const at = px * axis[0] + py * axis[1] + pz * axis[2];
      if (i === 0) this.x = at;
      else if (i === 1) this.y = at;
      else if (i === 2) this.h = at;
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
    this.first = Math.ceil(from);
    this.last = Math.floor(to);
    return this.first <= this.last;
  }

  /** The greatest value along the ray, or NaN. */
  maximum(): number {
    const { blocks } = this;
    const [dx, dy, dh] = this.paces as Vector;
    let best = -Infinity;
    for (let n = this.first; n <= this.last;) {
      const end = this.blockEnd(n);
      if (blocks && blocks.max[this.block]! <= best) n = end;
      for (; n < end; n++) {
        const value = this.read(this.x + n * dx, this.y + n * dy, this.h + n * dh);
        if (value > best) best = value;
      }
    }
    return best === -Infinity ? NaN : best;
  }

  /** Front to back over black, lit from the eye. `open` marks the blocks in which anything shows. */
  composite({ min, max, entries }: TransferTable, open: Uint8Array | undefined): void {
    const [dx, dy, dh] = this.paces as Vector;
    const perValue = (TABLE_SIZE - 1) / (max - min);
    let red = 0;
    let green = 0;
    let blue = 0;
    let clear = 1;
    for (let n = this.first; n <= this.last && clear > SPENT;) {
      const end = this.blockEnd(n);
      if (open && open[this.block] === 0) n = end;
      for (; n < end && clear > SPENT; n++) {
        const x = this.x + n * dx;
        const y = this.y + n * dy;
        const h = this.h + n * dh;
        const value = this.read(x, y, h);
        if (Number.isNaN(value)) continue;
        const at =
          value <= min ? 0 : value >= max ? 4 * (TABLE_SIZE - 1) : 4 * (((value - min) * perValue + 0.5) | 0);
        const weight = entries[at + 3]! * clear;
        if (weight === 0) continue;
        // A face that cropping or the edge of the scan has cut is flat, whatever the values under it do.
        const facing = n === this.first || weight < 0.002 ? 0.8 : this.facing(x, y, h, value);
        const lit = (AMBIENT + DIFFUSE * facing) * weight;
        const squared = facing * facing * facing * facing;
        const shine = SPECULAR * squared * squared * squared * squared * weight;
        red += entries[at]! * lit + shine;
        green += entries[at + 1]! * lit + shine;
        blue += entries[at + 2]! * lit + shine;
        clear -= weight;
      }
    }
    this.colour[0] = red;
    this.colour[1] = green;
    this.colour[2] = blue;
  }

  /** The index of the block that `blockEnd` last found. */
  private block = 0;

  /** The first step past the block that holds step `n`. */
  private blockEnd(n: number): number {
    const { blocks, paces } = this;
    if (!blocks) return this.last + 1;
    const { counts, depth } = blocks;
    let room = this.last - n;
    let index = 0;
    for (let axis = 2; axis >= 0; axis--) {
      const start =
        axis === 2 ? this.h - this.volume.floor : axis === 1 ? this.y - blocks.top : this.x - blocks.left;
      const size = axis === 2 ? depth : BLOCK;
      const pace = paces[axis]!;
      const at = start + n * pace;
      const cell = Math.min(counts[axis]! - 1, Math.max(0, Math.floor(at / size)));
      index = index * counts[axis]! + cell;
      if (pace > 1e-9) room = Math.min(room, ((cell + 1) * size - at) / pace);
      else if (pace < -1e-9) room = Math.min(room, (cell * size - at) / pace);
    }
    this.block = index;
    return n + 1 + Math.max(0, Math.floor(room));
  }

  private read(x: number, y: number, h: number): number {
    const { slices } = this.volume;
    let { k } = this;
    if (h > slices[k + 1]!.height || h < slices[k]!.height) {
      k += h < slices[k]!.height ? -1 : 1;
      if (k < 0 || k > slices.length - 2 || h > slices[k + 1]!.height || h < slices[k]!.height)
        k = sliceBelow(slices, h);
      this.k = k;
    }
    const below = slices[k]!;
    const above = slices[k + 1]!;
    const t = Math.min(1, Math.max(0, (h - below.height) / (above.height - below.height)));
    const lower = inSlice(below, this.columns, this.rows, x, y);
    const upper = inSlice(above, this.columns, this.rows, x, y);
    const value = lower + (upper - lower) * t;
    return Number.isNaN(value) ? (t < 0.5 ? lower : upper) : value;
  }

  /** The cosine between the eye and the slope of the values. */
  private facing(x: number, y: number, h: number, value: number): number {
    const { toColumn, toRow, layout } = this.volume;
    const { normal, gap } = layout;
    const alongRow = rise(this.read(x - 1, y, h), value, this.read(x + 1, y, h));
    const alongColumn = rise(this.read(x, y - 1, h), value, this.read(x, y + 1, h));
    const upwards = rise(this.read(x, y, h - gap), value, this.read(x, y, h + gap)) / gap;
    const gx = alongRow * toColumn[0] + alongColumn * toRow[0] + upwards * normal[0];
    const gy = alongRow * toColumn[1] + alongColumn * toRow[1] + upwards * normal[1];
    const gz = alongRow * toColumn[2] + alongColumn * toRow[2] + upwards * normal[2];
    const size = Math.sqrt(gx * gx + gy * gy + gz * gz);
    const { direction } = this;
    return size > 0 ? Math.abs(gx * direction[0] + gy * direction[1] + gz * direction[2]) / size : 0.8;
  }
}

const rise = (before: number, value: number, after: number): number =>
  (Number.isNaN(after) ? value : after) - (Number.isNaN(before) ? value : before);

/** Marks the blocks that hold a value which the table does not leave clear. */
export function openBlocks(blocks: Blocks, { min, max, shown }: TransferTable): Uint8Array {
  const perValue = (TABLE_SIZE - 1) / (max - min);
  const entryOf = (value: number): number =>
    Math.min(TABLE_SIZE - 1, Math.max(0, Math.round((value - min) * perValue)));
  const open = new Uint8Array(blocks.min.length);
  for (let i = 0; i < open.length; i++)
    open[i] = shown[entryOf(blocks.max[i]!) + 1]! > shown[entryOf(blocks.min[i]!)]! ? 1 : 0;
  return open;
}
