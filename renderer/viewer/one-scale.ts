import { areAlike, middleOf, toPlane } from '#app/imaging/planes';
import { isSideways } from '#app/imaging/turning';
import { isPet } from '#app/view/pet';
import { planeAt, spaceOf } from '#app/view/space';
import { FITTED, type Camera, type Point } from '#app/view/transform';
import type { Showing } from './links';

const isRendering = ({ place }: Showing): boolean => place.stack.derived?.recipe.kind === 'rendering';

/** The millimetres that it needs across and down the screen. */
function fieldOf(showing: Showing): Point | undefined {
  const { view, place } = showing;
  if (isRendering(showing)) return view.camera.basis?.kind === 'field' ? view.camera.basis.size : undefined;
  const plane = view.camera.edge ? undefined : planeAt(place);
  if (!plane) return undefined;
  const [width, height] = [
    plane.columns * Math.hypot(...plane.across),
    plane.rows * Math.hypot(...plane.down),
  ];
  return isSideways(view) ? [height, width] : [width, height];
}

export function lieAlike(a: Showing, b: Showing): boolean {
  if (!fieldOf(a) || !fieldOf(b)) return false;
  const [one, other] = [planeAt(a.place), planeAt(b.place)];
  return one && other ? areAlike(one, other) : isRendering(a) && isRendering(b);
}

/** A PET's field is mostly air, so beside its anatomy it is cut to that. */
const anatomyFor = (one: Showing, group: readonly Showing[]): Showing | undefined =>
  isPet(one.place.stack)
    ? group.find(({ place }) => !isPet(place.stack) && spaceOf(place) === spaceOf(one.place))
    : undefined;

/** A camera for each view that is to be compared with another: of two dates, or a PET and its anatomy. */
export function camerasAtOneScale(all: readonly (Showing | undefined)[]): (Camera | undefined)[] {
  return all.map((one) => {
    const group = all.filter((other): other is Showing => !!one && !!other && lieAlike(one, other));
    const leading = group.filter((other) => !anatomyFor(other, group));
    if (
      !one ||
      (leading.length === group.length && group.every(({ view }) => view.studyUid === one.view.studyUid))
    )
      return undefined;
    const size = [0, 1].map((axis) => Math.max(...leading.map((other) => fieldOf(other)![axis]!))) as Point;
    const [anatomy, plane] = [anatomyFor(one, group), planeAt(one.place)];
    const middle = anatomy && plane && toPlane(plane, middleOf(planeAt(anatomy.place)!));
    const centre: Point = middle ? [middle[0] / plane.columns, middle[1] / plane.rows] : FITTED.centre;
    return { zoom: 1, centre, basis: { kind: 'field', size } };
  });
}
