import type { ByteRange, ByteSource } from './byte-source';
import type { DataSet, Element } from './data-set';
import { groupOf, isPrivate, standardVr, tagOf, type Tag } from './dictionary';
import { ITEM, ITEM_END, SEQUENCE_END, UNDEFINED_LENGTH } from './parse-data-set';
import type { Encoding } from './transfer-syntaxes';
import { binaryFormats, textVrs, vrFromCode, type Vr } from './vr';
import { encodeElement, encodeHeader, encodeMarker } from './write-data-set';

/** A stretch of the source, in which each run of `word` bytes is to be reversed. */
export interface Copy extends ByteRange {
  word: number;
}

/** A whole element that is made while it is sent. Its length is NaN where that is not known beforehand. */
export interface Streamed {
  length: number;
  chunks: AsyncIterable<Uint8Array>;
}

export type Part = Uint8Array | Copy | Streamed;

/** Elements that replace, or join, those of a data set at any depth. An empty list removes one. */
export type Substitutes = ReadonlyMap<DataSet, ReadonlyMap<Tag, Part[]>>;

const IMPLICIT: Encoding = { explicitVr: false, littleEndian: true };
const PIXEL_DATA = tagOf('PixelData');
const WAVEFORM_GROUP = 0x5400;
/** A multiple of every word size. */
const CHUNK = 2 ** 18;

const lengthOf = (parts: readonly Part[]): number => parts.reduce((sum, part) => sum + part.length, 0);
const copy = ({ offset, length }: ByteRange, word = 1): Copy => ({ offset, length, word });

function declaredVr({ source, encoding }: DataSet, { start }: Element): Vr | undefined {
  if (!encoding.explicitVr) return undefined;
  const code = source.read(start + 4, 2);
  return vrFromCode((code[0]! << 8) | code[1]!);
}

function nearest(
  dataSet: DataSet | undefined,
  key: 'PixelRepresentation' | 'WaveformBitsAllocated',
): number | undefined {
  return dataSet && (dataSet.number(key) ?? nearest(dataSet.parent, key));
}

/** PS3.5 A.1, 8.2 and 8.3 settle the VRs that the dictionary leaves open. */
function impliedVr(dataSet: DataSet, { tag, vr }: Element): Vr {
  if (standardVr(tag) === 'XS') return nearest(dataSet, 'PixelRepresentation') === 1 ? 'SS' : 'US';
  if (tag === PIXEL_DATA) return (dataSet.number('BitsAllocated') ?? 16) <= 8 ? 'OB' : 'OW';
  if (groupOf(tag) === WAVEFORM_GROUP && vr === 'OW' && nearest(dataSet, 'WaveformBitsAllocated') === 8)
    return 'OB';
  return vr;
}

function recodeValue(dataSet: DataSet, element: Element, given: Vr, encoding: Encoding): Part[] {
  const { tag, length } = element;
  const mislabelled = tag === PIXEL_DATA && given === 'OB' && (dataSet.number('BitsAllocated') ?? 8) > 8;
  const vr = mislabelled ? 'OW' : given;
  const padding = length % 2 === 0 ? [] : [Uint8Array.of(textVrs.has(vr) && vr !== 'UI' ? 0x20 : 0)];
  const header = encodeHeader(tag, vr, length + padding.length, encoding);
  // PS3.5 6.2.2: UN is little endian in every syntax, and an over-long value becomes UN.
  const littleEndian = encoding.littleEndian || vrFromCode((header[4]! << 8) | header[5]!) === 'UN';
  const word = vr === 'AT' ? 2 : (binaryFormats[vr]?.size ?? 1);
  return [header, copy(element, littleEndian === element.littleEndian ? 1 : word), ...padding];
}

function recodeFragments({ tag, fragments = [], ...range }: Element, encoding: Encoding): Part[] {
  const { explicitVr, littleEndian } = encoding;
  // Only a maker's own element can be here, and an implicit reader would take it for a sequence.
  if (!explicitVr) return [encodeMarker(tag, range.length, true), copy(range)];
  const padded = fragments.some(({ length }) => length % 2 === 1);
  return [
    encodeHeader(tag, 'OB', UNDEFINED_LENGTH, encoding),
    ...fragments.flatMap((fragment, i): Part[] => {
      // Padding would falsify the offset table.
      if (padded && i === 0) return [encodeMarker(ITEM, 0, littleEndian)];
      const padding = new Uint8Array(fragment.length % 2);
      return [encodeMarker(ITEM, fragment.length + padding.length, littleEndian), copy(fragment), padding];
    }),
    encodeMarker(SEQUENCE_END, 0, littleEndian),
  ];
}

