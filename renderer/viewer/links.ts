import { added, scaled, type Vector } from '#app/imaging/geometry';
import {
  areAlike,
  heightOver,
  isInSlice,
  middleOf,
  nearestSlice,
  toPatient,
  toPlane,
  type ImagePlane,
} from '#app/imaging/planes';
import { moved, movedPlane } from '#app/imaging/rigid';
import { isSideways, turned, unturned } from '#app/imaging/turning';
import { areBiplanePair } from '#app/view/biplane';
import { routeBetween } from '#app/view/matches';
import { placementOf, planeAt, planesOf, spaceOf } from '#app/view/space';
import type { Place } from '#app/view/stack';
import type { Camera, Point } from '#app/view/transform';
import { areParallel } from '#app/volume/crosshair';
import { nameOf } from '#app/volume/image-name';
import { areOfOneAcquisition } from '../pixels/stacks';
import type { Arrangement, Cell, Links, View } from './view';

/** A viewport that shows an image. */
export interface Showing {
  view: View;
  place: Place;
  focus?: Cell['focus'];
}

/** The ways in which a viewport has changed, and its window until then. */
export type Changed = Links & { voiBefore?: View['voi'] };

export const pointAtCentre = (plane: ImagePlane, { centre }: Camera): ReturnType<typeof toPatient> =>
  toPatient(plane, [centre[0] * plane.columns, centre[1] * plane.rows]);

/** The leader's zoom, put so that it gives as many pixels to the millimetre on an image of any spacing. */
function sameScale(view: View, from: ImagePlane, to: ImagePlane): Pick<Camera, 'zoom' | 'basis'> {
  const { zoom, basis } = view.camera;
  const sidesOf = ({ across, down }: ImagePlane): Point => [Math.hypot(...across), Math.hypot(...down)];
  if (basis?.kind === 'field') return { zoom, basis };
  if (basis?.kind === 'true') return { zoom, basis: { kind: 'true' } };
  if (basis?.kind === 'pixels')
    return { zoom: (zoom * Math.min(...sidesOf(to))) / Math.min(...sidesOf(from)), basis };
  const [u, v] = basis?.size ?? [1, 1];
  const [width, height] = [u * from.columns * sidesOf(from)[0], v * from.rows * sidesOf(from)[1]];
  return { zoom, basis: { kind: 'field', size: isSideways(view) ? [height, width] : [width, height] } };
}

/** The image point in the middle of the side that lies at an edge of the screen. */
export function wallPoint(view: Pick<View, 'rotation' | 'flip'>, edge: 'left' | 'right'): Point {
  const [x, y] = unturned([edge === 'left' ? -0.5 : 0.5, 0], view);
  return [0.5 + x, 0.5 + y];
}

/** Mammograms that hang at one scale move as mirror images about the chest wall. */
function mirrored(leader: Showing, follower: Showing): Camera | undefined {
  const [from, to] = [leader, follower].map(({ place }) => placementOf(place).projection?.extent);
  const [{ camera }, { edge }] = [leader.view, follower.view.camera];
  if (!camera.edge || !edge || !from || !to) return undefined;
  const [start, end] = [wallPoint(leader.view, camera.edge), wallPoint(follower.view, edge)];
  const [x, y] = turned(
    [(camera.centre[0] - start[0]) * from[0], (camera.centre[1] - start[1]) * from[1]],
    leader.view,
  );
  const [dx, dy] = unturned([edge === camera.edge ? x : -x, y], follower.view);
  return { ...camera, edge, centre: [end[0] + dx / to[0], end[1] + dy / to[1]] };
}

/** Whether two views were put at one scale, which they then keep. */
export const shareScale = ({ camera: a }: View, { camera: b }: View): boolean =>
  !a.edge &&
  a.basis?.kind === 'field' &&
  b.basis?.kind === 'field' &&
  a.basis.size.join() === b.basis.size.join();

const kindOf = ({ place }: Showing): string | undefined => place.stack.derived?.recipe.kind;

