import type { Mapping } from '../../imaging/drawing';
import type { Frame } from '../../imaging/frame';
import type { Picture } from '../../imaging/picture';
import { renderFrame } from '../../imaging/pipeline';
import { resample, squareSize } from '../../imaging/resample';
import type { Spatial } from '../../imaging/spatial';
import type { Appearance } from './appearance';
import { fromDisplay, toDisplay } from './area';
import { StateError, type Rectangle } from './state';

const MAX_PIXELS = 2 ** 28;

/** The rectangle of a picture, turned and flipped. It is black where it reaches beyond the picture. */
function cut(picture: Picture, rectangle: Rectangle, spatial: Spatial): Picture {
  const { channels, data: source } = picture;
  const sides = [rectangle.right - rectangle.left, rectangle.bottom - rectangle.top];
  const [columns, rows] = (spatial.rotation % 180 ? sides.reverse() : sides) as [number, number];
  const pixelAt = (x: number, y: number): number[] =>
    fromDisplay(rectangle, spatial, [(x + 0.5) / columns, (y + 0.5) / rows]).map(Math.floor);
  const data = new Uint8Array(columns * rows * channels);
  for (let row = 0, to = 0; row < rows; row++) {
    let [x, y] = pixelAt(0, row) as [number, number];
    const next = pixelAt(1, row);
    const [dx, dy] = [next[0]! - x, next[1]! - y];
    for (let column = 0; column < columns; column++, x += dx, y += dy, to += channels) {
      if (x < 0 || y < 0 || x >= picture.columns || y >= picture.rows) continue;
      const from = (y * picture.columns + x) * channels;
      for (let channel = 0; channel < channels; channel++) data[to + channel] = source[from + channel]!;
    }
  }
  return { ...picture, columns, rows, data };
}

/** The displayed area with one pixel for each of the image's, stretched only to make them square, and where shapes go on it. */
export function compose(
  frame: Frame,
  { options, area, spatial }: Appearance,
): { picture: Picture; mapping: Mapping } {
  const { rectangle, aspectRatio } = area;
  const size = { columns: rectangle.right - rectangle.left, rows: rectangle.bottom - rectangle.top };
  const sides = squareSize(size, aspectRatio);
  const [width, height] = (spatial.rotation % 180 ? sides.reverse() : sides) as [number, number];
  if (width * height > MAX_PIXELS)
    throw new StateError(`Its displayed area of ${width} × ${height} pixels is too large for a picture.`);
  const display: Mapping['display'] = ([x, y]) => [x * width, y * height];
  return {
    picture: resample(cut(renderFrame(frame, options), rectangle, spatial), width, height),
    mapping: { width, height, display, image: (point) => display(toDisplay(rectangle, spatial, point)) },
  };
}
