import { concatBytes, viewOf } from '#app/dicom/byte-source';
import { StreamError, type StreamHeader } from './stream';

export interface CodedHeader extends StreamHeader {
  /** No whole stream with this header is shorter, even of a blank image. */
  leastBytes: number;
}

export interface JpegHeader extends CodedHeader {
  /** JPEG-LS, not one of the original processes. */
  ls: boolean;
  /** Each component has its own scan. */
  scanPerComponent: boolean;
}

const SOS = 0xda;
const SOF_LS = 0xf7;
const APP0 = 0xe0;
const APP14 = 0xee;

const uint16 = (bytes: Uint8Array, at: number): number => viewOf(bytes).getUint16(at);
const uint32 = (bytes: Uint8Array, at: number): number => viewOf(bytes).getUint32(at);
const textAt = (bytes: Uint8Array, at: number, length: number): string =>
  String.fromCharCode(...bytes.subarray(at, at + length));
const indexOf = (bytes: Uint8Array, text: string): number =>
  bytes.findIndex((byte, at) => byte === text.charCodeAt(0) && textAt(bytes, at, text.length) === text);
const startsFrame = (marker: number): boolean =>
  marker === SOF_LS || (marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker));

/** The marker segments from `start` to the first with the marker `last`, each without its length. */
function readSegments(stream: Uint8Array, start: number, last: number): [marker: number, body: Uint8Array][] {
  const segments: [number, Uint8Array][] = [];
  for (let at = start; segments.length < 65_536;) {
    while (at < stream.length && (stream[at] !== 0xff || stream[at + 1] === 0xff || stream[at + 1] === 0))
      at++;
    if (at + 4 > stream.length) break;
    const [marker, end] = [stream[at + 1]!, at + 2 + uint16(stream, at + 2)];
    if (end > stream.length) break;
    segments.push([marker, stream.subarray(at + 4, end)]);
    if (marker === last) return segments;
    at = end;
  }
  throw new StreamError('its header is incomplete');
}

/** T.81 annex B and T.87 annex C. */
export function readJpegHeader(bytes: Uint8Array): JpegHeader {
  if (bytes[0] !== 0xff || bytes[1] !== 0xd8)
    throw new StreamError('it does not start as such a stream does');
  const segments = readSegments(bytes, 2, SOS);
  const [process = 0, frame] = segments.findLast(([marker]) => startsFrame(marker)) ?? [];
  const scan = segments.at(-1)![1];
  if (!frame || frame.length < 9 || frame.length < 6 + 3 * frame[5]!)
    throw new StreamError('it has no frame header');
  const application = (code: number, name: string): Uint8Array | undefined =>
    segments.find(([marker, body]) => marker === code && textAt(body, 0, name.length) === name)?.[1];

  const samples = frame[5]!;
  const ls = process === SOF_LS;
  const transformCoded = !ls && (process & 3) !== 3;
  const adobeTransform = application(APP14, 'Adobe')?.[11];
  let colour: StreamHeader['colour'];
  // Lossless encoders write these markers whatever they were given, so there the object's label decides.
  if (samples === 3 && transformCoded) {
    if (adobeTransform !== undefined) colour = adobeTransform === 0 ? 'rgb' : 'ycbcr';
    else if (String.fromCharCode(frame[6]!, frame[9]!, frame[12]!).toUpperCase() === 'RGB') colour = 'rgb';
    else if (application(APP0, 'JFIF') || frame[7] !== frame[10]) colour = 'ycbcr';
  }
  // The last three bytes of a scan header are NEAR, the interleave mode and the point transform.
  const altered = (ls && scan.at(-3) !== 0) || ((scan.at(-1) ?? 0) & 0xf) !== 0;
  const [columns, rows] = [uint16(frame, 3), uint16(frame, 1)];
  // A Huffman code takes a bit for each block or sample, and JPEG-LS one for each line. Arithmetic coding has no floor.
  const leastBits = ls ? rows : process & 8 ? 0 : (columns * rows) / (transformCoded ? 64 : 1);
  return {
    columns,
    rows,
    leastBytes: leastBits / 8,
    samples,
    precision: frame[0]!,
    signed: false,
    lossy: transformCoded || altered,
    colour,
    ls,
    scanPerComponent: samples > 1 && scan[0] === 1,
  };
}

const SIZ = 0x51;
const COD = 0x52;
const SOT = 0x90;
const EOC = 0xffd9;
/** SOT and SOD. The decoder sets aside kilobytes for each tile that is declared. */
const TILE_HEADER = 14;

