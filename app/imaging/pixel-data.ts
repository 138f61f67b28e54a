import { concatBytes, viewOf, type ByteRange, type ByteSource } from '../dicom/byte-source';
import type { DataSet, Element } from '../dicom/data-set';
import { PictureError } from './frame';
import { declaredFrames, type PixelLayout } from './layout';
import { reversedBytes } from './word-order';

/** Reads part of a binary value as little endian. `word` is the size of the units that big endian reverses. */
export function readLittleEndian(
  source: ByteSource,
  element: Element,
  start: number,
  length: number,
  word: number,
): Uint8Array {
  if (element.littleEndian || word === 1) return source.read(element.offset + start, length);
  const from = start - (start % word);
  const to = Math.min(Math.ceil((start + length) / word) * word, element.length);
  const bytes = source.read(element.offset + from, to - from);
  return bytes.map((_, i) => bytes[i ^ (word - 1)] ?? 0).subarray(start - from, start - from + length);
}

/** A run of bits, moved so that it starts at the lowest bit of its first byte. */
export function readBits(
  source: ByteSource,
  element: Element,
  firstBit: number,
  count: number,
): Uint8Array<ArrayBuffer> {
  const [start, shift] = [Math.floor(firstBit / 8), firstBit % 8];
  const word = element.vr === 'OW' ? 2 : 1;
  const bytes = readLittleEndian(source, element, start, Math.ceil((shift + count) / 8), word);
  const bits = new Uint8Array(Math.ceil(count / 8));
  for (let i = 0; i < bits.length; i++) bits[i] = (bytes[i]! | ((bytes[i + 1] ?? 0) << 8)) >> shift;
  return bits;
}

/** Whether two pixels share one pair of chroma samples (PS3.3 C.7.6.3.1.2). Decompressors leave the label behind. */
export function isSubsampled(dataSet: DataSet, element: Element, layout: PixelLayout): boolean {
  const fullBytes = (layout.columns * layout.rows * 3 * layout.bitsAllocated) / 8;
  return layout.photometric.endsWith('_422') && element.length < fullBytes * declaredFrames(dataSet);
}

/** The bytes of one uncompressed frame, little endian. */
export function readNativeFrame(
  dataSet: DataSet,
  element: Element,
  layout: PixelLayout,
  index: number,
): Uint8Array {
  const { columns, rows, bitsAllocated } = layout;
  const samples = isSubsampled(dataSet, element, layout) ? 2 : layout.samples;
  const bits = columns * rows * samples * bitsAllocated;
  const needed = Math.ceil(((index + 1) * bits) / 8);
  if (needed > element.length)
    throw new PictureError(
      `Its pixel data is incomplete: frame ${index + 1} needs ${needed} bytes, and there are ${element.length}.`,
    );
  if (bitsAllocated % 8 !== 0) return readBits(dataSet.source, element, index * bits, bits);
  const word = reversedBytes(dataSet, element, bitsAllocated);
  return readLittleEndian(dataSet.source, element, (index * bits) / 8, bits / 8, word);
}

/** How a JPEG or JPEG-LS, JPEG 2000, JPEG XL, or boxed stream opens. */
const STREAM_STARTS = [
  [0xff, 0xd8, 0xff],
  [0xff, 0x4f, 0xff, 0x51],
  [0xff, 0x0a],
  [0, 0, 0, 0x0c, 0x6a, 0x50],
  [0, 0, 0, 0x0c, 0x4a, 0x58],
];

function startsByTable(source: ByteSource, table: ByteRange, fragments: ByteRange[]): number[] {
  const view = viewOf(source.read(table.offset, table.length));
  const byOffset = new Map(fragments.map(({ offset }, i) => [offset - fragments[0]!.offset, i]));
  const starts = Array.from(
    { length: table.length >> 2 },
    (_, i) => byOffset.get(view.getUint32(i * 4, true)) ?? -1,
  );
  return starts[0] === 0 && starts.every((start, i) => i === 0 || start > starts[i - 1]!) ? starts : [];
}

function startsByMarker(source: ByteSource, fragments: ByteRange[]): number[] {
  const headOf = ({ offset, length }: ByteRange): Uint8Array => source.read(offset, Math.min(length, 6));
  const opens = (head: Uint8Array, marker: number[]): boolean => marker.every((byte, i) => head[i] === byte);
  const marker = STREAM_STARTS.find((start) => opens(headOf(fragments[0]!), start));
  return fragments.flatMap((fragment, i) => (!marker || opens(headOf(fragment), marker) ? [i] : []));
}

/** PS3.5 A.4: a frame may span fragments, and the offset table may be empty or wrong. */
function groupFragments(dataSet: DataSet, element: Element): ByteRange[][] {
  const [table, ...rest] = element.fragments ?? [];
  const fragments = rest.filter(({ length }) => length > 0);
  if (!table || fragments.length === 0) return [];
  const count = declaredFrames(dataSet);
  if (count === 1) return [fragments];
  if (count === fragments.length) return fragments.map((fragment) => [fragment]);
  const listed = startsByTable(dataSet.source, table, fragments);
  const starts = listed.length === count ? listed : startsByMarker(dataSet.source, fragments);
  return starts.map((start, i) => fragments.slice(start, starts[i + 1]));
}

const grouped = new WeakMap<Element, ByteRange[][]>();

/** The compressed stream of one frame. */
export function readEncapsulatedFrame(dataSet: DataSet, element: Element, index: number): Uint8Array {
  const frames = grouped.get(element) ?? groupFragments(dataSet, element);
  grouped.set(element, frames);
  const parts = frames[index]?.map(({ offset, length }) => dataSet.source.read(offset, length));
  if (!parts)
    throw new PictureError(
      `Its pixel data is incomplete: it holds ${frames.length} of ${declaredFrames(dataSet)} frames.`,
    );
  return parts.length === 1 ? parts[0]! : concatBytes(parts);
}
