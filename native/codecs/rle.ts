import { checkLength, StreamError, unpackBits, type Decoded, type FrameShape, type Samples } from './stream';

const HEADER = 64;

/** PS3.5 G.3.2. Writes every `step`th byte from `start`, and returns where the next would go. */
function expandSegment(segment: Uint8Array, output: Uint8Array, start: number, step: number): number {
  let to = start;
  for (let from = 0; from < segment.length - 1 && to < output.length;) {
    const code = segment[from++]!;
    if (code < 128) {
      const end = Math.min(from + code + 1, segment.length);
      for (; from < end && to < output.length; to += step) output[to] = segment[from++]!;
    } else if (code > 128) {
      const value = segment[from++]!;
      for (let left = 257 - code; left > 0 && to < output.length; left--, to += step) output[to] = value;
    }
  }
  return to;
}

/** PS3.5 annex G: one segment for each byte of each sample, the most significant first. */
export function decodeRle(stream: Uint8Array, shape: FrameShape): Decoded {
  const { columns, rows, samples } = shape;
  if (stream.length < HEADER) throw new StreamError('its header is incomplete');
  const header = new DataView(stream.buffer, stream.byteOffset, HEADER);
  const size = Math.ceil(shape.bitsAllocated / 8);
  const count = header.getUint32(0, true);
  if (count !== samples * size || count > 15)
    throw new StreamError(`it has ${count} segments, not ${samples * size}`);

  // Writers differ on whether one-bit samples are packed before they are coded.
  const packed = shape.bitsAllocated === 1 && count === 1 ? Math.ceil((columns * rows) / 8) : undefined;
  // Two coded bytes expand to at most 128.
  checkLength(stream, (packed ?? columns * rows * count) / 64, shape);

  const offsetOf = (i: number): number => (i < count ? header.getUint32(4 + 4 * i, true) : stream.length);
  let bytes: Uint8Array = new Uint8Array(columns * rows * count);
  for (let i = 0; i < count; i++) {
    if (offsetOf(i) < HEADER) throw new StreamError('a segment starts inside the header');
    const start = i - (i % size) + (size - 1 - (i % size));
    const end = expandSegment(stream.subarray(offsetOf(i), offsetOf(i + 1)), bytes, start, count);
    if (end >= bytes.length) continue;
    if (!packed || end < packed || end > packed + 1)
      throw new StreamError('a segment ends before the frame does');
    bytes = unpackBits(bytes, bytes.length);
  }
  const bits = size * 8;
  return {
    columns,
    rows,
    samples,
    precision: bits,
    signed: false,
    lossy: false,
    bytes,
    bitsAllocated: bits,
    planar: false,
  };
}

/** PS3.5 G.3.1. Codes every `step`th byte from `start` up to `end`, and returns where the output ends. */
function packRow(
  cells: Uint8Array,
  start: number,
  end: number,
  step: number,
  output: Uint8Array,
  at: number,
): number {
  const repeats = (from: number): boolean =>
    from + 2 * step < end && cells[from] === cells[from + step] && cells[from] === cells[from + 2 * step];
  for (let from = start; from < end;) {
    const code = at++;
    const value = cells[from]!;
    let count = 0;
    if (repeats(from)) {
      for (; from < end && count < 128 && cells[from] === value; from += step) count++;
      output[code] = 257 - count;
      output[at++] = value;
    } else {
      for (; from < end && count < 128 && !repeats(from); from += step, count++) output[at++] = cells[from]!;
      output[code] = count - 1;
    }
  }
  return at;
}

export function encodeRle({ bytes, columns, rows, samples, bitsAllocated }: Samples): Uint8Array {
  const size = bitsAllocated / 8;
  const count = samples * size;
  const rowLength = columns * count;
  const output = new Uint8Array(HEADER + count * (rows * (columns + Math.ceil(columns / 128) + 1) + 1));
  const header = new DataView(output.buffer);
  header.setUint32(0, count, true);
  let at = HEADER;
  for (let i = 0; i < count; i++) {
    header.setUint32(4 + 4 * i, at, true);
    const first = i - (i % size) + (size - 1 - (i % size));
    for (let row = 0; row < rows; row++)
      at = packRow(bytes, row * rowLength + first, (row + 1) * rowLength, count, output, at);
    at += at % 2;
  }
  return output.slice(0, at);
}
