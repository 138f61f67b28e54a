import { dot, type Vector } from '../../imaging/geometry';
import { betweenWithCare, inSlice, sliceBelow } from '../sample';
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

/** From a fraction of the way across a block to the side that a ray leaves by. */
const stepsOut = (fraction: number, stride: number): number => ((stride > 0 ? 1 : 0) - fraction) * stride;

/** Parallel rays through a volume, in steps of one length. Points are a column, a row and a height, as in `Slice`. */
export class Rays {
  /** Of the last ray that `composite` followed: red, green and blue from 0 to 255. */
  readonly colour = new Float32Array(3);
  private readonly axes: Vector[];
  /** One step along each of `axes`, and the bounds on it. */
  private readonly paces: number[];
  private readonly lows: number[];
  private readonly highs: number[];
  /** The steps that cross a whole block along each of its sides, signed. */
  private readonly strides: number[];
  private readonly columns: number;
  private readonly rows: number;
  private x = 0.5;
  private y = 0.5;
  private h = 0.5;
  private value = 0.5;
  private block = 0;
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
    this.strides = [BLOCK, BLOCK, blocks?.depth ?? 1].map((side, i) => side / (this.paces[i]! || 1e-12));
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
    this.first = Math.ceil(from) | 0;
    this.last = Math.floor(to) | 0;
    this.k = sliceBelow(this.volume.slices, this.h + this.first * this.paces[2]!);
    return this.first <= this.last;
  }

  /** The greatest value along the ray, or NaN. */
  maximum(): number {
    const { blocks } = this;
    let best = -Infinity;
    for (let n = this.first; n <= this.last;) {
      const end = this.blockEnd(n);
      if (blocks && blocks.max[this.block]! <= best) n = end;
      for (; n < end; n++) {
        this.read(n);
        if (this.value > best) best = this.value;
      }
    }
    return best === -Infinity ? NaN : best;
  }

  /** Front to back over black, lit from the eye. `open` marks the blocks in which anything shows. */
  composite({ min, max, entries }: TransferTable, open: Uint8Array | undefined): void {
    const perValue = (TABLE_SIZE - 1) / (max - min);
    let red = 0;
    let green = 0;
    let blue = 0;
    let clear = 1;
    let facing = 0.8;
    let faced = this.first - 3;
    for (let n = this.first; n <= this.last && clear > SPENT;) {
      const end = this.blockEnd(n);
      if (open && open[this.block] === 0) n = end;
      for (; n < end && clear > SPENT; n++) {
        this.read(n);
        const { value } = this;
        if (Number.isNaN(value)) continue;
        const at =
          value <= min ? 0 : value >= max ? 4 * (TABLE_SIZE - 1) : 4 * (((value - min) * perValue + 0.5) | 0);
        const weight = entries[at + 3]! * clear;
        if (weight === 0) continue;
        // A face that cropping or the edge of the scan has cut is flat, whatever the values under it do.
        if (n === this.first) facing = 0.8;
        // The slope changes little within a voxel, and finding it is most of the work.
        else if (weight > 0.1 || (weight > 0.002 && n - faced > 2)) {
          facing = this.facing(n);
          faced = n;
        }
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

  /** The first step past the block that holds step `n`. It leaves that block's index in `block`. */
  private blockEnd(n: number): number {
    const { blocks, paces, strides } = this;
    if (!blocks) return this.last + 1;
    const { counts } = blocks;
    const x = (this.x + n * paces[0]! - blocks.left) / BLOCK;
    const y = (this.y + n * paces[1]! - blocks.top) / BLOCK;
    const h = (this.h + n * paces[2]! - this.volume.floor) / blocks.depth;
    const i = Math.min(counts[0] - 1, x | 0);
    const j = Math.min(counts[1] - 1, y | 0);
    const k = Math.min(counts[2] - 1, h | 0);
    this.block = (k * counts[1] + j) * counts[0] + i;
    let room = this.last - n;
    const alongRow = stepsOut(x - i, strides[0]!);
    const alongColumn = stepsOut(y - j, strides[1]!);
    const upwards = stepsOut(h - k, strides[2]!);
    if (alongRow < room) room = alongRow | 0;
    if (alongColumn < room) room = alongColumn | 0;
    if (upwards < room) room = upwards | 0;
    return n + 1 + (room > 0 ? room : 0);
  }

  /**
   * Leaves in `value` the value at step `n`, or so many voxels beside it. Whole numbers in and nothing out spare
   * the engine an allocation for each.
   */
  private read(n: number, across = 0, down = 0, up = 0): void {
    const { paces, columns, rows } = this;
    const { slices, layout } = this.volume;
    const x = this.x + n * paces[0]! + across;
    const y = this.y + n * paces[1]! + down;
    const h = this.h + n * paces[2]! + up * layout.gap;
    let { k } = this;
    while (k > 0 && h < slices[k]!.height) k--;
    while (k < slices.length - 2 && h > slices[k + 1]!.height) k++;
    this.k = k;
    const below = slices[k]!;
    const above = slices[k + 1]!;
    const t = Math.min(1, Math.max(0, (h - below.height) / (above.height - below.height)));
    const lower = inSlice(below, columns, rows, x, y);
    this.value = lower + (inSlice(above, columns, rows, x, y) - lower) * t;
    if (Number.isNaN(this.value))
      this.value =
        t < 0.5
          ? betweenWithCare(below, above, t, layout, x, y)
          : betweenWithCare(above, below, 1 - t, layout, x, y);
  }

  /** The difference between the values a voxel to either side. Where there is none, `own` stands in. */
  private rise(n: number, across: number, down: number, up: number, own: number): number {
    this.read(n, across, down, up);
    const after = Number.isNaN(this.value) ? own : this.value;
    this.read(n, 0 - across, 0 - down, 0 - up);
    return after - (Number.isNaN(this.value) ? own : this.value);
  }

  /** The cosine between the eye and the slope of the values. */
  private facing(n: number): number {
    const { toColumn, toRow, layout } = this.volume;
    const { normal, gap } = layout;
    const { value } = this;
    const alongRow = this.rise(n, 1, 0, 0, value);
    const alongColumn = this.rise(n, 0, 1, 0, value);
    const upwards = this.rise(n, 0, 0, 1, value) / gap;
    const gx = alongRow * toColumn[0] + alongColumn * toRow[0] + upwards * normal[0];
    const gy = alongRow * toColumn[1] + alongColumn * toRow[1] + upwards * normal[1];
    const gz = alongRow * toColumn[2] + alongColumn * toRow[2] + upwards * normal[2];
    const size = Math.sqrt(gx * gx + gy * gy + gz * gz);
    const { direction } = this;
    return size > 0 ? Math.abs(gx * direction[0] + gy * direction[1] + gz * direction[2]) / size : 0.8;
  }
}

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
