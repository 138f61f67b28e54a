import { StreamError, type Decoded, type FrameShape } from './stream';

const HEADER = 64;

/** PS3.5 G.3.2. Writes every `step`th byte from `start`. */
function expandSegment(segment: Uint8Array, output: Uint8Array, start: number, step: number): void {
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
  if (to < output.length) throw new StreamError('a segment ends before the frame does');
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

  const offsetOf = (i: number): number => (i < count ? header.getUint32(4 + 4 * i, true) : stream.length);
  const bytes = new Uint8Array(columns * rows * count);
  for (let i = 0; i < count; i++) {
    if (offsetOf(i) < HEADER) throw new StreamError('a segment starts inside the header');
    const start = i - (i % size) + (size - 1 - (i % size));
    expandSegment(stream.subarray(offsetOf(i), offsetOf(i + 1)), bytes, start, count);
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
