import type { Blackout } from '../../contract/deidentify/profiles';
import type { ByteSource } from '../../dicom/byte-source';
import type { DataSet } from '../../dicom/data-set';
import { pixelElement, readLayout, type PixelLayout } from '../../imaging/layout';

/** The samples of a black pixel, or of a black pair where two pixels share their chroma. */
function blackOf({ photometric, bitsStored, highBit, signed, samples, float }: PixelLayout): number[] {
  const [half, place] = [2 ** (bitsStored - 1), 2 ** (highBit + 1 - bitsStored)];
  if (float) return [0];
  if (photometric === 'YBR_FULL_422' || photometric === 'YBR_PARTIAL_422') return [0, 0, half, half];
  if (photometric === 'YBR_FULL') return [0, half, half];
  if (photometric === 'MONOCHROME1') return [((signed ? half : 2 * half) - 1) * place];
  return new Array<number>(samples).fill(signed && photometric === 'MONOCHROME2' ? -half * place : 0);
}

/** The data set's source, reading black within the rectangles on every frame. The pixels must be uncompressed and little endian. */
export function blackedOut(dataSet: DataSet, rectangles: Blackout['rectangles']): ByteSource {
  const [element, layout, { source }] = [pixelElement(dataSet)!, readLayout(dataSet), dataSet];
  const { columns, rows, bitsAllocated } = layout;
  if (element.fragments || !element.littleEndian)
    throw new Error('Its pixels must be uncompressed to be blacked out.');
  if (bitsAllocated % 8 !== 0) throw new Error(`Pixels of ${bitsAllocated} bits cannot be blacked out.`);
  const black = blackOf(layout);
  const paired = black.length === 4 && layout.samples === 3;
  if (
    paired &&
    (columns % 2 === 1 ||
      element.length >= 3 * columns * rows * Math.max(1, dataSet.number('NumberOfFrames') ?? 1))
  )
    throw new Error('Its pixels are not laid out as it says, so they cannot be blacked out.');
  const size = bitsAllocated / 8;
  const bytesOf = (samples: number[]): number[] =>
    samples.flatMap((sample) =>
      Array.from({ length: size }, (_, i) => (i < 4 ? (sample >> (8 * i)) & 0xff : 0)),
    );
  // A planar frame is as many images, one below another.
  const patterns = layout.planar && !paired ? black.map((sample) => bytesOf([sample])) : [bytesOf(black)];
  const [width, unit] = [paired ? 2 : 1, patterns[0]!.length];
  const lineBytes = (columns / width) * unit;

  return {
    length: source.length,
    read(offset, length) {
      const [from, to] = [
        offset - element.offset,
        Math.min(offset + length - element.offset, element.length),
      ];
      if (to <= 0 || from >= element.length) return source.read(offset, length);
      const bytes = Uint8Array.from(source.read(offset, length));
      for (let line = Math.max(0, Math.floor(from / lineBytes)); line * lineBytes < to; line++) {
        const [y, pattern] = [line % rows, patterns[Math.floor(line / rows) % patterns.length]!];
        for (const { left, top, right, bottom } of rectangles) {
          if (y < top || y >= bottom) continue;
          const start = Math.max(from, line * lineBytes + Math.floor(left / width) * unit);
          const end = Math.min(to, line * lineBytes + Math.ceil(Math.min(right, columns) / width) * unit);
          for (let at = start; at < end; at++) bytes[at - from] = pattern[at % unit]!;
        }
      }
      return bytes;
    },
  };
}
