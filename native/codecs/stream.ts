/** A compressed frame is damaged, or is not what its object says. The message is a clause, in lower case. */
export class StreamError extends Error {}

/** A sound frame uses a feature that no decoder here has. The message names it. */
export class UnsupportedStreamError extends StreamError {}

export interface FrameShape {
  columns: number;
  rows: number;
  samples: number;
  bitsAllocated: number;
  /** These are for a stream that says nothing of itself. */
  planar?: boolean;
  signed?: boolean;
  photometric?: string;
}

/** What a stream says of itself, which is surer than the attributes around it. */
export interface StreamHeader {
  columns: number;
  rows: number;
  samples: number;
  /** Bits in a sample. */
  precision: number;
  signed: boolean;
  /** Known to be lossy. A stream cut short by a rate limit cannot be told from a lossless one. */
  lossy: boolean;
  /** Of the decoder's output. Absent where the stream does not say. */
  colour?: 'rgb' | 'ycbcr' | undefined;
}

export interface Decoded extends StreamHeader {
  /** Little-endian samples, in a buffer of their own. */
  bytes: Uint8Array;
  bitsAllocated: number;
  planar: boolean;
}

export function checkShape(stream: Omit<FrameShape, 'bitsAllocated'>, expected: FrameShape): void {
  const [found, stated] = [stream, expected].map((one) => `${one.columns} × ${one.rows} × ${one.samples}`);
  if (found !== stated) throw new StreamError(`it holds ${found} samples where the object states ${stated}`);
}

/** Refuses a stream that cannot hold its frame, before any memory is taken for that. */
export function checkLength(stream: Uint8Array, leastBytes: number, { columns, rows }: FrameShape): void {
  if (stream.length < leastBytes)
    throw new StreamError(
      `its ${stream.length} bytes are too short a stream for ${columns} × ${rows} pixels`,
    );
}

/** One byte for each of `count` bits, the lowest first. */
export function unpackBits(bits: Uint8Array, count: number): Uint8Array {
  const values = new Uint8Array(count);
  for (let i = 0; i < count; i++) values[i] = (bits[i >> 3]! >> (i & 7)) & 1;
  return values;
}

/** A frame to encode. */
export interface Samples extends FrameShape {
  /** Little-endian cells, interleaved. */
  bytes: Uint8Array;
  /** How many of each cell's bits to code. */
  precision: number;
  signed: boolean;
  /** Whether JPEG 2000 applies its reversible colour transform. */
  transformed: boolean;
}
