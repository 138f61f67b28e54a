import { added, type Vector } from '#app/imaging/geometry';
import { minus, toPatient } from '#app/imaging/planes';
import type { Point } from '#app/view/transform';
import { angleAbout, areParallel } from '#app/volume/crosshair';
import { sameOrigin } from '#app/volume/image-name';
import type { PointerAt, PointerTool } from '../../../viewer/extensions';
import { useViewer } from '../../../viewer/store';
import { armsOf } from './arms';
import { crosshairOn, movePlanes, turnPlanes, type Crosshair, type PlaneCell } from './planes';

/** In CSS pixels. */
const [CENTRE_REACH, KNOB_REACH, LINE_REACH] = [14, 10, 4];

interface CrosshairDrag {
  crosshair: Crosshair;
  /** The planes that move. None for a turn. */
  moving: PlaneCell[];
  from: Vector;
}

function holdAt(at: PointerAt): CrosshairDrag | undefined {
  const crosshair = at.stack.derived && useViewer.getState().referenceLines && crosshairOn(at);
  if (!crosshair || crosshair.crossing.length === 0) return undefined;
  const { centre, arms } = armsOf(crosshair, at);
  const [x, y] = at.canvasPoint;
  const within = ([toX, toY]: Point, reach: number): boolean =>
    Math.hypot(x - toX, y - toY) <= reach * devicePixelRatio;
  const hold = (moving: PlaneCell[]): CrosshairDrag => ({
    crosshair,
    moving,
    from: toPatient(crosshair.own.plane, at.point),
  });
  if (within(centre, CENTRE_REACH)) return hold(crosshair.crossing);
  if (arms.some(({ knobs }) => knobs.some((knob) => within(knob, KNOB_REACH)))) return hold([]);
  const arm = arms.find(
    ({ along }) =>
      Math.abs((x - centre[0]) * along[1] - (y - centre[1]) * along[0]) <= LINE_REACH * devicePixelRatio,
  );
  return arm && hold(crosshair.crossing.filter(({ plane }) => areParallel(plane, arm.cell.plane)));
}

let held: CrosshairDrag | undefined;

/** The centre moves both other planes, a line its own, and a knob turns both. */
export const crosshairTool: PointerTool = {
  press: (at) => (held = holdAt(at)) !== undefined,
  move(at, claimed) {
    if (!claimed || !held) return;
    const { crosshair, moving, from } = held;
    const { own, point } = crosshair;
    if (!sameOrigin(own.view.image, at.image)) return;
    const to = toPatient(own.plane, at.point);
    if (moving.length > 0) movePlanes(moving, added(point, minus(to, from)));
    else turnPlanes(crosshair, angleAbout(own.plane.normal, minus(from, point), minus(to, point)));
  },
  release: () => (held = undefined),
  cancel: () => (held = undefined),
  cursor(at) {
    const hold = held ?? holdAt(at);
    return hold && (hold.moving.length > 0 ? 'move' : 'grab');
  },
};
