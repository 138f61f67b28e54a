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

/** Beside the edge, the outer pixels count. Padding is never mixed in: beside it, the nearest pixel does. */
function withCare(slice: Slice, columns: number, rows: number, column: number, row: number): number {
  const x = column - slice.left;
  const y = row - slice.top;
  if (!(x >= -0.5 && y >= -0.5 && x <= columns - 0.5 && y <= rows - 0.5)) return NaN;
  const u = Math.min(Math.max(x, 0), columns - 1.000001);
  const v = Math.min(Math.max(y, 0), rows - 1.000001);
  const value = inSlice(slice, columns, rows, u + slice.left + 1e-9, v + slice.top + 1e-9);
  if (!Number.isNaN(value)) return value;
  const nearest = slice.pixels[Math.round(v) * columns + Math.round(u)]!;
  return nearest <= slice.paddingMax && nearest >= slice.paddingMin
    ? NaN
    : nearest * slice.slope + slice.intercept;
}

const spansPadding = (
  { paddingMin, paddingMax }: Slice,
  a: number,
  b: number,
  c: number,
  d: number,
): boolean => Math.min(a, b, c, d) <= paddingMax && Math.max(a, b, c, d) >= paddingMin;

/** Bilinear, or NaN near an edge or padding. It is kept short enough for the compiler to inline. */
export function inSlice(slice: Slice, columns: number, rows: number, column: number, row: number): number {
  const x = column - slice.left;
  const y = row - slice.top;
  if (!(x >= 0 && y >= 0 && x < columns - 1 && y < rows - 1)) return NaN;
  const { pixels } = slice;
  const at = (y | 0) * columns + (x | 0);
  const a = pixels[at]!;
  const b = pixels[at + 1]!;
  const c = pixels[at + columns]!;
  const d = pixels[at + columns + 1]!;
  if (slice.padded && spansPadding(slice, a, b, c, d)) return NaN;
  const u = x - (x | 0);
  const upper = a + (b - a) * u;
  return (upper + (c + (d - c) * u - upper) * (y - (y | 0))) * slice.slope + slice.intercept;
}

/** For where `inSlice` gives no answer. There is a value if the nearer slice has one. */
export function betweenWithCare(
  near: Slice,
  far: Slice,
  weight: number,
  { columns, rows }: Volume['layout'],
  column: number,
  row: number,
): number {
  const value = withCare(near, columns, rows, column, row);
  const other = weight > NEGLIGIBLE && !Number.isNaN(value) ? withCare(far, columns, rows, column, row) : NaN;
  return Number.isNaN(other) ? value : value + (other - value) * weight;
}

const isWhole = (value: number, slack: number): boolean => Math.abs(value - Math.round(value)) < slack;

/** Copies a line that runs through the centres of a slice's pixels, as most do. False if it does not. */
function copyLine(
  slice: Slice,
  { columns, rows }: Volume['layout'],
  line: readonly number[],
  out: Float32Array,
): boolean {
  const [x0, y0] = [line[0]! - slice.left, line[1]! - slice.top];
  const slack = 1e-3 / out.length;
  if (!isWhole(x0, 1e-3) || !isWhole(y0, 1e-3) || !isWhole(line[2]!, slack) || !isWhole(line[3]!, slack))
    return false;
  const { pixels, slope, intercept, paddingMin, paddingMax } = slice;
  const dx = Math.round(line[2]!) | 0;
  const dy = Math.round(line[3]!) | 0;
  for (let i = 0, x = Math.round(x0) | 0, y = Math.round(y0) | 0; i < out.length; i++, x += dx, y += dy) {
    if (x < 0 || y < 0 || x >= columns || y >= rows) {
      out[i] = NaN;
      continue;
    }
    const stored = pixels[y * columns + x]!;
    out[i] = stored <= paddingMax && stored >= paddingMin ? NaN : stored * slope + intercept;
  }
  return true;
}

let spare = new Float32Array(0);

/** The same between two slices, at the fraction `t` of the way up. */
function copyBetween(
  below: Slice,
  above: Slice,
  t: number,
  layout: Volume['layout'],
  line: readonly number[],
  out: Float32Array,
): boolean {
  const [near, far, weight] = t < 0.5 ? [below, above, t] : [above, below, 1 - t];
  if (!copyLine(near, layout, line, out)) return false;
  if (weight <= NEGLIGIBLE) return true;
  if (spare.length !== out.length) spare = new Float32Array(out.length);
  const others = spare;
  if (!copyLine(far, layout, line, others)) return false;
  for (let i = 0; i < out.length; i++) {
    const rise = others[i]! - out[i]!;
    if (!Number.isNaN(rise)) out[i]! += rise * weight;
  }
  return true;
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
  const level = Math.abs(dh) * out.length < 1e-4 && h0 >= floor && h0 <= ceiling;
  if (level && copyBetween(below, above, (h0 - below.height) * perMm, volume.layout, [x0, y0, dx, dy], out))
    return;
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
    const near = t < 0.5 ? below : above;
    const far = t < 0.5 ? above : below;
    const weight = t < 0.5 ? t : 1 - t;
    let value = inSlice(near, columns, rows, x, y);
    if (weight > NEGLIGIBLE) value += (inSlice(far, columns, rows, x, y) - value) * weight;
    if (
      Number.isNaN(value) &&
      Math.abs(x - near.left - columns / 2) < columns / 2 + 1 &&
      Math.abs(y - near.top - rows / 2) < rows / 2 + 1
    )
      value = betweenWithCare(near, far, weight, volume.layout, x, y);
    out[i] = value;
  }
}
