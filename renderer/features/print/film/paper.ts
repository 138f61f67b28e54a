import type { CellPreview } from '#app/contract/print/film';
import type { Preset } from '#app/contract/print/printers';
import { brightnessOf, filmOf } from '#app/features/print/films';
import type { Sheet } from '#app/features/print/sheets';
import { fillRgba } from '../../../pixels/rgba';
import { transport } from '../../../platform/transport';

/** About 300 dots per inch. */
const PIXELS_PER_MM = 12;

/** A border's or empty cell's density as a CSS colour. */
export function shadeOf(density: string, preset: Preset): string {
  const level = Math.round(255 * brightnessOf(density, preset));
  return `rgb(${level} ${level} ${level})`;
}

export function imageDataOf({ picture }: CellPreview): ImageData {
  const data = new ImageData(picture.columns, picture.rows);
  fillRgba(picture, data);
  return data;
}

/** A whole sheet as a PNG, with each cell rendered anew from its source. */
export async function drawSheet({ boxes }: Sheet, preset: Preset): Promise<Uint8Array> {
  const { width, height, printable } = filmOf(preset);
  const pixels = (millimetres: number): number => Math.round(millimetres * PIXELS_PER_MM);
  const canvas = new OffscreenCanvas(pixels(width), pixels(height));
  const context = canvas.getContext('2d', { alpha: false, willReadFrequently: true })!;
  const fill = (area: typeof printable, colour: string): void => {
    context.fillStyle = colour;
    context.fillRect(pixels(area.x), pixels(area.y), pixels(area.width), pixels(area.height));
  };
  fill({ x: 0, y: 0, width, height }, 'white');
  fill(printable, shadeOf(preset.borderDensity, preset));
  for (const box of boxes) {
    fill(box, shadeOf(preset.emptyDensity, preset));
    if (!box.order) continue;
    const preview = await transport.request('film.preview', { order: box.order, pixelsPerMm: PIXELS_PER_MM });
    const bitmap = await createImageBitmap(imageDataOf(preview));
    const scale = PIXELS_PER_MM / preview.pixelsPerMm;
    context.drawImage(bitmap, pixels(box.x), pixels(box.y), bitmap.width * scale, bitmap.height * scale);
    bitmap.close();
  }
  return new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
}
