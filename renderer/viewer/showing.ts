import { areBiplanePair, otherPlaneOf } from '#app/view/biplane';
import { needsVolume } from '#app/view/look';
import { listedStacks } from '#app/view/second-axis';
import { planeAt } from '#app/view/space';
import type { StoredStack, ViewerStack } from '#app/view/stack';
import { placeOf } from '#app/view/study';
import { FITTED } from '#app/view/transform';
import { nameOf, type ImageName } from '#app/volume/image-name';
import { areOfOneAcquisition, baseOf } from '../pixels/stacks';
import { latestPhase, rearrange, remembered, viewOfStack } from './arranging';
import { lookOf, possibleView } from './looks';
import { camerasAtOneScale, lieAlike } from './one-scale';
import {
  activate,
  align,
  cellOf,
  changeCell,
  changeView,
  followed,
  placeAt,
  placeIn,
  SCROLLED,
  showingIn,
  tabState,
  updateTab,
  type TabState,
  type ViewportId,
} from './store';
import type { Cell, View } from './view';

function fill(id: ViewportId, content: (tab: TabState) => Cell): void {
  const tab = tabState(id.tabId);
  const cell = { tiles: cellOf(id).tiles, ...content({ ...tab, ...remembered(tab) }) };
  rearrange(id.tabId, { active: id.cell, cells: tab.cells.with(id.cell, cell) });
}

export const isUltrasoundLoop = (stack: ViewerStack): boolean =>
  stack.series.modality === 'US' && (stack.images.at(-1)?.frame ?? 1) > 1 && !planeAt({ stack, index: 0 });

/** A viewport that shows the other plane of this one's run goes on to the other plane of the next. */
function bringOtherPlane(id: ViewportId, studyUid: string, next: ViewerStack): void {
  const { studies, cells } = tabState(id.tabId);
  const leaves = placeAt(id)?.stack;
  const cell = cells.findIndex(({ view }) => {
    const shown = placeIn(studies, view)?.stack;
    return leaves && shown && areBiplanePair(leaves, shown);
  });
  const other = cell >= 0 && studies[studyUid] && otherPlaneOf(studies[studyUid], next);
  if (other) fill({ ...id, cell }, (tab) => ({ view: viewOfStack(tab, studyUid, baseOf(other)) }));
}

/** A viewport whose view is new goes to where the others are, not they to it, and to the scale of another date's. */
export function joinOthers(id: ViewportId): void {
  const { studies, cells } = tabState(id.tabId);
  const joined = [...cells.keys()]
    .map((cell) => followed({ ...id, cell }, cells, SCROLLED)[id.cell]!)
    .find((cell) => cell !== cells[id.cell] && !cell.unmatched);
  if (joined) changeCell(id, joined);

  const all = tabState(id.tabId).cells.map((cell) => showingIn(studies, cell));
  const own = all[id.cell];
  const leader = all.findIndex(
    (one) => own && one && one.view.studyUid !== own.view.studyUid && lieAlike(own, one),
  );
  if (leader < 0) return;
  const cameras = camerasAtOneScale(all.map((one) => (one && lieAlike(own!, one) ? one : undefined)));
  const { zoom, centre } = all[leader]!.view.camera;
  const scaled = tabState(id.tabId).cells.map((cell, i): Cell => {
    const camera = cameras[i] && { ...cameras[i], ...(i === leader && { zoom, centre }) };
    return camera ? { ...cell, view: { ...cell.view!, camera } } : cell;
  });
  updateTab(id.tabId, { cells: scaled });
  align({ ...id, cell: leader }, { scroll: false, zoom: true, window: false });
}

/** The same kind of series of another date is shown as the viewport showed this one, since it comes to be compared. */
function inViewportsLook(id: ViewportId, studyUid: string, stack: StoredStack): View | undefined {
  const { studies } = tabState(id.tabId);
  const shown = showingIn(studies, cellOf(id));
  if (!shown || shown.view.studyUid === studyUid) return undefined;
  const look = lookOf(shown);
  const applies =
    shown.place.stack.series.modality === stack.series.modality && (needsVolume(look) || look.fusion);
  return applies ? possibleView(studies[studyUid]!, stack, look) : undefined;
}

export function showStack(id: ViewportId, studyUid: string, stack: ViewerStack): void {
  const base = baseOf(stack);
  const compared = inViewportsLook(id, studyUid, base);
  bringOtherPlane(id, studyUid, base);
  fill(id, (tab) => ({
    view: compared ?? viewOfStack(tab, studyUid, base),
    playing: isUltrasoundLoop(base),
  }));
  joinOthers(id);
}

/**
 * Goes to an image in a viewport that has its stack, or else its series, or else in the active one. False if the
 * study is not loaded in the tab or has no such image.
 */
export function showImage(
  tabId: string,
  studyUid: string,
  image: ImageName,
  change?: Partial<View>,
): boolean {
  const tab = tabState(tabId);
  const place = tab.studies[studyUid] && placeOf(tab.studies[studyUid], image);
  if (!place) return false;
  const holding = (holds: (stack: ViewerStack) => boolean): number | undefined =>
    [tab.active, ...tab.cells.keys()].find((cell) => {
      const shown = placeAt({ tabId, cell });
      return shown && holds(shown.stack);
    });
  const holder = holding((stack) => stack === place.stack);
  const id = {
    tabId,
    cell: holder ?? holding((stack) => areOfOneAcquisition(stack, place.stack)) ?? tab.active,
  };
  if (holder === undefined) {
    const before = showingIn(tab.studies, cellOf(id));
    const isOtherPhase =
      before &&
      !before.place.stack.derived &&
      !place.stack.derived &&
      areOfOneAcquisition(before.place.stack, place.stack);
    bringOtherPlane(id, studyUid, place.stack);
    fill(id, (now) => {
      if (isOtherPhase) return { view: { ...before.view, image: nameOf(image) } };
      const earlier = place.stack.derived && now.left[place.stack.id];
      const isSame = placeIn(now.studies, earlier)?.stack === place.stack;
      const view = isSame ? earlier! : viewOfStack(now, studyUid, baseOf(place.stack));
      return { view: place.stack.derived && !isSame ? { ...view, camera: FITTED } : view };
    });
  } else activate(id);
  changeCell(id, { playing: false, playingPhases: false });
  changeView(id, { ...change, image: nameOf(image) });
  return true;
}

export function showDocument(
  tabId: string,
  studyUid: string,
  uid: string,
  cell = tabState(tabId).active,
): void {
  fill({ tabId, cell }, () => ({ document: { studyUid, uid } }));
}

/** Steps among the stacks of the study on show, never into another study. */
export function stepStack(id: ViewportId, step: number): void {
  const [place, { view }, tab] = [placeAt(id), cellOf(id), tabState(id.tabId)];
  if (!place || !view) return;
  const stacks = listedStacks(tab.studies[view.studyUid]!);
  const next = stacks[stacks.findIndex((stack) => areOfOneAcquisition(stack, place.stack)) + step];
  if (next) showStack(id, view.studyUid, latestPhase(tab, next));
}
