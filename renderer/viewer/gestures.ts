import type { Point } from '#app/view/transform';
import { useMouse, type ClickAction } from '../commands/mouse';
import { commands, runCommand } from '../commands/table';
import type { Displayed } from './displayed';
import type { Drag } from './drag';
import { drags, zoomAt } from './drags';
import { viewerExtensions, type PointerAt, type PointerTool } from './extensions';
import { stepPhase } from './phases';
import { pinch } from './pinch';
import { cellOf, changeCell, changeView, scrollBy, useViewer, type ViewportId } from './store';

/** CSS pixels that a press may move and still be a click. */
const CLICK_SLOP = 3;
const ZOOM_PER_NOTCH = 1.15;
const BUTTONS = ['left', 'middle', 'right'] as const;

/** Clicks of the wheel, downwards. `deltaY` would vary with the system's scrolling speed. */
function notchesOf(event: WheelEvent & { wheelDelta?: number; wheelDeltaY?: number }): number {
  // With Shift, most systems report the wheel as turning sideways.
  return -((event.shiftKey ? event.wheelDelta : event.wheelDeltaY) ?? -event.deltaY) / 120;
}

/** Ties the mouse on `element` to a viewport. Returns what unties it. */
export function bindGestures(
  element: HTMLElement,
  id: ViewportId,
  displayed: () => Displayed | undefined,
  beforeMenu: (at: PointerAt | undefined) => void,
): () => void {
  const bound = new AbortController();
  let press:
    { from: Point; moved: boolean; drag?: Drag | undefined; claimant?: PointerTool | undefined } | undefined;
  let spareNotches = 0;
  /** Where each finger is on the canvas, and what the first one came down on. */
  const fingers = new Map<number, Point>();
  let touched: Displayed | undefined;
  let pinched: Point[] | undefined;

  const canvasPointOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top } = element.getBoundingClientRect();
    return [(clientX - left) * devicePixelRatio, (clientY - top) * devicePixelRatio];
  };
  const pointerAt = (event: MouseEvent): PointerAt | undefined => {
    const shown = displayed();
    if (!shown) return undefined;
    const canvasPoint = canvasPointOf(event);
    const { tool } = useViewer.getState();
    return { ...shown, canvasPoint, point: shown.transform.toImage(canvasPoint), tool, event };
  };
  const setCursor = (at: PointerAt | undefined): void => {
    element.style.cursor =
      (at && viewerExtensions.pointerTools.map((tool) => tool.cursor?.(at)).find(Boolean)) ?? '';
  };
  const pause = (): void => void (cellOf(id).playing && changeCell(id, { playing: false }));
  const endPress = (): void => {
    press?.claimant?.cancel?.();
    press?.drag?.end?.();
    press = undefined;
  };
  const click = (action: ClickAction, { clientX, clientY }: MouseEvent, at: PointerAt | undefined): void => {
    if (action === 'none') return;
    if (action !== 'menu') return runCommand(commands[action]);
    beforeMenu(at);
    element.dispatchEvent(
      new MouseEvent('contextmenu', { bubbles: true, cancelable: true, clientX, clientY }),
    );
  };
  const on = <N extends keyof HTMLElementEventMap>(
    name: N,
    listener: (event: HTMLElementEventMap[N]) => void,
  ): void => element.addEventListener(name, listener, { signal: bound.signal, passive: false });

  on('pointerdown', (event) => {
    const button = BUTTONS[event.button];
    if (!button) return;
    endPress();
    if (event.pointerType === 'touch') {
      if (event.isPrimary) fingers.clear();
      fingers.set(event.pointerId, canvasPointOf(event));
      if (fingers.size === 1) touched = displayed();
      pinched = fingers.size === 2 ? [...fingers.values()] : undefined;
      // No two fingers land together, so what the first has done meanwhile was not meant.
      if (pinched && touched) changeView(id, { image: touched.view.image, voi: touched.view.voi });
      if (fingers.size > 1) return;
    }
    const action = useMouse.getState()[button];
    const at = button === 'left' || action === 'tool' ? pointerAt(event) : undefined;
    const claimant = at && viewerExtensions.pointerTools.find((tool) => tool.press?.(at));
    // What is drawn belongs to one image.
    if (claimant && at.tool !== 'window') changeCell(id, { playing: false, playingPhases: false });
    const begin = claimant ? undefined : drags[action === 'tool' ? useViewer.getState().tool : action];
    const drag = begin?.({ id, element, from: canvasPointOf(event), displayed });
    press = { from: [event.clientX, event.clientY], moved: false, claimant, drag };
    element.setPointerCapture(event.pointerId);
  });
  on('pointermove', (event) => {
    if (fingers.has(event.pointerId)) fingers.set(event.pointerId, canvasPointOf(event));
    if (pinched) return touched && pinch(touched, pinched, [...fingers.values()]);
    if (press) {
      const moved: Point = [event.clientX - press.from[0], event.clientY - press.from[1]];
      press.moved ||= Math.hypot(...moved) > CLICK_SLOP;
      if (press.moved) press.drag?.move(moved, canvasPointOf(event));
      if (!press.claimant) return;
    }
    const at = pointerAt(event);
    if (at)
      for (const tool of press?.claimant ? [press.claimant] : viewerExtensions.pointerTools)
        tool.move?.(at, !!press);
    setCursor(at);
  });
  on('pointerup', (event) => {
    const at = pointerAt(event);
    if (press?.claimant && at) {
      const { claimant } = press;
      press = undefined;
      claimant.release?.(at);
      setCursor(at);
    } else if (BUTTONS[event.button] === 'right' && press && !press.moved) {
      click(useMouse.getState().rightClick, event, at);
    }
  });
  on('lostpointercapture', ({ pointerId }) => {
    endPress();
    if (fingers.delete(pointerId)) pinched = undefined;
  });
  on('pointerleave', () => viewerExtensions.pointerTools.forEach((tool) => tool.leave?.()));
  // The system raises the menu as the button goes down, before a click can be told from a zoom.
  on('contextmenu', (event) => {
    if (BUTTONS[event.button] !== 'right') return;
    event.preventDefault();
    event.stopPropagation();
  });
  on('dblclick', (event) => {
    const at = pointerAt(event);
    if (!at || !viewerExtensions.pointerTools.some((tool) => tool.doubleClick?.(at)))
      click(useMouse.getState().doubleClick, event, at);
  });
  on('wheel', (event) => {
    event.preventDefault();
    const notches = notchesOf(event);
    const action = useMouse.getState()[event.ctrlKey || event.metaKey ? 'ctrlWheel' : 'wheel'];
    const shown = displayed();
    if (action === 'zoom' && shown) zoomAt(shown, ZOOM_PER_NOTCH ** -notches, canvasPointOf(event));
    if (action !== 'scroll') return;
    const total = notches + (notches * spareNotches > 0 ? spareNotches : 0);
    spareNotches = total % 1;
    if (event.shiftKey) return stepPhase(id, Math.trunc(total));
    pause();
    scrollBy(id, Math.trunc(total));
  });
  return () => {
    endPress();
    bound.abort();
  };
}
