import { useMemo, useSyncExternalStore } from 'react';
import type { Frame } from '#app/imaging/frame';
import type { ViewerImage, ViewerStack } from '#app/view/stack';
import type { ViewerStudy } from '#app/view/study';
import { wordsToBurnIn } from '#app/volume/additions';
import { frames } from '../pixels/frames';
import { useNavigation } from '../ui/navigation';
import { burnIn, captureElement } from './capture';
import { onScreen, slotOf, type Displayed } from './displayed';
import { activeId, cellOf, placeIn, tabState, useViewer, type Cell, type ViewportId } from './store';
import { UNFINISHED } from './surface/surface';
import { SINGLE, type View } from './view';

export { shapeOf, type Displayed, type Subject } from './displayed';
export { showDocument, showImage } from './showing';
export { changeView, setTool, showPanel, useViewer, type ViewportId } from './store';
export type { ViewerImage, ViewerStack } from '#app/view/stack';
export type { ViewerStudy } from '#app/view/study';
export {
  cameraForArea,
  FITTED,
  type Camera,
  type Point,
  type Size,
  type Transform,
} from '#app/view/transform';
export { AS_FILED, type View } from './view';

/** A viewport with a document has no `stack`, `index`, `image`, `frame` or `view`. */
export interface ActiveViewport extends ViewportId {
  /** The study on show, which may be a prior. */
  study: ViewerStudy;
  documentUid?: string;
  stack?: ViewerStack;
  index?: number;
  image?: ViewerImage;
  /** Of `image`, once it is loaded. */
  frame?: Frame | undefined;
  view?: View;
}

function describe(
  id: ViewportId,
  { view, document, tiles = SINGLE, tile = 0 }: Cell,
  study: ViewerStudy,
): ActiveViewport {
  if (document) return { ...id, study, documentUid: document.uid };
  const place = placeIn({ [study.row.uid]: study }, view);
  const index =
    place &&
    Math.min(place.index + Math.min(tile, tiles.rows * tiles.columns - 1), place.stack.images.length - 1);
  const image = place?.stack.images[index!];
  return { ...id, study, ...place, index, image, view, frame: image && frames.peek(image.key)?.frame };
}

function studyIn(id: ViewportId): ViewerStudy | undefined {
  const { view, document } = cellOf(id);
  const uid = (document ?? view)?.studyUid;
  return uid === undefined ? undefined : tabState(id.tabId).studies[uid];
}

/** Of the tab on show, unless another is named. Undefined if it is empty. */
export function activeViewport(tabId = useNavigation.getState().activeTab): ActiveViewport | undefined {
  if (tabId === null) return undefined;
  const id = activeId(tabId);
  const study = studyIn(id);
  return study && describe(id, cellOf(id), study);
}

export function useActiveViewport(ofTab?: string): ActiveViewport | undefined {
  const tabId = useNavigation(({ activeTab }) => ofTab ?? activeTab) ?? '';
  const cell = useViewer((state) => tabState(tabId, state).active);
  const content = useViewer((state) => cellOf({ tabId, cell }, state));
  const study = useViewer(() => studyIn({ tabId, cell }));
  const frame = useSyncExternalStore(frames.subscribe, () => activeViewport(tabId)?.frame);
  return useMemo(
    () => study && { ...describe({ tabId, cell }, content, study), frame },
    [tabId, cell, content, study, frame],
  );
}

/** What the active viewport has on the screen at this moment, with its transform and render options. */
export function activeDisplayed(): Displayed | undefined {
  const id = activeViewport();
  return id && onScreen.get(slotOf(id))?.displayed;
}

/** The tab's own study and those of the patient's others that have been loaded, by UID. */
export const studiesOf = (tabId: string): Record<string, ViewerStudy> => tabState(tabId).studies;

export const useStudies = (tabId: string): Record<string, ViewerStudy> =>
  useViewer((state) => tabState(tabId, state).studies);

export function ownStudyOf(tabId = useNavigation.getState().activeTab): ViewerStudy | undefined {
  const tab = useNavigation.getState().tabs.find(({ id }) => id === tabId);
  return tab && studiesOf(tab.id)[tab.study.uid];
}

/** The active viewport's image and layers in device pixels; with `text`, also its corners and letters. */
export async function captureViewport({ text = false } = {}): Promise<HTMLCanvasElement> {
  const id = activeViewport();
  type Shown = NonNullable<ReturnType<typeof onScreen.get>>;
  const showing = (): Shown | undefined => id && onScreen.get(slotOf(id));
  // A draft is not kept as if it were the image.
  const isDraft = ({ displayed, element }: Shown): unknown =>
    element.querySelector(`[${UNFINISHED}]`) ??
    (displayed.stack.derived && element.closest('[aria-busy=true]'));
  while (showing() && isDraft(showing()!)) await new Promise((resolve) => setTimeout(resolve, 50));
  const shown = showing();
  if (!shown) throw new Error('The viewport shows no image.');
  const words = wordsToBurnIn(shown.displayed.frame, shown.displayed.additions);
  const canvas = await captureElement(shown.element, text);
  if (words && !text) burnIn(canvas.getContext('2d')!, words);
  return canvas;
}
