import { added, columnDirection, dot, normalOf, rowDirection, scaled, type Vector } from './geometry';
import type { FramePlacement } from './placement';

/** In pixels, with 0,0 at the outer corner of the first. */
type Point = [x: number, y: number];

/** An image's rectangle in the patient. */
export interface ImagePlane {
  columns: number;
  rows: number;
  /** The outer corner of the first pixel. */
  corner: Vector;
  /** One pixel rightwards and one downwards. */
  across: Vector;
  down: Vector;
  normal: Vector;
  thickness: number;
}

export const minus = (a: Vector, b: Vector): Vector => added(a, scaled(b, -1));

export function planeOf({
  columns,
  rows,
  position,
  orientation,
  spacing,
  thickness = 0,
}: FramePlacement): ImagePlane | undefined {
  if (!position || !orientation || !spacing) return undefined;
  const across = scaled(rowDirection(orientation), spacing[1]);
  const down = scaled(columnDirection(orientation), spacing[0]);
  // ImagePositionPatient is the centre of the first pixel (PS3.3 C.7.6.2.1.1).
  const corner = added(position, scaled(added(across, down), -0.5));
  return { columns, rows, corner, across, down, normal: normalOf(orientation), thickness };
}

export const toPatient = ({ corner, across, down }: ImagePlane, [x, y]: Point): Vector =>
  added(corner, added(scaled(across, x), scaled(down, y)));

/** The image point nearest to a point of the patient. Rounded direction cosines need not be perpendicular. */
export function toPlane({ corner, across, down }: ImagePlane, point: Vector): Point {
  const from = minus(point, corner);
  const [aa, ad, dd, pa, pd] = [
    dot(across, across),
    dot(across, down),
    dot(down, down),
    dot(from, across),
    dot(from, down),
  ];
  const determinant = aa * dd - ad * ad;
  return [(pa * dd - pd * ad) / determinant, (pd * aa - pa * ad) / determinant];
}

export const middleOf = (plane: ImagePlane): Vector => toPatient(plane, [plane.columns / 2, plane.rows / 2]);

/** Signed, in millimetres. */
export const heightOver = (plane: ImagePlane, point: Vector): number =>
  dot(minus(point, plane.corner), plane.normal);

/** Within 30 degrees, as a tilted gantry's slices are to straight ones. */
export const areAlike = (a: ImagePlane, b: ImagePlane): boolean => Math.abs(dot(a.normal, b.normal)) > 0.866;

/** Positions closer than this, in millimetres, are the same. */
const SAME = 0.02;

/** Whether a point lies in slice `index`, which reaches half way to its nearer neighbour or through its thickness. */
export function isInSlice(
  planes: readonly (ImagePlane | undefined)[],
  index: number,
  point: Vector,
): boolean {
  const plane = planes[index];
  if (!plane) return false;
  const steps = [planes[index - 1], planes[index + 1]].flatMap((other) =>
    other && areAlike(plane, other) ? [Math.abs(heightOver(plane, middleOf(other)))] : [],
  );
  const depth = Math.max(plane.thickness, steps.length > 0 ? Math.min(...steps) : 1);
  return Math.abs(heightOver(plane, point)) <= depth / 2 + SAME;
}

/** The slice nearest to a point, among those that lie `like` a plane. Of equals, the one nearest to `current`. */
export function nearestSlice(
  planes: readonly (ImagePlane | undefined)[],
  point: Vector,
  current: number,
  like?: ImagePlane,
): number | undefined {
  let [best, least] = [-1, Infinity];
  planes.forEach((plane, index) => {
    if (!plane || (like && !areAlike(plane, like))) return;
    const distance = Math.abs(heightOver(plane, point));
    const tied = Math.abs(distance - least) <= SAME;
    if (tied ? Math.abs(index - current) < Math.abs(best - current) : distance < least)
      [best, least] = [index, distance];
  });
  return best < 0 ? undefined : best;
}

/** Where the rectangle of `other` cuts `plane`, in the pixels of `plane`. */
export function referenceLine(plane: ImagePlane, other: ImagePlane): [Point, Point] | undefined {
  if (areAlike(plane, other)) return undefined;
  const { columns, rows } = other;
  const outline: Point[] = [
    [0, 0],
    [columns, 0],
    [columns, rows],
    [0, rows],
  ];
  const corners = outline.map((corner) => toPatient(other, corner));
  const [first, second] = corners.flatMap((from, i) => {
    const to = corners[(i + 1) % 4]!;
    const [a, b] = [heightOver(plane, from), heightOver(plane, to)];
    return a < 0 === b < 0 ? [] : [toPlane(plane, added(from, scaled(minus(to, from), a / (a - b))))];
  });
  return first && second && [first, second];
}
