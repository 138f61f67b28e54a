import type { Range, StoredValues } from './frame';
import type { PixelLayout } from './layout';

const NO_PADDING: Range = { min: 1, max: 0 };

/** Takes over the bytes' buffer when they fill it, and copies them otherwise. */
export function ownBuffer(bytes: Uint8Array): ArrayBuffer {
  const whole = bytes.byteLength === bytes.buffer.byteLength && bytes.buffer instanceof ArrayBuffer;
  return whole ? (bytes.buffer as ArrayBuffer) : new Uint8Array(bytes).buffer;
}

/** Little-endian pixel cells as an array, spare bits and all. */
export function unpack(bytes: Uint8Array, layout: PixelLayout): StoredValues {
  const { bitsAllocated, signed, float } = layout;
  const count = layout.columns * layout.rows * layout.samples;
  if (bitsAllocated === 1) {
    const values = new Uint8Array(count);
    for (let i = 0; i < count; i++) values[i] = (bytes[i >> 3]! >> (i & 7)) & 1;
    return values;
  }
  if (bitsAllocated === 12) {
    const values = signed ? new Int16Array(count) : new Uint16Array(count);
    for (let i = 0; i < count; i++) {
      const at = i + (i >> 1);
      values[i] = ((bytes[at]! | (bytes[at + 1]! << 8)) >> ((i & 1) * 4)) & 0xfff;
    }
    return values;
  }
  const buffer = bytes.byteLength === bytes.buffer.byteLength ? bytes.buffer : ownBuffer(bytes);
  if (float) return bitsAllocated === 32 ? new Float32Array(buffer) : new Float64Array(buffer);
  if (bitsAllocated === 8) return signed ? new Int8Array(buffer) : new Uint8Array(buffer);
  if (bitsAllocated === 16) return signed ? new Int16Array(buffer) : new Uint16Array(buffer);
  return signed ? new Int32Array(buffer) : new Uint32Array(buffer);
}

const SIGN_BITS = 0x80008000 | 0;
const BLOCK_WORDS = 16;

/**
 * The first block at or after `start` that may hold a word outside `min` to `max`. It tests two words at once:
 * subtracting a bound that a word lies beyond sets the top bit of that word's half.
 */
function skipWithin(pairs: Int32Array, start: number, bias: number, min: number, max: number): number {
  const flip = bias | (bias << 16);
  const low = min | (min << 16);
  const high = max | (max << 16);
  const last = pairs.length - BLOCK_WORDS / 2;
  let i = start >> 1;
  for (; i <= last; i += BLOCK_WORDS / 2) {
    let outside = 0;
    for (let j = 0; j < BLOCK_WORDS / 2; j += 4) {
      const a = pairs[i + j]! ^ flip;
      const b = pairs[i + j + 1]! ^ flip;
      const c = pairs[i + j + 2]! ^ flip;
      const d = pairs[i + j + 3]! ^ flip;
      outside |= (a - low) | (high - a) | (b - low) | (high - b);
      outside |= (c - low) | (high - c) | (d - low) | (high - d);
    }
    if (outside & SIGN_BITS) break;
  }
  return i * 2;
}

/** Nearly all pixels take this loop, which stays fast because it sees one kind of array. */
function rangeOfWords(words: Uint16Array, bias: number, padding: Range): Range {
  const pairs = new Int32Array(words.buffer, 0, words.length >> 1);
  const from = (padding.min + bias) | 0;
  const to = (padding.max + bias) | 0;
  let min = 0x10000;
  let max = -1;
  for (let i = 0; i < words.length;) {
    if (min <= max) i = skipWithin(pairs, i, bias, min, max);
    for (const end = Math.min(i + BLOCK_WORDS, words.length); i < end; i++) {
      const value = words[i]! ^ bias;
      if (value >= from && value <= to) continue;
      if (value < min) min = value;
      if (value > max) max = value;
    }
  }
  return { min: min - bias, max: max - bias };
}

function rangeOfBytes(bytes: Uint8Array): Range {
  let min = 255;
  let max = 0;
  for (let i = 0; i < bytes.length && max - min < 255; i++) {
    const value = bytes[i]!;
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return { min, max };
}

function rangeOfAny(values: StoredValues, padding: Range): Range {
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < values.length; i++) {
    const value = values[i]!;
    if (!Number.isFinite(value) || (value >= padding.min && value <= padding.max)) continue;
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return { min, max };
}

/** Of the finite values that are not padding, or of all if there are no others. */
export function rangeOf(values: StoredValues, padding?: Range): Range {
  const range =
    values.BYTES_PER_ELEMENT === 2
      ? rangeOfWords(
          new Uint16Array(values.buffer),
          values instanceof Int16Array ? 0x8000 : 0,
          padding ?? NO_PADDING,
        )
      : values instanceof Uint8Array && !padding
        ? rangeOfBytes(values)
        : rangeOfAny(values, padding ?? NO_PADDING);
  if (range.min <= range.max) return range;
  return padding ? rangeOf(values) : { min: 0, max: 0 };
}

/** Masks and sign-extends in place, and gives the range. Most frames turn out to need no masking. */
export function maskToStored(values: StoredValues, layout: PixelLayout, padding?: Range): Range {
  const { bitsStored, highBit, signed, float } = layout;
  if (float || bitsStored === values.BYTES_PER_ELEMENT * 8) return rangeOf(values, padding);
  if (highBit === bitsStored - 1) {
    const lowest = signed ? -(2 ** highBit) : 0;
    const fits = ({ min, max }: Range): boolean => min >= lowest && max < lowest + 2 ** bitsStored;
    const range = rangeOf(values, padding);
    if (fits(range) && (!padding || fits(padding))) return range;
  }
  const [up, down] = [31 - highBit, 32 - bitsStored];
  if (signed) for (let i = 0; i < values.length; i++) values[i] = (values[i]! << up) >> down;
  else for (let i = 0; i < values.length; i++) values[i] = (values[i]! << up) >>> down;
  return rangeOf(values, padding);
}

export function copyToShared<Values extends StoredValues>(values: Values): Values {
  const Values = values.constructor as new (buffer: SharedArrayBuffer) => Values;
  const copy = new Values(new SharedArrayBuffer(values.byteLength));
  copy.set(values);
  return copy;
}

/** The values in memory that workers can read without a copy. */
export const shared = (values: StoredValues): StoredValues =>
  values.buffer instanceof SharedArrayBuffer ? values : copyToShared(values);

const COUNTED_TOGETHER = 16 * 2 ** 20;
const counterweights = new WeakMap<ArrayBufferLike, ArrayBuffer>();
let uncounted = 0;

/**
 * The collector does not count shared memory, so values that will soon be garbage get a plain buffer, never touched,
 * that it does. Counting them from the start would cost a quarter of a series' loading in fruitless collections.
 */
export function letGo({ buffer }: StoredValues): void {
  uncounted += buffer.byteLength;
  if (uncounted < COUNTED_TOGETHER) return;
  counterweights.set(buffer, new ArrayBuffer(uncounted));
  uncounted = 0;
}
