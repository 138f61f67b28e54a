import { viewOf } from '../dicom/byte-source';
import type { DataSet, Element } from '../dicom/data-set';
import { PictureError } from './frame';

const RUNS = 64;
const RUN_SAMPLES = 1024;
/** A few flat levels can look smoother in either order. */
const LEAST_LEVELS = 16;
const CLEAR_MAJORITY = 0.8;

type WordOrder = 'low-first' | 'high-first' | 'unknown';

/** In the right order, neighbouring samples lie closer together than in the wrong one. */
function judgeOrder(dataSet: DataSet, element: Element): WordOrder {
  const signed = dataSet.number('PixelRepresentation') === 1;
  const join = (high: number, low: number): number => (signed ? (high << 16) | low : high * 0x10000 + low);
  const count = Math.floor(element.length / 4);
  const levels = new Set<number>();
  let [forLow, forHigh, matters] = [0, 0, false];
  const visit = (start: number): void => {
    const view = viewOf(
      dataSet.source.read(element.offset + start * 4, Math.min(RUN_SAMPLES, count - start) * 4),
    );
    for (let at = 0, lastLow = NaN, lastHigh = NaN; at < view.byteLength; at += 4) {
      const [first, second] = [view.getUint16(at), view.getUint16(at + 2)];
      const [low, high] = [join(second, first), join(first, second)];
      const lead = Math.abs(high - lastHigh) - Math.abs(low - lastLow);
      if (lead > 0) forLow++;
      if (lead < 0) forHigh++;
      if (levels.size < LEAST_LEVELS) levels.add(low);
      matters ||= first !== second;
      [lastLow, lastHigh] = [low, high];
    }
  };
  const step = Math.max(RUN_SAMPLES, Math.ceil(count / RUNS));
  for (let start = 0; start < count; start += step) visit(start);
  // A grid that is mostly empty must be read whole.
  if (levels.size < LEAST_LEVELS) for (let start = 0; start < count; start += RUN_SAMPLES) visit(start);

  if (!matters) return 'low-first';
  if (levels.size < LEAST_LEVELS || Math.max(forLow, forHigh) <= CLEAR_MAJORITY * (forLow + forHigh))
    return 'unknown';
  return forLow > forHigh ? 'low-first' : 'high-first';
}

const orders = new WeakMap<Element, WordOrder>();

/**
 * How many bytes at a time big endian reverses in uncompressed pixel data. By PS3.5 8.1.1 it is each word of OW,
 * whatever the size of a sample. Some writers reverse 32-bit samples whole, and only the values tell them apart.
 */
export function reversedBytes(dataSet: DataSet, element: Element, bitsAllocated: number): number {
  if (element.vr !== 'OW') return bitsAllocated / 8;
  if (element.littleEndian || bitsAllocated !== 32) return 2;
  const order = orders.get(element) ?? judgeOrder(dataSet, element);
  orders.set(element, order);
  if (order === 'unknown')
    throw new PictureError(
      'Its values cannot be known: writers differ on the order of 32-bit samples in big endian, and its pixels do not show which it has. Ask for it in little endian.',
    );
  return order === 'high-first' ? 4 : 2;
}
