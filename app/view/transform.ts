import type { Frame } from '../imaging/frame';
import type { Spatial } from '../imaging/spatial';
import { isSideways, turned, type Turn } from '../imaging/turning';

export type Point = [x: number, y: number];

/** An image as it is to be laid on the canvas. */
export interface ImageShape extends Pick<Frame, 'columns' | 'rows' | 'aspectRatio'>, Turn {
  /** A pixel's width in millimetres. */
  columnSpacing?: number | undefined;
}

export interface Size {
  width: number;
  height: number;
  /** Of the monitor, once it is calibrated. */
  pixelsPerMm?: number | undefined;
}

/** What a zoom of 1 means. */
export type Basis =
  /** An area fits, in fractions of the image's width and height; or a field, in millimetres on the screen's axes. */
  | { kind: 'area' | 'field'; size: Point }
  /** One canvas pixel to the shorter side of an image pixel. */
  | { kind: 'pixels' }
  /** True size. `columnSpacing` stands in for the image's own. */
  | { kind: 'true'; columnSpacing?: number | undefined };

export interface Camera {
  /** Without a basis, 1 fits the whole image. */
  zoom: number;
  /** The point at the middle of the canvas, in fractions of the image's width and height. */
  centre: Point;
  basis?: Basis | undefined;
  /** Holds `centre` at the middle of this edge of the canvas instead. */
  edge?: 'left' | 'right' | undefined;
}

/** Image points are in pixels, with 0,0 at the outer corner of the first. Canvas points are device pixels. */
export interface Transform extends Spatial {
  tilt?: number | undefined;
  /** Canvas pixels across one column, and down one row, whichever way these are turned. */
  scale: Point;
  /** From image to canvas, in the order that `setTransform` takes. */
  matrix: [a: number, b: number, c: number, d: number, e: number, f: number];
  toCanvas(point: Point): Point;
  toImage(point: Point): Point;
}

export const FITTED: Camera = { zoom: 1, centre: [0.5, 0.5] };
const [LEAST_ZOOM, MOST_ZOOM] = [0.1, 100];
/** The 96 dots per inch that are assumed of a monitor that is not calibrated. */
const NOMINAL_PIXELS_PER_MM = 96 / 25.4;

export const clamp = (value: number, min: number, max: number): number => Math.min(max, Math.max(min, value));

/** Canvas pixels across one column at a zoom of 1. */
function baseScale(image: ImageShape, basis: Basis | undefined, canvas: Size): number {
  const { columns, rows, aspectRatio, columnSpacing } = image;
  if (basis?.kind === 'pixels') return Math.max(1, 1 / aspectRatio);
  if (basis?.kind === 'field' && columnSpacing)
    return columnSpacing * Math.min(canvas.width / basis.size[0], canvas.height / basis.size[1]);
  const trueSpacing = basis?.kind === 'true' && (basis.columnSpacing ?? columnSpacing);
  if (trueSpacing) return trueSpacing * (canvas.pixelsPerMm ?? NOMINAL_PIXELS_PER_MM);
  const [u, v] = basis?.kind === 'area' ? basis.size : [1, 1];
  const [alongRow, alongColumn] = isSideways(image)
    ? [canvas.height, canvas.width]
    : [canvas.width, canvas.height];
  return Math.min(alongRow / (u * columns), alongColumn / (v * rows * aspectRatio));
}

const heldPoint = ({ edge }: Camera, { width, height }: Size): Point => [
  edge === 'left' ? 0 : edge === 'right' ? width : width / 2,
  height / 2,
];

