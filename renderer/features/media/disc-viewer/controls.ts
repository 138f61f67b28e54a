import { nearestWindow } from '#app/view/windowing';
import { byId } from './elements';
import type { Viewport } from './viewport';

const ZOOM_STEP = 1.25;
/** A touchpad sends many small turns, and a wheel's notch is at least this. */
const WHEEL_PIXELS = 40;

function connectPointer(viewport: Viewport): void {
  const stage = byId('stage');
  let turned = 0;
  stage.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      turned += event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * WHEEL_PIXELS;
      if (Math.abs(turned) < WHEEL_PIXELS) return;
      if (event.ctrlKey) viewport.zoomBy(ZOOM_STEP ** -Math.sign(turned));
      else viewport.goTo(viewport.index + Math.sign(turned));
      turned = 0;
    },
    { passive: false },
  );
  stage.oncontextmenu = (event) => event.preventDefault();
  stage.onpointerdown = (down) => {
    const { voi } = viewport;
    let last = down;
    stage.setPointerCapture(down.pointerId);
    stage.onpointermove = (move) => {
      if (down.shiftKey || down.button !== 0)
        viewport.panBy(move.clientX - last.clientX, move.clientY - last.clientY);
      else if (voi) viewport.dragWindow(voi, move.clientX - down.clientX, move.clientY - down.clientY);
      last = move;
    };
  };
  stage.onpointerup = stage.onpointercancel = () => (stage.onpointermove = null);
}

function connectKeys(viewport: Viewport): void {
  const step = (by: number) => (): void => viewport.goTo(viewport.index + by);
  const keys: Record<string, () => void> = {
    ArrowUp: step(-1),
    ArrowLeft: step(-1),
    ArrowDown: step(1),
    ArrowRight: step(1),
    Home: step(-Infinity),
    End: step(Infinity),
    '+': () => viewport.zoomBy(ZOOM_STEP),
    '-': () => viewport.zoomBy(1 / ZOOM_STEP),
  };
  document.onkeydown = (event) => {
    const action = keys[event.key];
    const isTyping = (event.target as Element).matches('select, [type=number]');
    if (!action || isTyping || byId('stage').hidden || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  };
}

export function connectControls(viewport: Viewport): void {
  const presets = byId<HTMLSelectElement>('presets');
  const slider = byId<HTMLInputElement>('slider');
  const width = byId<HTMLInputElement>('width');
  const level = byId<HTMLInputElement>('level');
  presets.onchange = () => {
    viewport.choosePreset(presets.selectedIndex - 2);
    presets.blur();
  };
  slider.oninput = () => viewport.goTo(slider.valueAsNumber - 1);
  width.onchange = level.onchange = () => {
    if (!viewport.voi) return;
    const now = nearestWindow(viewport.voi);
    const typed = { ...now, width: width.valueAsNumber, center: level.valueAsNumber };
    viewport.setWindow(typed.width > 0 && Number.isFinite(typed.center) ? typed : now);
  };
  byId('invert').onclick = () => viewport.invert();
  byId('smaller').onclick = () => viewport.zoomBy(1 / ZOOM_STEP);
  byId('larger').onclick = () => viewport.zoomBy(ZOOM_STEP);
  byId('reset').onclick = () => viewport.reset();
  new ResizeObserver(() => viewport.draw()).observe(byId('stage'));
  connectPointer(viewport);
  connectKeys(viewport);
}
