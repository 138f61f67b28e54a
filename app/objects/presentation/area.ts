import type { Point } from '../../imaging/drawing';
import type { Spatial } from '../../imaging/spatial';
import type { Rectangle } from './state';

const turned = ([x, y]: Point, quarters: number): Point =>
  quarters === 0 ? [x, y] : turned([1 - y, x], quarters - 1);

/** From a point of the image to fractions of the displayed area, as it is seen once turned and flipped. */
export function toDisplay(
  { left, top, right, bottom }: Rectangle,
  { rotation, flip }: Spatial,
  point: Point,
): Point {
  const [x, y] = turned(
    [(point[0] - left) / (right - left), (point[1] - top) / (bottom - top)],
    rotation / 90,
  );
  return [flip ? 1 - x : x, y];
}

export function fromDisplay(
  { left, top, right, bottom }: Rectangle,
  { rotation, flip }: Spatial,
  point: Point,
): Point {
  const [x, y] = turned([flip ? 1 - point[0] : point[0], point[1]], (4 - rotation / 90) % 4);
  return [left + x * (right - left), top + y * (bottom - top)];
}
