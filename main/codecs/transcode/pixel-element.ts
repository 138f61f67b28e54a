import { tagOf } from '#app/dicom/dictionary';
import { ITEM, SEQUENCE_END, UNDEFINED_LENGTH } from '#app/dicom/parse-data-set';
import type { Streamed } from '#app/dicom/recode';
import type { Encoding } from '#app/dicom/transfer-syntaxes';
import { encodeHeader, encodeMarker } from '#app/dicom/write-data-set';
import { PictureError } from '#app/imaging/frame';
import type { FrameShape } from '#native/codecs/stream';

const PIXEL_DATA = tagOf('PixelData');

/** A PixelData element made of compressed frames as they come. */
export function encapsulatedPixels(frames: AsyncIterable<Uint8Array>, to: Encoding): Streamed {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield encodeHeader(PIXEL_DATA, 'OB', UNDEFINED_LENGTH, to);
    // With one fragment to a frame, the offset table may be empty (PS3.5 A.4).
    yield encodeMarker(ITEM, 0, true);
    for await (const stream of frames) {
      const padding = new Uint8Array(stream.length % 2);
      yield* [encodeMarker(ITEM, stream.length + padding.length, true), stream, padding];
    }
    yield encodeMarker(SEQUENCE_END, 0, true);
  }
  return { length: NaN, chunks: chunks() };
}

/** PS3.5 8.1.1: a frame of `bits` starts at the bit after the last one's end, even within a byte. */
async function* joinedBits(frames: AsyncIterable<Uint8Array>, bits: number): AsyncGenerator<Uint8Array> {
  let [rest, used] = [0, 0];
  for await (const frame of frames) {
    const bytes = new Uint8Array(Math.floor((used + bits) / 8) + 1);
    bytes[0] = rest;
    for (let i = 0; i < bits; i++)
      bytes[(used + i) >> 3]! |= ((frame[i >> 3]! >> (i & 7)) & 1) << ((used + i) & 7);
    [rest, used] = [bytes.at(-1)!, (used + bits) % 8];
    yield bytes.subarray(0, -1);
  }
  if (used > 0) yield Uint8Array.of(rest);
}

/** A PixelData element made of whole frames, which are in the byte order of `to`. */
export function nativePixels(
  frames: AsyncIterable<Uint8Array>,
  count: number,
  layout: FrameShape,
  to: Encoding,
): Streamed {
  const bits = layout.columns * layout.rows * layout.samples * layout.bitsAllocated;
  const length = Math.ceil((bits * count) / 8);
  if (length >= UNDEFINED_LENGTH)
    throw new PictureError('Uncompressed, its pixels would pass the 4 GiB that DICOM allows.');
  const padding = new Uint8Array(length % 2);
  const header = encodeHeader(
    PIXEL_DATA,
    layout.bitsAllocated > 8 ? 'OW' : 'OB',
    length + padding.length,
    to,
  );
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield header;
    yield* bits % 8 === 0 ? frames : joinedBits(frames, bits);
    yield padding;
  }
  return { length: header.length + length + padding.length, chunks: chunks() };
}
