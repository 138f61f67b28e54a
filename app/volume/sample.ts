import { dot, type Vector } from '../imaging/geometry';
import type { Slice, Volume } from './volume';

/** A slice that would weigh less than this is not read. */
const NEGLIGIBLE = 1e-4;

/** The last slice at or below a height, but never the topmost. */
export function sliceBelow(slices: readonly Slice[], height: number): number {
  let [low, high] = [0, slices.length - 2];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (slices[middle]!.height <= height) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Bilinear, out to the edge of the outer pixels. Padding is never mixed in: beside it, the nearest pixel counts. */
export function inSlice(slice: Slice, columns: number, rows: number, column: number, row: number): number {
  let x = column - slice.left;
  let y = row - slice.top;
  if (!(x >= 0 && y >= 0 && x < columns - 1 && y < rows - 1)) {
    if (!(x >= -0.5 && y >= -0.5 && x <= columns - 0.5 && y <= rows - 0.5)) return NaN;
    x = Math.min(Math.max(x, 0), columns - 1.000001);
    y = Math.min(Math.max(y, 0), rows - 1.000001);
  }
  const i = x | 0;
  const j = y | 0;
  const u = x - i;
  const v = y - j;
  const { pixels, paddingMin: min, paddingMax: max } = slice;
  const at = j * columns + i;
  const a = pixels[at]!;
  const b = pixels[at + 1]!;
  const c = pixels[at + columns]!;
  const d = pixels[at + columns + 1]!;
  if (
    min <= max &&
    ((a <= max && a >= min) || (b <= max && b >= min) || (c <= max && c >= min) || (d <= max && d >= min))
  ) {
    const nearest = v < 0.5 ? (u < 0.5 ? a : b) : u < 0.5 ? c : d;
    return nearest <= max && nearest >= min ? NaN : nearest * slice.slope + slice.intercept;
  }
  const upper = a + (b - a) * u;
  return (upper + (c + (d - c) * u - upper) * v) * slice.slope + slice.intercept;
}

/**
 * Fills `out` with the modality values at `start`, `start + step` and so on, and with NaN where there are none.
 * Each slice is read where it lies in the patient, which is all that a tilted gantry or uneven spacing needs.
 */
export function sampleLine(volume: Volume, start: Vector, step: Vector, out: Float32Array): void {
  const { slices, toColumn, toRow, floor, ceiling } = volume;
  const { columns, rows, normal } = volume.layout;
  const x0 = dot(start, toColumn);
  const y0 = dot(start, toRow);
  const h0 = dot(start, normal);
  const dx = dot(step, toColumn);
  const dy = dot(step, toRow);
  const dh = dot(step, normal);
  const last = slices.length - 2;
  let k = sliceBelow(slices, h0);
  let below = slices[k]!;
  let above = slices[k + 1]!;
  let perMm = 1 / (above.height - below.height);
  for (let i = 0; i < out.length; i++) {
    const h = h0 + i * dh;
    if (!(h >= floor && h <= ceiling)) {
      out[i] = NaN;
      continue;
    }
    if (h > above.height ? k < last : h < below.height && k > 0) {
      while (k < last && h > slices[k + 1]!.height) k++;
      while (k > 0 && h < slices[k]!.height) k--;
      below = slices[k]!;
      above = slices[k + 1]!;
      perMm = 1 / (above.height - below.height);
    }
    const t = (h - below.height) * perMm;
    const x = x0 + i * dx;
    const y = y0 + i * dy;
    let value = inSlice(t < 0.5 ? below : above, columns, rows, x, y);
    const weight = t < 0.5 ? t : 1 - t;
    if (weight > NEGLIGIBLE) {
      const other = inSlice(t < 0.5 ? above : below, columns, rows, x, y);
      if (!Number.isNaN(other)) value += (other - value) * weight;
    }
    out[i] = value;
  }
}

export function valueAt(volume: Volume, point: Vector): number {
  const out = new Float32Array(1);
  sampleLine(volume, point, [0, 0, 0], out);
  return out[0]!;
}
