import { inflateRawSync } from 'node:zlib';
import { StreamError, unpackBits, type Decoded, type FrameShape } from './stream';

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
  let cells: Uint8Array;
  try {
    // One more byte may pad the frame to an even length.
    cells = inflateRawSync(stream, { maxOutputLength: lengthOf(shape, shape.samples) + 1 });
  } catch (error) {
    const tooLong = (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
    throw new StreamError(tooLong ? 'it holds more than its frame' : (error as Error).message, {
      cause: error,
    });
  }
  return decodeUncompressed(cells, shape);
}
