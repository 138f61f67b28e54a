import { nearestSlice, toPlane } from '#app/imaging/planes';
import type { SeriesRow } from '#app/imaging/references';
import { masksAt } from '#app/view/part-sets';
import { planesOf } from '#app/view/space';
import type { ViewerStack } from '#app/view/stack';
import type { ViewerStudy } from '#app/view/study';
import { isDrawable, pointOf, type Part, type PartSet } from '#app/volume/overlays/solid';
import { cutAt, frameOfReferenceOf } from '../../../pixels/pet';
import { toast } from '../../../ui/components/toast';
import { showStack } from '../../../viewer/showing';
import { activeId, changeView, scrollTo, showPanel, tabState } from '../../../viewer/store';
import { shownIn, type Shown } from '../cells';
import { changeViews } from '../fusion/open';
import { isPartSet, loadSet, setsIn, type SetRef } from './sets';

export const OVERLAYS_PANEL = 'overlays';

const NO_IMAGES = 'The study has no images that it lies on.';

/** The first image of the stack that a part names, or -1. */
const firstNamed = (stack: ViewerStack, part: Part): number =>
  part.masks ? stack.images.findIndex((_, index) => masksAt({ stack, index }, part).length > 0) : -1;

function holds(stack: ViewerStack, parts: readonly Part[]): boolean {
  if (stack.series.instances.some(isPartSet)) return false;
  const isRendering = stack.derived?.recipe.kind === 'rendering';
  const space = (isRendering || cutAt({ stack, index: 0 })) && frameOfReferenceOf(stack);
  return parts.some((part) =>
    part.masks
      ? firstNamed(stack, part) >= 0
      : space && part.frameOfReference === space && (part.solid || !isRendering),
  );
}

const suited = (tabId: string, ref: SetRef, parts: readonly Part[]): Shown[] =>
  shownIn(tabId).filter((one) => one.view.studyUid === ref.studyUid && holds(one.stack, parts));

/** The stack that they were drawn on, or else another that they can be drawn on. */
function stackFor(tabId: string, ref: SetRef, set: PartSet, parts: readonly Part[]): ViewerStack | undefined {
  const stacks = tabState(tabId).studies[ref.studyUid]?.stacks ?? [];
  const fit = stacks.filter((stack) => holds(stack, parts));
  return fit.find(({ series }) => set.seriesUids.includes(series.uid)) ?? fit[0];
}

/** The numbers of an object's parts that are on. */
export const partsOn = (tabId: string, { instance }: SetRef): number[] =>
  shownIn(tabId)
    .flatMap(({ view }) => view.overlays ?? [])
    .find(({ uid }) => uid === instance.uid)?.parts ?? [];

/** Switches parts in every viewport that can show them. If none can, the active one is given their images. */
export function switchParts(tabId: string, ref: SetRef, set: PartSet, parts: Part[], on: boolean): void {
  const { uid } = ref.instance;
  const switched = parts.map(({ number }) => number);
  const numbers = [...partsOn(tabId, ref).filter((one) => !switched.includes(one)), ...(on ? switched : [])];
  if (on && suited(tabId, ref, parts).length === 0) {
    const stack = stackFor(tabId, ref, set, parts);
    if (!stack) throw new Error(NO_IMAGES);
    showStack(activeId(tabId), ref.studyUid, stack);
  }
  const cells = suited(tabId, ref, set.parts).map(({ cell }) => cell);
  changeViews(tabId, ({ cell, view }) => {
    const others = view.overlays?.filter((one) => one.uid !== uid) ?? [];
    const overlays = numbers.length > 0 ? [...others, { uid, parts: numbers }] : others;
    return cells.includes(cell) && { overlays: overlays.length > 0 ? overlays : undefined };
  });
}

/** Switches a part on and takes every viewport that can show it to a point inside it. */
export function goToPart(tabId: string, ref: SetRef, set: PartSet, part: Part): void {
  switchParts(tabId, ref, set, [part], true);
  if (part.masks) {
    for (const shown of suited(tabId, ref, [part]))
      if (masksAt(shown, part).length === 0) scrollTo(shown, firstNamed(shown.stack, part));
    return;
  }
  const point = pointOf(part);
  for (const shown of suited(tabId, ref, [part]).reverse()) {
    const { stack, index, view } = shown;
    const planes = planesOf(stack);
    const nearest = planes[index] && nearestSlice(planes, point, index, planes[index]);
    if (nearest === undefined || stack.derived?.recipe.kind === 'sections') continue;
    scrollTo(shown, nearest);
    const plane = planes[nearest]!;
    const [x, y] = toPlane(plane, point);
    if (view.camera.zoom > 1)
      changeView(shown, { camera: { ...view.camera, centre: [x / plane.columns, y / plane.rows] } });
  }
}

/** Shows every part of a series over its images. If it cannot, it says why and shows the object `otherwise`. */
export async function showSeries(
  tabId: string,
  study: ViewerStudy,
  series: SeriesRow,
  otherwise: () => void,
): Promise<void> {
  const refs = setsIn(study).filter((ref) => ref.series.uid === series.uid);
  let shown = false;
  for (const ref of refs) {
    const { set, failure } = await loadSet(ref, true);
    if (!tabState(tabId).studies[ref.studyUid]) return;
    const parts = set?.parts.filter((part) => isDrawable(part) && stackFor(tabId, ref, set, [part])) ?? [];
    if (set && parts[0]) {
      switchParts(tabId, ref, set, parts, true);
      if (!shown) goToPart(tabId, ref, set, parts[0]);
      shown = true;
    } else {
      const reason = failure ?? (set.parts.some(isDrawable) ? NO_IMAGES : 'It has nothing to draw.');
      toast(`It cannot be shown as an overlay. ${reason}`, { tone: failure ? 'error' : 'info' });
    }
  }
  if (shown) showPanel(OVERLAYS_PANEL);
  else otherwise();
}