/** Cuts in several directions through one volume keep one window, once they have it. */
function shareWindow(leader: Showing, follower: Showing, voiBefore: Changed['voiBefore']): boolean {
  const [from, to] = [planeAt(leader.place), planeAt(follower.place)];
  const kinds = [leader, follower].map(kindOf);
  return (
    kinds.every((kind) => kind !== undefined && kind !== 'rendering') &&
    areOfOneAcquisition(leader.place.stack, follower.place.stack) &&
    !(kinds.every((kind) => kind === 'planes') && areParallel(from!, to!)) &&
    JSON.stringify(voiBefore) === JSON.stringify(follower.view.voi)
  );
}

/** Slices that are turned against each other meet only along a line, so they are matched where the reader looks. */
function lookedAt({ view, place, focus }: Showing, plane: ImagePlane): Vector {
  return focus?.space === spaceOf(place)
    ? added(focus.point, scaled(plane.normal, -heightOver(plane, focus.point)))
    : pointAtCentre(plane, view.camera);
}

/** What changes in a viewport when another changes in the `changed` ways. */
export function follow(
  leader: Showing,
  follower: Showing,
  changed: Changed,
  links: Links,
  matches: Arrangement['matches'],
): Cell | undefined {
  const { stack, index } = follower.place;
  const [from, to] = [planeAt(leader.place), planeAt(follower.place)];
  const route = routeBetween(spaceOf(leader.place), spaceOf(follower.place), matches);
  const middle =
    from &&
    to &&
    route &&
    moved(route.rigid, route.steps.length > 0 ? lookedAt(leader, from) : middleOf(from));
  // Planes go together if they lie alike in the scanner, or in the anatomy.
  const there = from && route && movedPlane(route.rigid, from);
  const like = there && to && areAlike(there, to) ? there : from;
  const mirror = mirrored(leader, follower);
  const change: Partial<View> = {};
  const cell: Cell = {};

  // Cross-sections are not parallel, so no slice answers to one.
  const curving = [leader.place.stack, stack].some(({ derived }) => derived?.recipe.kind === 'sections');
  if (changed.scroll && links.scroll && middle && !curving) {
    const nearest = nearestSlice(planesOf(stack), middle, index, like);
    if (nearest !== undefined) {
      if (nearest !== index) change.image = nameOf(stack.images[nearest]!);
      cell.unmatched = !isInSlice(planesOf(stack), nearest, middle);
    }
  }
  if (changed.scroll && links.scroll && areBiplanePair(leader.place.stack, stack)) {
    // The two tubes fire in turn, frame for frame.
    const image = stack.images[leader.place.index] ?? stack.images.at(-1)!;
    if (image.frame !== stack.images[index]!.frame) change.image = nameOf(image);
    cell.unmatched = leader.place.index >= stack.images.length;
  }
  const turning =
    [leader, follower].every((one) => kindOf(one) === 'rendering') &&
    leader.view.studyUid !== follower.view.studyUid;
  if (changed.scroll && links.scroll && turning && leader.place.index !== index)
    change.image = nameOf(stack.images[leader.place.index]!);
  const atOneScale =
    shareScale(leader.view, follower.view) && (turning || (like && to && areAlike(like, to)));
  if (changed.zoom && mirror) change.camera = mirror;
  else if (changed.zoom && atOneScale && !middle)
    change.camera = { ...follower.view.camera, zoom: leader.view.camera.zoom };
  else if (changed.zoom && (links.zoom || atOneScale) && middle && areAlike(like!, to)) {
    const [x, y] = toPlane(to, moved(route.rigid, pointAtCentre(from, leader.view.camera)));
    change.camera = { ...sameScale(leader.view, from, to), centre: [x / to.columns, y / to.rows] };
  }
  if (
    changed.window &&
    links.window &&
    (middle || mirror) &&
    stack.series.modality === leader.place.stack.series.modality
  )
    change.voi = leader.view.voi;
  if (changed.window && shareWindow(leader, follower, changed.voiBefore)) change.voi = leader.view.voi;

  if (Object.keys(change).length > 0) cell.view = { ...follower.view, ...change };
  return Object.keys(cell).length > 0 ? cell : undefined;
}
