import type { Frame } from '#app/imaging/frame';
import { changeView, currentPlace, scrollBy, scrollTo, tabState, useViewer, type Tool } from './store';
import { panned, zoomed, type Point, type Size } from './transform';
import type { View } from './view';
import { chooseWindow, dragged, resolveVoi } from './windowing';

/** CSS pixels that a press may move and still be a click. */
const CLICK_SLOP = 3;
const PIXELS_TO_DOUBLE = 200;
const ZOOM_PER_NOTCH = 1.15;
const RIGHT_BUTTON = 2;

interface Start {
  tabId: string;
  frame: Frame | undefined;
  view: View;
  index: number;
  length: number;
  canvas: Size;
  anchor: Point;
}

/** What each tool makes of a drag's whole movement, in CSS pixels. */
const drags: Record<Tool, (start: Start, moved: Point) => void> = {
  window: ({ tabId, frame, view }, moved) =>
    frame &&
    changeView(tabId, { voi: chooseWindow(frame, dragged(frame, resolveVoi(frame, view.voi), moved)) }),
  pan: ({ tabId, frame, view, canvas }, [dx, dy]) =>
    frame &&
    changeView(tabId, {
      camera: panned(frame, view.camera, canvas, [dx * devicePixelRatio, dy * devicePixelRatio]),
    }),
  zoom: ({ tabId, frame, view, canvas, anchor }, [, dy]) =>
    frame &&
    changeView(tabId, { camera: zoomed(frame, view.camera, canvas, 2 ** (-dy / PIXELS_TO_DOUBLE), anchor) }),
  scroll: ({ tabId, index, length, canvas }, [, dy]) =>
    scrollTo(tabId, index + Math.trunc(dy / Math.min(16, canvas.height / devicePixelRatio / length))),
};

/** Clicks of the wheel, downwards. `deltaY` would vary with the system's scrolling speed. */
function notchesOf(event: WheelEvent & { wheelDeltaY?: number }): number {
  return -(event.wheelDeltaY ?? -event.deltaY) / 120;
}

/** Ties the mouse on `element` to a tab's view. Returns what unties it. */
export function bindGestures(
  element: HTMLElement,
  tabId: string,
  shownFrame: () => Frame | undefined,
): () => void {
  const bound = new AbortController();
  const { signal } = bound;
  let drag: { start: Start; tool: Tool; from: Point; moved: boolean } | undefined;
  let spareNotches = 0;

  const startAt = (event: MouseEvent): Start | undefined => {
    const tab = tabState(tabId);
    const place = currentPlace(tab);
    if (!tab.view || !place) return undefined;
    const { left, top, width, height } = element.getBoundingClientRect();
    return {
      tabId,
      frame: shownFrame(),
      view: tab.view,
      index: place.index,
      length: place.stack.images.length,
      canvas: { width: width * devicePixelRatio, height: height * devicePixelRatio },
      anchor: [(event.clientX - left) * devicePixelRatio, (event.clientY - top) * devicePixelRatio],
    };
  };

  const on = <N extends keyof HTMLElementEventMap>(
    name: N,
    listener: (event: HTMLElementEventMap[N]) => void,
  ): void => element.addEventListener(name, listener, { signal, passive: false });

  on('pointerdown', (event) => {
    const start = startAt(event);
    const tool = ([useViewer.getState().tool, 'pan', 'zoom'] as const)[event.button];
    if (!start || !tool) return;
    drag = { start, tool, from: [event.clientX, event.clientY], moved: false };
    element.setPointerCapture(event.pointerId);
  });
  on('pointermove', (event) => {
    if (!drag) return;
    const moved: Point = [event.clientX - drag.from[0], event.clientY - drag.from[1]];
    drag.moved ||= Math.hypot(...moved) > CLICK_SLOP;
    if (drag.moved) drags[drag.tool](drag.start, moved);
  });
  on('pointerup', ({ button, clientX, clientY }) => {
    if (button === RIGHT_BUTTON && drag && !drag.moved)
      element.dispatchEvent(
        new MouseEvent('contextmenu', { bubbles: true, cancelable: true, clientX, clientY }),
      );
  });
  on('lostpointercapture', () => (drag = undefined));
  // The system raises the menu as the button goes down, before a click can be told from a zoom.
  on('contextmenu', (event) => {
    if (event.button !== RIGHT_BUTTON) return;
    event.preventDefault();
    event.stopPropagation();
  });
  on('dblclick', () => useViewer.setState(({ filled }) => ({ filled: !filled })));
  on('wheel', (event) => {
    event.preventDefault();
    const notches = notchesOf(event);
    if (event.ctrlKey || event.metaKey) {
      const start = startAt(event);
      if (start?.frame)
        changeView(tabId, {
          camera: zoomed(
            start.frame,
            start.view.camera,
            start.canvas,
            ZOOM_PER_NOTCH ** -notches,
            start.anchor,
          ),
        });
      return;
    }
    const total = notches + (notches * spareNotches > 0 ? spareNotches : 0);
    spareNotches = total % 1;
    scrollBy(tabId, Math.trunc(total));
  });
  return () => bound.abort();
}