function recodeElement(
  dataSet: DataSet,
  element: Element,
  encoding: Encoding,
  substitutes: Substitutes,
): Part[] {
  const { tag, items, offset, length, end } = element;
  if (element.fragments) return recodeFragments(element, encoding);
  const declared = declaredVr(dataSet, element);
  // What is declared a sequence and holds no items would stop another reader.
  const given = declared === 'SQ' ? 'UN' : (declared ?? impliedVr(dataSet, element));
  if (!items) return recodeValue(dataSet, element, given, encoding);

  const delimited = end > offset + length;
  const known = standardVr(tag) === 'SQ';
  // A value that only looks like a sequence is not ours to interpret.
  if (!delimited && !known && declared !== 'SQ') return recodeValue(dataSet, element, 'UN', encoding);
  // An implicit reader can tell a private sequence only by its undefined length.
  const open = delimited || (isPrivate(tag) && !encoding.explicitVr);
  const vr = declared === 'UN' && !known && encoding.littleEndian ? 'UN' : 'SQ';
  const inner = vr === 'UN' ? IMPLICIT : encoding;
  const marker = (kind: Tag, size = 0): Uint8Array => encodeMarker(kind, size, inner.littleEndian);
  const content = items.flatMap((item) => {
    const parts = recodeDataSet(item, inner, substitutes);
    return open
      ? [marker(ITEM, UNDEFINED_LENGTH), ...parts, marker(ITEM_END)]
      : [marker(ITEM, lengthOf(parts)), ...parts];
  });
  return open
    ? [encodeHeader(tag, vr, UNDEFINED_LENGTH, encoding), ...content, marker(SEQUENCE_END)]
    : [encodeHeader(tag, vr, lengthOf(content), encoding), ...content];
}

/**
 * Lays out a data set in another encoding. Values are copied, never decoded: only binary numbers change, in
 * their byte order. Lengths are worked out afresh, and a value of odd length is padded.
 */
export function recodeDataSet(
  dataSet: DataSet,
  encoding: Encoding,
  substitutes: Substitutes = new Map(),
): Part[] {
  const own = substitutes.get(dataSet) ?? new Map<Tag, Part[]>();
  const entries = dataSet.elements
    .filter(({ tag }) => !own.has(tag))
    .map((element) => ({ tag: element.tag, parts: recodeElement(dataSet, element, encoding, substitutes) }));
  for (const [tag, parts] of own) {
    const next = entries.findIndex((entry) => entry.tag > tag);
    entries.splice(next < 0 ? entries.length : next, 0, { tag, parts });
  }

  const groupLengths = new Map<number, number>();
  for (const { tag, parts } of entries)
    if (tag & 0xffff) groupLengths.set(groupOf(tag), (groupLengths.get(groupOf(tag)) ?? 0) + lengthOf(parts));
  return entries.flatMap(({ tag, parts }) => {
    if (tag & 0xffff) return parts;
    // Group lengths are optional (PS3.5 7.2), so one that cannot be stated is left out.
    const length = groupLengths.get(groupOf(tag)) ?? 0;
    return length < UNDEFINED_LENGTH ? [encodeElement(tag, length, encoding, '')] : [];
  });
}

/** A copy with each whole word reversed. */
export function reverseWords(bytes: Uint8Array, word: number): Uint8Array {
  const reversed = new Uint8Array(bytes);
  const whole = bytes.length - (bytes.length % word);
  for (let i = 0; i < whole; i++) reversed[i] = bytes[i ^ (word - 1)]!;
  return reversed;
}

/** The bytes of the parts, gathered into chunks of bounded size that last as long as what `source` reads. */
export async function* streamParts(parts: readonly Part[], source: ByteSource): AsyncGenerator<Uint8Array> {
  const gathered = new Uint8Array(CHUNK);
  let filled = 0;
  function* flush(): Generator<Uint8Array> {
    if (filled > 0) yield gathered.slice(0, filled);
    filled = 0;
  }
  function* put(bytes: Uint8Array): Generator<Uint8Array> {
    if (filled + bytes.length > CHUNK) yield* flush();
    if (bytes.length >= CHUNK) return yield bytes;
    gathered.set(bytes, filled);
    filled += bytes.length;
  }
  function* piecesOf(part: Uint8Array | Copy): Generator<Uint8Array> {
    if (part instanceof Uint8Array) return yield* put(part);
    for (let done = 0; done < part.length; done += CHUNK) {
      const bytes = source.read(part.offset + done, Math.min(CHUNK, part.length - done));
      yield* put(part.word > 1 ? reverseWords(bytes, part.word) : bytes);
    }
  }
  for (const part of parts) {
    if ('chunks' in part) for await (const chunk of part.chunks) yield* put(chunk);
    else for (const chunk of piecesOf(part)) yield chunk;
  }
  yield* flush();
}
