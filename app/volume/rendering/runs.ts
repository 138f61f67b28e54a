import { betweenWithCare } from '../sample';
import type { Slice, Volume } from '../volume';

export const LONGEST_RUN = 64;

const touchesPadding = (
  { paddingMin, paddingMax }: Slice,
  a: number,
  b: number,
  c: number,
  d: number,
): boolean =>
  (a <= paddingMax || b <= paddingMax || c <= paddingMax || d <= paddingMax) &&
  (a >= paddingMin || b >= paddingMin || c >= paddingMin || d >= paddingMin);

/**
 * Reads runs of evenly spaced points, which is nearly all of a rendering's time. Points are a column, a row and a
 * height, as in `Slice`. Numbers pass through fields and arrays, since each fraction in a call would be allocated.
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

  constructor(private readonly volume: Volume) {}

  read(count: number): void {
    const { slices } = this.volume;
    for (let done = 0; done < count;) {
      const h = this.h + done * this.dh;
      let { k } = this;
      while (k > 0 && h < slices[k]!.height) k--;
      while (k < slices.length - 2 && h > slices[k + 1]!.height) k++;
      this.k = k;
      done = this.readBetween(slices[k]!, slices[k + 1]!, done, count);
    }
  }

  /** Reads at least one point, and on for as long as they lie between the two slices. Returns where it stopped. */
  private readBetween(below: Slice, above: Slice, from: number, count: number): number {
    const { values, dx, dy } = this;
    const columns = this.volume.layout.columns | 0;
    const right = columns - 1;
    const bottom = (this.volume.layout.rows | 0) - 1;
    const lower = below.pixels;
    const upper = above.pixels;
    const padded = below.padded || above.padded;
    const perMm = 1 / (above.height - below.height);
    const dt = this.dh * perMm;
    const shiftX = below.left - above.left;
    const shiftY = below.top - above.top;
    const aligned = shiftX === 0 && shiftY === 0;
    let x = this.x + from * dx - below.left;
    let y = this.y + from * dy - below.top;
    let t = (this.h - below.height) * perMm + from * dt;
    let i = from;
    do {
      let value = NaN;
      if (x >= 0 && y >= 0 && x < right && y < bottom && t >= 0 && t <= 1) {
        let at = ((y | 0) * columns + (x | 0)) | 0;
        let u = x - (x | 0);
        let v = y - (y | 0);
        const a = lower[at]!;
        const b = lower[at + 1]!;
        const c = lower[at + columns]!;
        const d = lower[at + columns + 1]!;
        const near = a + (b - a) * u;
        const low = (near + (c + (d - c) * u - near) * v) * below.slope + below.intercept;
        if (!aligned) {
          const x1 = x + shiftX;
          const y1 = y + shiftY;
          at = x1 >= 0 && y1 >= 0 && x1 < right && y1 < bottom ? ((y1 | 0) * columns + (x1 | 0)) | 0 : -1;
          u = x1 - (x1 | 0);
          v = y1 - (y1 | 0);
        }
        if (at >= 0) {
          const e = upper[at]!;
          const f = upper[at + 1]!;
          const g = upper[at + columns]!;
          const j = upper[at + columns + 1]!;
          const far = e + (f - e) * u;
          if (!(padded && (touchesPadding(below, a, b, c, d) || touchesPadding(above, e, f, g, j))))
            value = low + ((far + (g + (j - g) * u - far) * v) * above.slope + above.intercept - low) * t;
        }
      }
      values[i] = value;
      if (value !== value) this.readWithCare(below, above, i);
      x += dx;
      y += dy;
      t += dt;
    } while (++i < count && t >= 0 && t <= 1);
    return i;
  }

  private readWithCare(below: Slice, above: Slice, i: number): void {
    const { layout } = this.volume;
    const x = this.x + i * this.dx;
    const y = this.y + i * this.dy;
    const t = Math.min(1, Math.max(0, (this.h + i * this.dh - below.height) / (above.height - below.height)));
    this.values[i] =
      t < 0.5
        ? betweenWithCare(below, above, t, layout, x, y)
        : betweenWithCare(above, below, 1 - t, layout, x, y);
  }
}
