import { completeFrame } from '#app/imaging/complete-frame';
import { PictureError, type Frame } from '#app/imaging/frame';
import type { PixelLayout } from '#app/imaging/layout';
import type { EncodedFrame } from '#app/imaging/read-frame';
import { unpack } from '#app/imaging/stored-values';
import { decoders } from './decode';
import { StreamError, UnsupportedStreamError, type Decoded } from './stream';

/** The stream knows its sample size, order and colour space better than the object's attributes do. */
function layoutAfter(decoded: Decoded, stated: PixelLayout): PixelLayout {
  const { bitsAllocated, precision, colour, planar } = decoded;
  const wider = precision > stated.bitsAllocated && stated.bitsAllocated > 1;
  const bitsStored = wider || stated.bitsStored > bitsAllocated ? precision : stated.bitsStored;
  // Encoders store only the bits in use, so these end up lowest unless the whole cell was coded.
  const highBit = precision === stated.bitsAllocated ? stated.highBit : bitsStored - 1;
  let { photometric } = stated;
  if (stated.samples === 3 && colour === 'rgb') photometric = 'RGB';
  if (colour === 'ycbcr' && !photometric.startsWith('YBR_PARTIAL')) photometric = 'YBR_FULL';
  return { ...stated, bitsAllocated, bitsStored, highBit, planar, photometric };
}

/** Lossy coding can overshoot the stored range, and masking would then turn white into black. */
function clampOvershoot(decoded: Decoded, layout: PixelLayout): void {
  const { signed, bitsStored, highBit } = layout;
  if (decoded.signed !== signed || decoded.precision <= bitsStored || highBit !== bitsStored - 1) return;
  const min = signed ? -(2 ** highBit) : 0;
  const max = min + 2 ** bitsStored - 1;
  const values = unpack(decoded.bytes, layout);
  for (let i = 0; i < values.length; i++) values[i] = Math.min(max, Math.max(min, values[i]!));
}

/** The pixel cells of a compressed frame, and how they are laid out. */
export async function decodeCells(
  encoded: Pick<EncodedFrame, 'bytes' | 'layout' | 'mayBeLossy'> & { codec: keyof typeof decoders },
): Promise<{ decoded: Decoded; layout: PixelLayout }> {
  const { name, load } = decoders[encoded.codec];
  const decode = await load();
  let decoded: Decoded;
  try {
    decoded = await decode(encoded.bytes, encoded.layout);
  } catch (error) {
    if (!(error instanceof StreamError)) throw error;
    if (error instanceof UnsupportedStreamError)
      throw new PictureError(`It uses ${error.message}, which Viewbox cannot decode.`, { cause: error });
    throw new PictureError(`Its ${name} pixel data is damaged: ${error.message}.`, { cause: error });
  }
  const layout = layoutAfter(decoded, encoded.layout);
  if (decoded.lossy || encoded.mayBeLossy) clampOvershoot(decoded, layout);
  return { decoded, layout };
}

/** Decodes on the calling thread. It may take over, and write to, the buffer of `encoded.bytes`. */
export async function decodeFrame(encoded: EncodedFrame): Promise<Frame> {
  if (encoded.codec === 'native') return completeFrame(encoded);
  const { decoded, layout } = await decodeCells({ ...encoded, codec: encoded.codec });
  return completeFrame({
    ...encoded,
    bytes: decoded.bytes,
    layout,
    embeddedOverlays: decoded.lossy ? [] : encoded.embeddedOverlays,
    description: { ...encoded.description, lossy: encoded.description.lossy || decoded.lossy },
  });
}
