import type { Point } from '#app/view/transform';
import { dragged } from '#app/view/windowing';
import { useMouse } from '../../../commands/mouse';
import { attempt } from '../../../ui/components/toast';
import { draftPan, draftZoom, leadingDrawn, startWindowing } from './adjusting';
import { moved, type Target } from './edits';
import { changeFilm, filmCells, select, commitDraft, useFilm, type FilmTool } from './store';

/** CSS pixels that a press may move and still be a click. */
const CLICK_SLOP = 3;
const PIXELS_TO_DOUBLE = 200;
const ZOOM_PER_NOTCH = 1.15;
/** Within so many CSS pixels of the top or bottom, a dragged image scrolls the sheets. */
const EDGE = 48;
const BUTTONS = ['left', 'middle', 'right'] as const;

interface Drag {
  /** `by` is the whole movement so far, in CSS pixels. */
  move(by: Point, event: PointerEvent): void;
  end(dropped: boolean): void;
}

const boxOf = (element: EventTarget | null): HTMLElement | null =>
  element instanceof Element ? element.closest('.film-box') : null;

export const targetOf = ({ dataset }: HTMLElement): Target => ({
  index: Number(dataset.index),
  beyond: Number(dataset.beyond ?? 0),
});

export function moveSelected(target: Target): void {
  const cells = moved(filmCells(), useFilm.getState().selected, target);
  if (cells !== filmCells()) changeFilm({ cells });
}

function arrange(scroller: HTMLElement): Drag {
  let over: HTMLElement | null = null;
  let at: Point = [0, 0];
  const look = (): void => {
    const { top, bottom } = scroller.getBoundingClientRect();
    scroller.scrollBy(0, (Math.max(0, at[1] - bottom + EDGE) - Math.max(0, top + EDGE - at[1])) / 2);
    over?.removeAttribute('data-over');
    over = boxOf(document.elementFromPoint(...at));
    over?.setAttribute('data-over', '');
  };
  const timer = setInterval(look, 30);
  scroller.setAttribute('data-moving', '');
  return {
    move: (_by, { clientX, clientY }) => {
      at = [clientX, clientY];
      look();
    },
    end: (dropped) => {
      clearInterval(timer);
      scroller.removeAttribute('data-moving');
      over?.removeAttribute('data-over');
      if (dropped && over) moveSelected(targetOf(over));
    },
  };
}

function adjust(tool: Exclude<FilmTool, 'arrange'>, box: HTMLElement, from: Point): Drag | undefined {
  const start = leadingDrawn();
  if (!start) return undefined;
  const { left, top, width } = box.getBoundingClientRect();
  const scale = start.size.width / width;
  if (tool === 'pan')
    return { move: ([dx, dy]) => draftPan(start, [dx * scale, dy * scale]), end: commitDraft };
  const anchor: Point = [(from[0] - left) * scale, (from[1] - top) * scale];
  if (tool === 'zoom')
    return { move: ([, dy]) => draftZoom(start, 2 ** (-dy / PIXELS_TO_DOUBLE), anchor), end: commitDraft };
  const ready = attempt('Could not change the window', startWindowing);
  return {
    move: (by) => void ready.then((it) => it?.draft(dragged(it.frame, start.voi, by))),
    end: () => void ready.then(commitDraft),
  };
}

/** Handles the mouse on the sheets in `scroller`, with the viewer's bindings. Returns a function that stops this. */
export function bindGestures(scroller: HTMLElement): () => void {
  const bound = new AbortController();
  let press:
    | { id: string; box: HTMLElement; button: number; from: Point; moved: boolean; drag?: Drag | undefined }
    | undefined;
  let wheeling: number | undefined;
  const on = <N extends keyof HTMLElementEventMap>(
    name: N,
    listener: (event: HTMLElementEventMap[N]) => void,
  ): void => scroller.addEventListener(name, listener, { signal: bound.signal, passive: false });
  const end = (dropped: boolean): void => {
    press?.drag?.end(dropped);
    press = undefined;
  };
  const lead = (id: string): void =>
    useFilm.getState().selected.has(id) ? useFilm.setState({ current: id }) : select(id);

  on('pointerdown', (event) => {
    end(false);
    const box = boxOf(event.target);
    const id = box?.dataset.id;
    if (!box || !id) return;
    if (event.shiftKey) return select(id, 'range');
    if (event.ctrlKey || event.metaKey) return select(id, 'toggle');
    lead(id);
    press = { id, box, button: event.button, from: [event.clientX, event.clientY], moved: false };
    scroller.setPointerCapture(event.pointerId);
  });
  on('pointermove', (event) => {
    if (!press) return;
    const by: Point = [event.clientX - press.from[0], event.clientY - press.from[1]];
    if (!press.moved && Math.hypot(...by) > CLICK_SLOP) {
      press.moved = true;
      const action = useMouse.getState()[BUTTONS[press.button] ?? 'middle'];
      const tool = press.button === 0 || action === 'tool' ? useFilm.getState().tool : action;
      if (tool === 'arrange') press.drag = arrange(scroller);
      else if (tool === 'window' || tool === 'zoom' || tool === 'pan')
        press.drag = adjust(tool, press.box, press.from);
    }
    press.drag?.move(by, event);
  });
  on('pointerup', ({ clientX, clientY }) => {
    if (press && !press.moved && press.button === 0) select(press.id);
    if (press && !press.moved && press.button === 2)
      press.box.dispatchEvent(
        new MouseEvent('contextmenu', { bubbles: true, cancelable: true, clientX, clientY }),
      );
    end(true);
  });
  on('lostpointercapture', () => end(false));
  on('keydown', ({ key }) => key === 'Escape' && end(false));
  // The system raises the menu as the button goes down, before a click can be told from a zoom.
  on('contextmenu', (event) => {
    if (event.button !== 2) return;
    event.preventDefault();
    event.stopPropagation();
  });
  on('wheel', (event) => {
    const id = boxOf(event.target)?.dataset.id;
    if (!id || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    lead(id);
    const drawn = leadingDrawn();
    if (drawn) draftZoom(drawn, ZOOM_PER_NOTCH ** -Math.sign(event.deltaY));
    clearTimeout(wheeling);
    wheeling = window.setTimeout(commitDraft, 300);
  });
  return () => {
    end(false);
    bound.abort();
  };
}
