import type { ByteRange } from '#app/dicom/byte-source';
import type { DataSet, Element } from '#app/dicom/data-set';
import { EXPLICIT_LITTLE_ENDIAN, findTransferSyntax, type Codec } from '#app/dicom/transfer-syntaxes';
import { binaryFormats } from '#app/dicom/vr';
import { declaredFrames, readLayout } from '#app/imaging/layout';
import { readEncapsulatedFrame, readLittleEndian, readNativeFrame } from '#app/imaging/pixel-data';
import type { StillCodec } from '#app/imaging/read-frame';
import { reversedBytes } from '#app/imaging/word-order';
import { DecoderPool } from '../../codecs/pictures/decoder-pool';
import type { Conversion } from '../../codecs/transcode/convert-frame';
import { canTranscodeFrom } from '../../codecs/transcode/targets';
import { notAcceptable, takesType, type MediaRange } from './accept';
import { isPixels } from './attributes';
import workerPath from './frame-worker?modulePath';
import type { Part } from './reply';

export const OCTETS = 'application/octet-stream';
const CHUNK_BYTES = 2 ** 19;

/** PS3.18 tables 8.7.3-4 and 8.7.3-5 */
const mediaTypes: Record<Codec, string> = {
  native: OCTETS,
  uncompressed: OCTETS,
  deflate: 'application/x-deflate',
  rle: 'image/dicom-rle',
  jpeg: 'image/jpeg',
  'jpeg-ls': 'image/jls',
  'jpeg-2000': 'image/jp2',
  'jpeg-2000-part-2': 'image/jpx',
  htj2k: 'image/jphc',
  'jpeg-xl': 'image/jxl',
  'mpeg-2': 'video/mpeg',
  h264: 'video/mp4',
  hevc: 'video/H265',
};

const UNCOMPRESSED = { type: OCTETS, syntaxUid: EXPLICIT_LITTLE_ENDIAN };

/** Its threads end by themselves when idle. */
const pool = new DecoderPool<Conversion, { bytes: Uint8Array }>({ path: workerPath, threads: 2 });

/** A binary value, in a file that is open. */
export interface BulkValue {
  dataSet: DataSet;
  element: Element;
  /** The file's. */
  syntaxUid: string;
}

type Form = Pick<Part, 'type' | 'syntaxUid'>;

const isCompressed = ({ element }: BulkValue): boolean => !!element.fragments && isPixels(element);

/** As it is stored, or else uncompressed. */
function formOf(value: BulkValue, ranges: readonly MediaRange[]): Form {
  const { syntaxUid } = value;
  const codec = findTransferSyntax(syntaxUid)?.codec;
  const stored = isCompressed(value) ? { type: codec ? mediaTypes[codec] : OCTETS, syntaxUid } : UNCOMPRESSED;
  const canExpand = !isCompressed(value) || (canTranscodeFrom(syntaxUid) && codec !== 'native');
  for (const range of ranges) {
    const [takesOctets, takesStored] = [
      takesType(range, OCTETS),
      takesType(range, stored.type.toLowerCase()),
    ];
    if (range.syntaxUid === '*' || range.syntaxUid === stored.syntaxUid) {
      if (takesOctets || takesStored) return stored;
    } else if (takesOctets && canExpand && [undefined, EXPLICIT_LITTLE_ENDIAN].includes(range.syntaxUid))
      return UNCOMPRESSED;
    else if (takesStored && !range.syntaxUid && stored.type !== OCTETS) return stored;
  }
  throw notAcceptable(`multipart/related of ${OCTETS}${canExpand ? '' : ' with transfer-syntax=*'}`);
}

async function frameOf(
  { dataSet, element, syntaxUid }: BulkValue,
  index: number,
  form: Form,
): Promise<Uint8Array> {
  if (!element.fragments) return readNativeFrame(dataSet, element, readLayout(dataSet), index);
  const bytes = readEncapsulatedFrame(dataSet, element, index);
  if (form !== UNCOMPRESSED) return bytes;
  const { codec, lossy } = findTransferSyntax(syntaxUid)!;
  const decoded = await pool.decode({
    codec: codec as StillCodec,
    // The pool takes the buffer away, and the source may still need it.
    bytes: new Uint8Array(bytes),
    layout: readLayout(dataSet),
    mayBeLossy: lossy !== 'no',
    to: 'native',
  });
  return decoded.bytes;
}

/** A video's frames, and those of a syntax that is unknown, cannot be told apart. */
export const hasFrames = (value: BulkValue): boolean =>
  !isCompressed(value) || canTranscodeFrom(value.syntaxUid);

/** One frame, counted from 1. */
export async function framePart(
  value: BulkValue,
  frame: number,
  ranges: readonly MediaRange[],
  url: string,
): Promise<Part> {
  const form = formOf(value, ranges);
  return { ...form, location: `${url}/frames/${frame}`, body: [await frameOf(value, frame - 1, form)] };
}

function* chunksOf({ dataSet, element }: BulkValue, { offset, length }: ByteRange): Generator<Uint8Array> {
  const word =
    element.vr === 'OW' && isPixels(element)
      ? reversedBytes(dataSet, element, dataSet.number('BitsAllocated') ?? 16)
      : (binaryFormats[element.vr]?.size ?? 1);
  for (let at = 0; at < length; at += CHUNK_BYTES)
    yield readLittleEndian(
      dataSet.source,
      element,
      offset - element.offset + at,
      Math.min(CHUNK_BYTES, length - at),
      word,
    );
}

/** PS3.18 8.7.3.3: one part for the whole value, but one for each frame that stays compressed. */
export async function* valueParts(
  value: BulkValue,
  ranges: readonly MediaRange[],
  location: string,
): AsyncGenerator<Part> {
  const { dataSet, element } = value;
  const form = formOf(value, ranges);
  const count = declaredFrames(dataSet);
  function* stream(): Generator<Uint8Array> {
    for (const fragment of element.fragments!.slice(1)) yield* chunksOf(value, fragment);
  }
  async function* frames(): AsyncGenerator<Uint8Array> {
    const { columns, rows, bitsAllocated } = readLayout(dataSet);
    // Such frames would each end in spare bits, which the whole value does not have.
    if (count > 1 && (columns * rows * bitsAllocated) % 8 !== 0) throw notAcceptable('its frames');
    for (let index = 0; index < count; index++) yield await frameOf(value, index, form);
  }
  if (!isCompressed(value)) yield { ...form, location, body: chunksOf(value, element) };
  else if (!hasFrames(value)) yield { ...form, location, body: stream() };
  else if (form === UNCOMPRESSED) yield { ...form, location, body: frames() };
  else
    for (let index = 0; index < count; index++)
      yield { ...form, location, body: [await frameOf(value, index, form)] };
}
