import type { Point } from '../imaging/drawing';
import { dot, type Vector } from '../imaging/geometry';
import { areAlike, heightOver, middleOf, toPatient, toPlane } from '../imaging/planes';
import { holds, meanOf, type Section } from '../imaging/sections';
import type { Slab } from '../volume/sheet';
import { baseOf } from './derived-stacks';
import { placementOf, planesOf, spaceOf } from './space';
import type { Place } from './stack';

/** An image that is a flat cut through the patient. */
export interface Slice extends Section, Place {
  space: string;
  slab: Slab | undefined;
  /** Half of all that it spans, which is more than its reach where slices overlap. */
  depth: number;
}

/** Of planes that are within about five degrees. */
const PARALLEL = 0.996;

/** A slice reaches half way to its neighbours, and a slab through its thickness. */
export function sliceAt(place: Place): Slice | undefined {
  const { stack, index } = place;
  const recipe = stack.derived?.recipe;
  if (recipe?.kind === 'rendering' || recipe?.kind === 'curved') return undefined;
  // A CT's localizer is a projection, though it states a position.
  if (!recipe && placementOf(place).localizer && stack.series.modality !== 'MR') return undefined;
  const planes = planesOf(stack);
  const plane = planes[index];
  if (!plane) return undefined;
  const steps = [planes[index - 1], planes[index + 1]]
    .flatMap((other) => (other && areAlike(plane, other) ? heightOver(plane, middleOf(other)) : []))
    .filter((step) => Math.abs(step) > 0.02);
  const depth = Math.max(plane.thickness, steps.length > 0 ? Math.min(...steps.map(Math.abs)) : 1) / 2;
  const slab = recipe?.slab;
  const reach = [-1, 1].map((way) =>
    slab
      ? depth
      : Math.min(depth, ...steps.filter((step) => step * way > 0).map((step) => Math.abs(step) / 2)),
  ) as [number, number];
  return { stack, index, plane, reach, depth, slab, space: spaceOf(place) };
}

export const pointIn = ({ plane }: Section, [x, y]: Point): Vector => toPatient(plane, [x, y]);

/** Takes the points of one image to the nearest of another. */
export const carrier =
  (from: Section, to: Section) =>
  (point: Point): Point =>
    toPlane(to.plane, pointIn(from, point));

export const areParallel = (a: Section, b: Section): boolean =>
  Math.abs(dot(a.plane.normal, b.plane.normal)) > PARALLEL;

export const isOfOneStack = (a: Place, b: Place): boolean => baseOf(a.stack).id === baseOf(b.stack).id;

/** Whether a figure that was drawn on one slice lies in another of the same space. */
export function liesIn(points: readonly Point[], own: Slice, other: Slice): boolean {
  // Stored images at one position differ in something else, such as time.
  if (own.stack === other.stack && !own.stack.derived) return false;
  if (own.space !== other.space || !areParallel(own, other)) return false;
  const placed = points.map((point) => pointIn(own, point));
  if (!holds(other, meanOf(placed))) return false;
  if (!placed.every((point) => holds({ ...other, reach: [other.depth, other.depth] }, point))) return false;
  if (!own.slab) return true;
  // Nothing says how deep in a slab a figure lies, so only a slab that holds all of that one shows it.
  const spare = other.depth - Math.abs(heightOver(other.plane, meanOf(placed))) - own.depth;
  return other.slab !== undefined && spare > -own.depth / 4;
}