/** The code stream, without the JP2 boxes that PS3.5 A.4.4 forbids and some writers keep. */
export function findCodeStream(bytes: Uint8Array): Uint8Array {
  const start = indexOf(bytes, String.fromCharCode(0xff, 0x4f, 0xff, SIZ));
  if (start < 0) throw new StreamError('it does not start as such a stream does');
  return bytes.subarray(start);
}

/** How many tiles have data, or undefined where the lengths of the tile-parts do not lead to the end. */
function tilesPresent(stream: Uint8Array, first: number): number | undefined {
  const present = new Set<number>();
  let at = first;
  while (at + 12 <= stream.length && uint16(stream, at) === 0xff00 + SOT) {
    present.add(uint16(stream, at + 4));
    // A length of 0 marks the last.
    at += uint32(stream, at + 6) || stream.length;
  }
  return at + 2 > stream.length || uint16(stream, at) === EOC ? present.size : undefined;
}

/** T.800 annex A. */
export function readJpeg2000Header(codeStream: Uint8Array): CodedHeader & { capabilities: number } {
  const segments = new Map(readSegments(codeStream, 2, SOT));
  const [size, coding] = [segments.get(SIZ), segments.get(COD)];
  if (!size || size.length < 39 || !coding || coding.length < 10)
    throw new StreamError('its header is incomplete');
  const tiles = (axis: number): number =>
    Math.ceil((uint32(size, 2 + axis) - uint32(size, 26 + axis)) / uint32(size, 18 + axis));
  const declared = tiles(0) * tiles(4);
  const present = tilesPresent(codeStream, segments.get(SOT)!.byteOffset - codeStream.byteOffset - 4);
  // The decoder would leave the others blank, and say nothing.
  if (present !== undefined && present < declared)
    throw new StreamError(`it holds ${present} of its ${declared} tiles`);
  return {
    capabilities: uint16(size, 0),
    leastBytes: declared * TILE_HEADER,
    columns: uint32(size, 2) - uint32(size, 10),
    rows: uint32(size, 6) - uint32(size, 14),
    samples: uint16(size, 34),
    precision: (size[36]! & 0x7f) + 1,
    signed: size[36]! >= 0x80,
    lossy: coding[9] === 0,
    // The decoder undoes a component transform.
    colour: coding[4] === 1 ? 'rgb' : undefined,
  };
}

const JXL_SIZE_BYTES = 11;
const JXL_RATIOS = [
  [1, 1],
  [12, 10],
  [4, 3],
  [3, 2],
  [16, 9],
  [5, 4],
  [2, 1],
] as const;

/** The first bytes of the code stream, which ISO 18181-2 may put in one box or in several. */
function startOfJpegXl(stream: Uint8Array): Uint8Array {
  if (stream[0] === 0xff) return stream;
  let start = new Uint8Array(0);
  for (let at = 0; at + 16 <= stream.length && start.length < JXL_SIZE_BYTES;) {
    const [stated, type] = [uint32(stream, at), textAt(stream, at + 4, 4)];
    const length = stated === 1 ? Number(viewOf(stream).getBigUint64(at + 8)) : stated || stream.length - at;
    if (length < 8) break;
    const body = stream.subarray(at + (stated === 1 ? 16 : 8) + (type === 'jxlp' ? 4 : 0), at + length);
    if (type === 'jxlc' || type === 'jxlp') start = concatBytes([start, body.subarray(0, JXL_SIZE_BYTES)]);
    at += length;
  }
  return start;
}

/** Whether it has the box from which the JPEG that it was made of can be rebuilt. */
export const isRecompressedJpeg = (stream: Uint8Array): boolean =>
  indexOf(stream.subarray(0, 4096), 'jbrd') >= 0;

/** The SizeHeader of ISO 18181-1. The stream's orientation may yet swap the two. */
export function readJpegXlSize(bytes: Uint8Array): { columns: number; rows: number } {
  const start = startOfJpegXl(bytes);
  if (start[0] !== 0xff || start[1] !== 0x0a)
    throw new StreamError('it does not start as such a stream does');
  let at = 16;
  const bits = (count: number): number => {
    if (at + count > 8 * start.length) throw new StreamError('its header is incomplete');
    let value = 0;
    for (let i = 0; i < count; i++, at++) value |= ((start[at >> 3]! >> (at & 7)) & 1) << i;
    return value;
  };
  const small = bits(1) === 1;
  const side = (): number => (small ? 8 * (bits(5) + 1) : bits([9, 13, 18, 30][bits(2)]!) + 1);
  const rows = side();
  const ratio = JXL_RATIOS[bits(3) - 1];
  return { columns: ratio ? Math.floor((rows * ratio[0]) / ratio[1]) : side(), rows };
}
