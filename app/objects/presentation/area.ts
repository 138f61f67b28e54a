import type { Point } from '../../imaging/drawing';
import type { Rotation, Spatial } from '../../imaging/spatial';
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

/** The one turn and flip that do `first` and then `second`. */
export function inTurn(first: Spatial, second: Spatial): Spatial {
  const rotation = (first.rotation + (first.flip ? 360 - second.rotation : second.rotation)) % 360;
  return { rotation: rotation as Rotation, flip: first.flip !== second.flip };
}
