import type { KeptWindow } from '#app/objects/kept-window';
import { storedPlaceOf } from '#app/view/study';
import { chooseWindow } from '#app/view/windowing';
import type { Displayed } from './displayed';
import { activeId, cellOf, changeView, tabState } from './store';

/** Undefined during subtraction, whose window would mean nothing on the stored values. */
export function windowOf({ view, frame, options }: Displayed): KeptWindow | undefined {
  const { voi, invert, fusion, stateUid, subtraction } = view;
  if (subtraction) return undefined;
  const stated = stateUid && options.voi && options.voi.kind === 'window' && chooseWindow(frame, options.voi);
  return { voi: stated || voi, invert, ...(fusion && { fusion }) };
}

/** In the active viewport, once it shows the image that the window was kept for. */
export function restoreWindow(tabId: string, kept: KeptWindow | undefined): void {
  const id = activeId(tabId);
  const { view } = cellOf(id);
  const study = view && tabState(tabId).studies[view.studyUid];
  if (!kept || !study || view.subtraction) return;
  const { voi, invert, fusion } = kept;
  changeView(id, { voi, invert, ...(fusion && storedPlaceOf(study, fusion.volume) && { fusion }) });
}
