import { Inflate } from 'fflate';
import { concatBytes } from '#app/dicom/byte-source';
import { StreamError, unpackBits, type Decoded, type FrameShape } from './stream';

/** Deflate expands a thousandfold at most, so a stream that is too long is noticed within 16 MB. */
const INFLATE_STEP = 16_384;

const lengthOf = ({ columns, rows, bitsAllocated }: FrameShape, samples: number): number =>
  Math.ceil((columns * rows * samples * bitsAllocated) / 8);

/** PS3.3 C.7.6.3.1.2: from Y Y Cb Cr to Y Cb Cr Y Cb Cr. */
const withAllChroma = (bytes: Uint8Array, length: number): Uint8Array =>
  Uint8Array.from({ length }, (_, i) => bytes[4 * Math.floor(i / 6) + [0, 2, 3, 1, 2, 3][i % 6]!]!);

/** PS3.5 A.4.11: a fragment holds the cells of one frame as native pixel data would. */
export function decodeUncompressed(stream: Uint8Array, shape: FrameShape): Decoded {
  const { columns, rows, samples, bitsAllocated, planar = false, signed = false } = shape;
  const whole = lengthOf(shape, samples);
  const subsampled = shape.photometric?.endsWith('_422') && bitsAllocated === 8 && stream.length < whole;
  const needed = subsampled ? lengthOf(shape, 2) : whole;
  if (stream.length < needed)
    throw new StreamError(`a frame needs ${needed} bytes, and has ${stream.length}`);
  const common = { columns, rows, samples, signed, precision: bitsAllocated, lossy: false, planar };
  if (bitsAllocated === 1)
    return { ...common, bitsAllocated: 8, bytes: unpackBits(stream, columns * rows * samples) };
  const bytes = subsampled ? withAllChroma(stream, whole) : new Uint8Array(stream.subarray(0, whole));
  return { ...common, bitsAllocated, bytes };
}

/** PS3.5 8.2.16: the same cells, deflated frame by frame. */
export function decodeDeflated(stream: Uint8Array, shape: FrameShape): Decoded {
  // One more byte may pad the frame to an even length.
  const limit = lengthOf(shape, shape.samples) + 1;
  const parts: Uint8Array[] = [];
  let length = 0;
  const inflater = new Inflate((part) => {
    parts.push(part);
    length += part.length;
  });
  try {
    for (let at = 0; at < stream.length && length <= limit; at += INFLATE_STEP)
      inflater.push(stream.subarray(at, at + INFLATE_STEP), at + INFLATE_STEP >= stream.length);
  } catch (error) {
    throw new StreamError((error as Error).message, { cause: error });
  }
  if (length > limit) throw new StreamError('it holds more than its frame');
  return decodeUncompressed(concatBytes(parts), shape);
}
