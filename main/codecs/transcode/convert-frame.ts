import { interleave, toRgb } from '#app/imaging/colour';
import { PictureError } from '#app/imaging/frame';
import type { PixelLayout } from '#app/imaging/layout';
import type { StillCodec } from '#app/imaging/read-frame';
import { maskToStored, unpack } from '#app/imaging/stored-values';
import { decodeCells } from '#native/codecs/decode-frame';
import { encoders } from '#native/codecs/encode';
import { StreamError } from '#native/codecs/stream';

export type TargetCodec = 'native' | keyof typeof encoders;

export interface Conversion {
  codec: StillCodec;
  /** A compressed stream, or little-endian cells. */
  bytes: Uint8Array;
  layout: PixelLayout;
  mayBeLossy: boolean;
  to: TargetCodec;
}

export interface Converted {
  bytes: Uint8Array;
  /** What the Image Pixel module must now say. */
  layout: PixelLayout;
  /** The stream that it came from is known to have been lossy. */
  lossy: boolean;
}

const bytesOf = (values: ArrayBufferView): Uint8Array =>
  new Uint8Array(values.buffer, values.byteOffset, values.byteLength);

function packBits(values: ArrayLike<number>): Uint8Array {
  const bits = new Uint8Array(Math.ceil(values.length / 8));
  for (let i = 0; i < values.length; i++) if (values[i]) bits[i >> 3]! |= 1 << (i & 7);
  return bits;
}

/** The cells of a compressed frame, interleaved, and as near to what the object states as its stream allows. */
async function expand(job: Conversion): Promise<Converted> {
  if (job.codec === 'native') return { bytes: job.bytes, layout: job.layout, lossy: false };
  const stated = job.layout;
  const { decoded, layout } = await decodeCells({ ...job, codec: job.codec });
  let values = unpack(decoded.bytes, layout);
  if (stated.bitsAllocated === 1) return { bytes: packBits(values), layout: stated, lossy: decoded.lossy };
  // A stream that is narrower than its cell leaves the sign unextended.
  if (decoded.precision < layout.bitsAllocated && decoded.signed !== layout.signed)
    maskToStored(values, layout);
  if (layout.planar) values = interleave(values, layout.samples);

  let { photometric, bitsAllocated, bitsStored, highBit } = layout;
  // Only RGB and YBR_FULL suit native pixels. Turning the latter into RGB rounds, so lossless values keep it.
  if (photometric.startsWith('YBR_FULL') && !decoded.lossy) photometric = 'YBR_FULL';
  else if (/^(YBR|XYB)/.test(photometric)) {
    values = toRgb(values, photometric, bitsStored);
    photometric = 'RGB';
  }
  if (bitsAllocated === 8 && stated.bitsAllocated > 8) {
    values = stated.signed ? new Int16Array(values) : new Uint16Array(values);
    [bitsAllocated, bitsStored, highBit] = [16, stated.bitsStored, stated.bitsStored - 1];
  }
  return {
    bytes: bytesOf(values),
    layout: { ...stated, photometric, planar: false, bitsAllocated, bitsStored, highBit },
    lossy: decoded.lossy,
  };
}

/** Nothing counts as compressed until it has been decoded back to the same cells, spare bits included. */
async function compress(frame: Converted, codec: keyof typeof encoders): Promise<Converted> {
  const { layout } = frame;
  const { samples, bitsAllocated, bitsStored, photometric } = layout;
  if (![8, 16].includes(bitsAllocated) || samples > 3)
    throw new PictureError(`Pixels of ${samples} × ${bitsAllocated} bits cannot be compressed.`);
  const bytes = layout.planar ? bytesOf(interleave(unpack(frame.bytes, layout), samples)) : frame.bytes;
  const transformed = codec === 'jpeg-2000' && photometric === 'RGB';
  const encode = await encoders[codec]();
  // PS3.5 8.2.4 wants a JPEG 2000 stream to have just the stored bits. Spare bits that are in use need the whole cell.
  const narrow = codec === 'jpeg-2000' && bitsStored < bitsAllocated && bitsStored > bitsAllocated - 8;
  for (const precision of narrow ? [bitsStored, bitsAllocated] : [bitsAllocated]) {
    try {
      const stream = await encode({ ...layout, bytes, precision, transformed });
      const back = await expand({ codec, bytes: stream, layout, mayBeLossy: false, to: 'native' });
      if (Buffer.compare(back.bytes, bytes) !== 0) continue;
      const planar = codec === 'rle' && layout.planar;
      return {
        ...frame,
        bytes: stream,
        layout: { ...layout, planar, photometric: transformed ? 'YBR_RCT' : photometric },
      };
    } catch (error) {
      if (!(error instanceof StreamError || error instanceof PictureError)) throw error;
    }
  }
  throw new PictureError('The encoder could not keep its pixels exactly.');
}

/** Converts on the calling thread. It may take over the buffer of `job.bytes`. */
export async function convertFrame(job: Conversion): Promise<Converted> {
  const frame = await expand(job);
  return job.to === 'native' ? frame : compress(frame, job.to);
}
