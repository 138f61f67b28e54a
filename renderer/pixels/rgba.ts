import type { Picture } from '#app/imaging/picture';
import type { Spatial } from '#app/imaging/spatial';
import { turned } from '#app/imaging/turning';

const OPAQUE = 0xff << 24;
const STRIP = 8;

export function fillRgba({ data, channels }: Picture, target: ImageData): void {
  const pixels = new Int32Array(target.data.buffer);
  if (channels === 1) for (let i = 0; i < pixels.length; i++) pixels[i] = OPAQUE | (data[i]! * 0x010101);
  else
    for (let i = 0, from = 0; i < pixels.length; i++, from += 3)
      pixels[i] = OPAQUE | data[from]! | (data[from + 1]! << 8) | (data[from + 2]! << 16);
}

export function fillTurned(
  { data, channels, columns, rows }: Picture,
  spatial: Spatial,
  target: ImageData,
): void {
  const pixels = new Int32Array(target.data.buffer);
  const [[a, b], [c, d]] = [turned([1, 0], spatial), turned([0, 1], spatial)];
  const columnStep = (a + b * target.width) | 0;
  const rowStep = (c + d * target.width) | 0;
  const origin = Math.max(0, -columnStep) * (columns - 1) + Math.max(0, -rowStep) * (rows - 1);
  const green = channels === 1 ? 0 : 1;
  const blue = 2 * green;
  // In strips, since whole rows that become columns would each sweep the processor's cache.
  for (let left = 0; left < columns; left += STRIP) {
    const width = Math.min(STRIP, columns - left);
    for (let y = 0; y < rows; y++) {
      let from = (y * columns + left) * channels;
      let to = (origin + y * rowStep + left * columnStep) | 0;
      for (let x = 0; x < width; x++, from += channels, to += columnStep)
        pixels[to] = OPAQUE | data[from]! | (data[from + green]! << 8) | (data[from + blue]! << 16);
    }
  }
}
