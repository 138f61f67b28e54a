import type { Frame } from '#app/imaging/frame';

export type Point = [x: number, y: number];
export type ImageShape = Pick<Frame, 'columns' | 'rows' | 'aspectRatio'>;

export interface Size {
  width: number;
  height: number;
}

export interface Camera {
  /** 1 fits the whole image. */
  zoom: number;
  /** The point at the middle of the canvas, in fractions of the image's width and height. */
  centre: Point;
}

/** Image points are in pixels, with 0,0 at the outer corner of the first. Canvas points are device pixels. */
export interface Transform {
  /** Canvas pixels across one column, and down one row. */
  scale: Point;
  toCanvas(point: Point): Point;
  toImage(point: Point): Point;
}

export const FITTED: Camera = { zoom: 1, centre: [0.5, 0.5] };
const [LEAST_ZOOM, MOST_ZOOM] = [0.1, 100];

export const clamp = (value: number, min: number, max: number): number => Math.min(max, Math.max(min, value));

export function transformOf(
  { columns, rows, aspectRatio }: ImageShape,
  { zoom, centre }: Camera,
  canvas: Size,
): Transform {
  const across = zoom * Math.min(canvas.width / columns, canvas.height / (rows * aspectRatio));
  const down = across * aspectRatio;
  const left = canvas.width / 2 - centre[0] * columns * across;
  const top = canvas.height / 2 - centre[1] * rows * down;
  return {
    scale: [across, down],
    toCanvas: ([x, y]) => [left + x * across, top + y * down],
    toImage: ([x, y]) => [(x - left) / across, (y - top) / down],
  };
}

/** Moves the image by so many canvas pixels, but never out of sight. */
export function panned(image: ImageShape, camera: Camera, canvas: Size, [dx, dy]: Point): Camera {
  const { scale, toImage } = transformOf(image, camera, canvas);
  const [x, y] = toImage([canvas.width / 2 - dx, canvas.height / 2 - dy]);
  const [slackX, slackY] = [(0.45 * canvas.width) / scale[0], (0.45 * canvas.height) / scale[1]];
  return {
    zoom: camera.zoom,
    centre: [
      clamp(x, -slackX, image.columns + slackX) / image.columns,
      clamp(y, -slackY, image.rows + slackY) / image.rows,
    ],
  };
}

/** Zooms by `factor`, keeping still what lies under the canvas point `anchor`. */
export function zoomed(
  image: ImageShape,
  camera: Camera,
  canvas: Size,
  factor: number,
  anchor: Point,
): Camera {
  const next = { ...camera, zoom: clamp(camera.zoom * factor, LEAST_ZOOM, MOST_ZOOM) };
  const [x, y] = transformOf(image, next, canvas).toCanvas(
    transformOf(image, camera, canvas).toImage(anchor),
  );
  return panned(image, next, canvas, [anchor[0] - x, anchor[1] - y]);
}
