import canvas from '@napi-rs/canvas';
import type { CellOrder } from '#app/contract/print/film';
import type { CellPixels } from '#app/features/print/cell-pixels';
import { lumaOf } from '#app/features/print/place-on-film';
import {
  colourBarIn,
  fontSizeFor,
  annotationShapes,
  UNITS_PER_MM,
  type Page,
} from '#app/features/print/lettering';
import { drawShapes } from '#app/imaging/draw';
import type { Mapping } from '#app/imaging/drawing';
import type { DisplayValues, Picture } from '#app/imaging/picture';
import type { ColourBar } from '#app/volume/additions';
import { colourMaps } from '#app/imaging/colour-maps';
import { fontFamily } from '../../codecs/pictures/draw-over';

/** A large cell is lettered in bands, since a canvas takes four bytes a pixel. */
const BAND_PIXELS = 2 ** 21;

const sheet = canvas.createCanvas(1, 1);
const context = sheet.getContext('2d');

/** The canvas has 8 bits, so it serves as a mask and the film keeps its own depth. */
function blend(
  { data, channels, white }: Picture<DisplayValues>,
  over: Uint8ClampedArray,
  start: number,
): void {
  const gain = white / 255;
  for (let from = 0; from < over.length; from += 4) {
    if (over[from + 3] === 0) continue;
    const alpha = over[from + 3]! / 255;
    for (let channel = 0, to = (start + from / 4) * channels; channel < channels; channel++, to++) {
      const ink =
        channels === 3 ? over[from + channel]! : lumaOf(over[from]!, over[from + 1]!, over[from + 2]!);
      data[to] = data[to]! + (ink * gain - data[to]!) * alpha + 0.5;
    }
  }
}

function paintBar({ map }: ColourBar, page: Page): void {
  const { x, y, width, height } = colourBarIn(page);
  const gradient = context.createLinearGradient(x, y + height, x, y);
  const stops = colourMaps[map];
  stops.forEach((colour, i) => gradient.addColorStop(i / (stops.length - 1), `rgb(${colour.join()})`));
  context.fillStyle = gradient;
  context.fillRect(x, y, width, height);
}

/** Draws an exposure's shapes and words into its picture, and returns the words. */
export function drawAnnotations(order: CellOrder, exposure: CellPixels, pixelsPerMm: number): string[] {
  const { picture, transform, shapes, wording } = exposure;
  const { columns, rows } = picture;
  const scale = pixelsPerMm / UNITS_PER_MM;
  const [width, height] = [order.width * UNITS_PER_MM, order.height * UNITS_PER_MM];
  const fontSize = fontSizeFor(width, height);
  const style = { fontFamily, fontSize, lineWidth: Math.max(1.5, fontSize / 11) };
  context.font = `${fontSize}px ${fontFamily}`;
  const widthOf = (text: string): number => context.measureText(text).width;
  const page = { width, height, fontSize, widthOf };
  const lettering = annotationShapes(wording, page);
  const mapping: Mapping = {
    width,
    height,
    image: ([x, y]) => transform.toCanvas([x, y]).map((value) => value / scale) as [number, number],
    display: (point) => point,
  };
  const all = [...shapes, ...lettering];

  const band = Math.min(rows, Math.ceil(BAND_PIXELS / columns));
  if (sheet.width !== columns || sheet.height !== band) [sheet.width, sheet.height] = [columns, band];
  for (let top = 0; top < rows && all.length > 0; top += band) {
    context.resetTransform();
    context.clearRect(0, 0, columns, band);
    context.setTransform(scale, 0, 0, scale, 0, -top);
    if (wording.colourBar) paintBar(wording.colourBar, page);
    drawShapes(context, all, mapping, style);
    blend(picture, context.getImageData(0, 0, columns, Math.min(band, rows - top)).data, top * columns);
  }
  return all.flatMap((shape) => (shape.kind === 'text' ? shape.text : []));
}