export function transformOf(image: ImageShape, camera: Camera, canvas: Size): Transform {
  const { columns, rows, aspectRatio, rotation = 0, flip = false } = image;
  const across = camera.zoom * baseScale(image, camera.basis, canvas);
  const down = across * aspectRatio;
  const [[a, b], [c, d]] = [turned([across, 0], image), turned([0, down], image)];
  const [x0, y0] = [camera.centre[0] * columns, camera.centre[1] * rows];
  const [heldX, heldY] = heldPoint(camera, canvas);
  // Half a pixel off, every image pixel would be blurred over two.
  const snap = camera.basis?.kind === 'pixels' && Number.isInteger(camera.zoom) ? Math.round : Number;
  const [e, f] = [snap(heldX - a * x0 - c * y0), snap(heldY - b * x0 - d * y0)];
  return {
    rotation,
    flip,
    tilt: image.tilt,
    scale: [across, down],
    matrix: [a, b, c, d, e, f],
    toCanvas: ([x, y]) => [a * x + c * y + e, b * x + d * y + f],
    toImage: ([x, y]) => [((x - e) * a + (y - f) * b) / across ** 2, ((x - e) * c + (y - f) * d) / down ** 2],
  };
}

/** The least and greatest corners of the box around a rectangle from 0,0, once it is mapped. */
export function boxAround(map: (point: Point) => Point, width: number, height: number): [Point, Point] {
  const corners = [map([0, 0]), map([width, 0]), map([0, height]), map([width, height])];
  const corner = (pick: typeof Math.min): Point => [
    pick(...corners.map(([x]) => x)),
    pick(...corners.map(([, y]) => y)),
  ];
  return [corner(Math.min), corner(Math.max)];
}

/** Moves the image by so many canvas pixels, but never out of sight. */
export function panned(image: ImageShape, camera: Camera, canvas: Size, [dx, dy]: Point): Camera {
  const { toCanvas, toImage } = transformOf(image, camera, canvas);
  const [from, to] = boxAround(toCanvas, image.columns, image.rows);
  const allowed = (by: number, axis: 0 | 1, length: number): number =>
    clamp(by, 0.05 * length - to[axis], 0.95 * length - from[axis]);
  const [heldX, heldY] = heldPoint(camera, canvas);
  const [x, y] = toImage([heldX - allowed(dx, 0, canvas.width), heldY - allowed(dy, 1, canvas.height)]);
  return { ...camera, centre: [x / image.columns, y / image.rows] };
}

/** Zooms by `factor`, keeping still what lies under the canvas point `anchor`. */
export function zoomed(
  image: ImageShape,
  camera: Camera,
  canvas: Size,
  factor: number,
  anchor: Point,
): Camera {
  const fitted = baseScale(image, undefined, canvas) / baseScale(image, camera.basis, canvas);
  const [least, most] = [
    Math.min(camera.zoom, LEAST_ZOOM * fitted),
    Math.max(camera.zoom, MOST_ZOOM * fitted),
  ];
  const next = { ...camera, zoom: clamp(camera.zoom * factor, least, most) };
  const [x, y] = transformOf(image, next, canvas).toCanvas(
    transformOf(image, camera, canvas).toImage(anchor),
  );
  return panned(image, next, canvas, [anchor[0] - x, anchor[1] - y]);
}

/** A presentation state's size mode (PS3.3 C.10.4). */
export type AreaSize =
  { mode: 'fit' } | { mode: 'true'; columnSpacing?: number | undefined } | { mode: 'magnify'; ratio: number };

/** The camera that shows the area between two opposite corners, given as image points. It follows resizing. */
export function cameraForArea(
  { columns, rows }: Pick<ImageShape, 'columns' | 'rows'>,
  [x1, y1]: Point,
  [x2, y2]: Point,
  size: AreaSize,
): Camera {
  const centre: Point = [(x1 + x2) / 2 / columns, (y1 + y2) / 2 / rows];
  if (size.mode === 'magnify') return { zoom: size.ratio, centre, basis: { kind: 'pixels' } };
  if (size.mode === 'true')
    return { zoom: 1, centre, basis: { kind: 'true', columnSpacing: size.columnSpacing } };
  const part: Point = [Math.max(1, Math.abs(x2 - x1)) / columns, Math.max(1, Math.abs(y2 - y1)) / rows];
  return { zoom: 1, centre, basis: { kind: 'area', size: part } };
}
