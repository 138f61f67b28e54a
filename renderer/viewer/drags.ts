import { panned, zoomed, type Point } from '#app/view/transform';
import { chooseWindow, dragged, resolveVoi } from '#app/view/windowing';
import { shapeOf, type Displayed } from './displayed';
import type { Press, Drag } from './drag';
import { magnify } from './magnifier';
import { placeCursor } from './positions';
import { changeView, placeAt, scrollTo } from './store';
import { shiftMask } from './subtraction';

const PIXELS_TO_DOUBLE = 200;
/** Image pixels for each CSS pixel of drag. */
const SHIFT_PACE = 0.1;

const onImage =
  (move: (start: Displayed, moved: Point, from: Point) => void) =>
  ({ displayed, from }: Press): Drag | undefined => {
    const start = displayed();
    return start && { move: (moved) => move(start, moved, from) };
  };

export function zoomAt(shown: Displayed, factor: number, anchor: Point): void {
  const { frame, view, size } = shown;
  changeView(shown, { camera: zoomed(shapeOf(frame, view), view.camera, size, factor, anchor) });
}

/** Degrees within which the image comes back to upright. */
const SNAP = 1;

/** The image follows the pointer around the middle of the viewport. */
function rotate({ displayed, from }: Press): Drag | undefined {
  const start = displayed();
  if (!start) return undefined;
  const { width, height } = start.size;
  const bearing = ([x, y]: Point): number => (Math.atan2(y - height / 2, x - width / 2) * 180) / Math.PI;
  return {
    move: (_moved, to) => {
      const tilt = (((start.view.tilt ?? 0) + bearing(to) - bearing(from) + 900) % 360) - 180;
      changeView(start, { tilt: Math.abs(tilt) < SNAP ? undefined : Math.round(tilt * 2) / 2 });
    },
  };
}

export const drags: Record<string, (press: Press) => Drag | undefined> = {
  window: onImage((start, moved) => {
    const { frame, view, options } = start;
    const window = dragged(frame, options.voi ?? resolveVoi(frame, view.voi), moved);
    changeView(start, { voi: chooseWindow(frame, window) });
  }),
  pan: onImage((start, [dx, dy]) => {
    const { frame, view, size } = start;
    const by: Point = [dx * devicePixelRatio, dy * devicePixelRatio];
    changeView(start, { camera: panned(shapeOf(frame, view), view.camera, size, by) });
  }),
  zoom: onImage((start, [, dy], from) => zoomAt(start, 2 ** (-dy / PIXELS_TO_DOUBLE), from)),
  magnify,
  rotate,
  cursor: ({ displayed, from }) => {
    const place = (at: Point): void => {
      const shown = displayed();
      if (shown) placeCursor(shown, shown.transform.toImage(at));
    };
    place(from);
    return { move: (_moved, to) => place(to) };
  },
  shift: onImage((start, [dx, dy]) => shiftMask(start, start.view, [dx * SHIFT_PACE, dy * SHIFT_PACE])),
  scroll: ({ id, element }) => {
    const place = placeAt(id);
    if (!place) return undefined;
    const pace = Math.min(16, element.clientHeight / place.stack.images.length);
    return { move: ([, dy]) => scrollTo(id, place.index + Math.trunc(dy / pace)) };
  },
};
