import { added, cross, scaled, unit, type Vector } from '#app/imaging/geometry';
import { toPlane } from '#app/imaging/planes';
import { areParallel } from '#app/volume/crosshair';
import type { Point } from '#app/view/transform';
import type { Displayed } from '../../../viewer/displayed';
import type { Crosshair, PlaneCell } from './planes';

/** Told apart by brightness too, for readers who see little colour. */
const COLOURS = ['#ff7a59', '#4cc2ff', '#ffe45e'];

export const colourOf = ({ directions }: Crosshair, { plane }: PlaneCell): string =>
  COLOURS[directions.findIndex((one) => areParallel(one.plane, plane)) % COLOURS.length]!;

/** Another plane as it cuts a viewport, in canvas pixels. */
export interface Arm {
  cell: PlaneCell;
  /** A unit direction. */
  along: Point;
  /** From the line to each face of the plane's slab. */
  reach: number;
  /** Where it is taken hold of to be turned. */
  knobs: Point[];
}

/** Canvas pixels left clear along the edges for the orientation letters, which grow with the window. */
export const edgeMargin = (): number => Math.max(28, 0.03 * innerHeight) * devicePixelRatio;

/** Knobs draw in to keep off the letters, but stay far enough out to turn by. */
function knobRadius(centre: Point, along: Point, size: Point): number {
  const usual = 0.36 * Math.min(...size);
  const room = ([0, 1] as const).map((axis) => {
    const toEdge = Math.min(centre[axis], size[axis] - centre[axis]) - edgeMargin() - 4 * devicePixelRatio;
    return along[axis] === 0 ? Infinity : Math.max(0, toEdge) / Math.abs(along[axis]);
  });
  return Math.max(usual / 2, Math.min(usual, ...room));
}

export function armsOf(
  { own, directions, point }: Crosshair,
  { transform, size }: Displayed,
): { centre: Point; arms: Arm[] } {
  const onCanvas = (at: Vector): Point => transform.toCanvas(toPlane(own.plane, at));
  const centre = onCanvas(point);
  const arms = directions
    .filter(({ plane }) => !areParallel(plane, own.plane))
    .map((cell): Arm => {
      const line = cross(own.plane.normal, cell.plane.normal);
      const [x, y] = onCanvas(added(point, scaled(unit(line), 1)));
      const perMm = Math.hypot(x - centre[0], y - centre[1]);
      const along: Point = [(x - centre[0]) / perMm, (y - centre[1]) / perMm];
      const radius = knobRadius(centre, along, [size.width, size.height]);
      return {
        cell,
        along,
        reach: (((cell.recipe.slab?.thickness ?? 0) / 2) * perMm) / Math.hypot(...line),
        knobs: [radius, -radius].map((by) => [centre[0] + along[0] * by, centre[1] + along[1] * by]),
      };
    });
  return { centre, arms };
}
