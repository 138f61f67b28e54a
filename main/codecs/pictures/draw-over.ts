import cyrillicExtended from '@fontsource-variable/inter/files/inter-cyrillic-ext-wght-normal.woff2?inline';
import cyrillic from '@fontsource-variable/inter/files/inter-cyrillic-wght-normal.woff2?inline';
import greekExtended from '@fontsource-variable/inter/files/inter-greek-ext-wght-normal.woff2?inline';
import greek from '@fontsource-variable/inter/files/inter-greek-wght-normal.woff2?inline';
import latinExtended from '@fontsource-variable/inter/files/inter-latin-ext-wght-normal.woff2?inline';
import latin from '@fontsource-variable/inter/files/inter-latin-wght-normal.woff2?inline';
import vietnamese from '@fontsource-variable/inter/files/inter-vietnamese-wght-normal.woff2?inline';
import canvas from '@napi-rs/canvas';
import { DEFAULT_STYLE, drawShapes } from '#app/imaging/draw';
import type { Mapping, Shape } from '#app/imaging/drawing';
import type { Picture } from '#app/imaging/picture';

/** A longer picture is usually seen reduced, so its lines and text grow with it. */
const PLAIN_SIZE = 640;

const bundled = [latin, latinExtended, greek, greekExtended, cyrillic, cyrillicExtended, vietnamese].map(
  (url, i) => {
    const name = `Viewbox ${i}`;
    canvas.GlobalFonts.register(Buffer.from(url.slice(url.indexOf(',') + 1), 'base64'), name);
    return name;
  },
);

/** The system's fonts supply the scripts that Inter lacks. */
export const fontFamily = [
  ...new Set([...bundled, ...canvas.GlobalFonts.families.map(({ family }) => family)]),
]
  .filter((family) => /^[\w -]+$/.test(family))
  .map((family) => `"${family}"`)
  .join(', ');

/** The picture with shapes on it. A grey one stays grey unless they have colour. Importing this loads a native module. */
export function drawOver(picture: Picture, shapes: readonly Shape[], mapping: Mapping): Picture {
  const { columns, rows, data: under } = picture;
  const context = canvas.createCanvas(columns, rows).getContext('2d');
  const scale = Math.max(1, Math.max(columns, rows) / PLAIN_SIZE);
  drawShapes(context, shapes, mapping, {
    fontFamily,
    fontSize: DEFAULT_STYLE.fontSize * scale,
    lineWidth: DEFAULT_STYLE.lineWidth * scale,
  });
  const over = context.getImageData(0, 0, columns, rows).data;
  const coloured = shapes.some(({ colour }) => colour && new Set(colour).size > 1);
  const channels = coloured ? 3 : picture.channels;
  const data = new Uint8Array(columns * rows * channels);
  for (let pixel = 0, to = 0; pixel < columns * rows; pixel++) {
    const alpha = over[pixel * 4 + 3]! / 255;
    for (let channel = 0; channel < channels; channel++) {
      const base = under[picture.channels === 3 ? to : pixel]!;
      data[to++] = base + (over[pixel * 4 + channel]! - base) * alpha + 0.5;
    }
  }
  return { ...picture, channels, data };
}
