import { betweenWithCare, inSlice } from '../sample';
import type { Slice, Volume } from '../volume';

export const LONGEST_RUN = 64;
/** In voxels. Slices that are shifted by less count as lying straight above each other. */
const SLACK = 1e-3;

/**
 * Reads runs of evenly spaced points, which is most of a rendering's time. Points are a column, a row and a height,
 * as in `Slice`. Numbers pass through fields and arrays, since each fraction in a call would be allocated.
 */
export class Runs {
  /** The first point, and the way to the next. */
  x = 0.5;
  y = 0.5;
  h = 0.5;
  dx = 0.5;
  dy = 0.5;
  dh = 0.5;
  /** NaN where there is no value. */
  readonly values = new Float64Array(LONGEST_RUN);
  /** The slice below the last point read, where the search for the next begins. */
  k = 0;
  private readonly straight: boolean;
  /** The least and the greatest column, row and height that lie among the centres of the voxels. */
  private readonly inner: Float64Array;

  constructor(private readonly volume: Volume) {
    const { slices, layout } = volume;
    const { left, top, height } = slices[0]!;
    this.straight = slices.every(
      (one) => Math.abs(one.left - left) < SLACK && Math.abs(one.top - top) < SLACK,
    );
    const [right, bottom] = [left + layout.columns - 1, top + layout.rows - 1];
    this.inner = Float64Array.of(
      ...[left + 2 * SLACK, right - 2 * SLACK, top + 2 * SLACK, bottom - 2 * SLACK],
      ...[height, slices.at(-1)!.height],
    );
  }

  /** `unpadded` promises that no point touches padding. */
  read(count: number, unpadded: boolean): void {
    const { slices } = this.volume;
    const quickly = unpadded && this.straight && this.isInner(0) && this.isInner(count - 1);
    for (let done = 0; done < count;) {
      const h = this.h + done * this.dh;
      let { k } = this;
      while (k > 0 && h < slices[k]!.height) k--;
      while (k < slices.length - 2 && h > slices[k + 1]!.height) k++;
      this.k = k;
      if (quickly) done = this.readQuickly(slices[k]!, slices[k + 1]!, done, count);
      else this.readOne(slices[k]!, slices[k + 1]!, done++);
    }
  }

  private isInner(i: number): boolean {
    const { inner } = this;
    const x = this.x + i * this.dx;
    const y = this.y + i * this.dy;
    const h = this.h + i * this.dh;
    return x > inner[0]! && x < inner[1]! && y > inner[2]! && y < inner[3]! && h > inner[4]! && h < inner[5]!;
  }

  /** Reads on for as long as the points lie between the two slices. Returns where it stopped. */
  private readQuickly(below: Slice, above: Slice, from: number, count: number): number {
    const { values, dx, dy } = this;
    const columns = this.volume.layout.columns | 0;
    const { pixels: lower, slope: lowerSlope, intercept: lowerIntercept } = below;
    const { pixels: upper, slope: upperSlope, intercept: upperIntercept } = above;
    const perMm = 1 / (above.height - below.height);
    const dt = this.dh * perMm;
    let x = this.x + from * dx - below.left;
    let y = this.y + from * dy - below.top;
    let t = (this.h - below.height) * perMm + from * dt;
    const more = (dt > 0 ? 1 - t : t) / (Math.abs(dt) + 1e-12);
    const end = more >= count - from ? count : from + 1 + (more > 0 ? more | 0 : 0);
    for (let i = from; i < end; i++, x += dx, y += dy, t += dt) {
      const at = (Math.imul(y, columns) + (x | 0)) | 0;
      const under = (at + columns) | 0;
      const u = x - (x | 0);
      const v = y - (y | 0);
      const a = lower[at]! + (lower[at + 1]! - lower[at]!) * u;
      const b = lower[under]! + (lower[under + 1]! - lower[under]!) * u;
      const c = upper[at]! + (upper[at + 1]! - upper[at]!) * u;
      const d = upper[under]! + (upper[under + 1]! - upper[under]!) * u;
      const low = (a + (b - a) * v) * lowerSlope + lowerIntercept;
      values[i] = low + ((c + (d - c) * v) * upperSlope + upperIntercept - low) * t;
    }
    return end;
  }

  private readOne(below: Slice, above: Slice, i: number): void {
    const { layout } = this.volume;
    const x = this.x + i * this.dx;
    const y = this.y + i * this.dy;
    const t = Math.min(1, Math.max(0, (this.h + i * this.dh - below.height) / (above.height - below.height)));
    const lower = inSlice(below, layout.columns, layout.rows, x, y);
    const value = lower + (inSlice(above, layout.columns, layout.rows, x, y) - lower) * t;
    if (!Number.isNaN(value)) this.values[i] = value;
    else if (t < 0.5) this.values[i] = betweenWithCare(below, above, t, layout, x, y);
    else this.values[i] = betweenWithCare(above, below, 1 - t, layout, x, y);
  }
}
