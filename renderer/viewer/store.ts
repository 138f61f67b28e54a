import { create } from 'zustand';
import type { StudyDetail } from '#app/contract/studies';
import { useNavigation } from '../navigation';
import { firstStack, layOutStudy, placeOf, type Place, type ViewerStack, type ViewerStudy } from './study';
import { clamp } from './transform';
import { openingView, type View } from './view';

export type Tool = 'window' | 'zoom' | 'pan' | 'scroll';

export interface TabState {
  /** The tab's own study and the related ones that have been unfolded, by UID. */
  studies: Record<string, ViewerStudy>;
  view?: View;
  /** How each stack was left, by its id. */
  left: Record<string, View>;
}

export interface ViewerState {
  tabs: Record<string, TabState>;
  tool: Tool;
  /** The viewport has the whole screen to itself. */
  filled: boolean;
}

export const useViewer = create<ViewerState>(() => ({ tabs: {}, tool: 'window', filled: false }));

const EMPTY: TabState = { studies: {}, left: {} };

export const tabState = (id: string | null, state: ViewerState = useViewer.getState()): TabState =>
  (id !== null && state.tabs[id]) || EMPTY;

function updateTab(id: string, change: Partial<TabState>): void {
  useViewer.setState((state) => ({ tabs: { ...state.tabs, [id]: { ...tabState(id, state), ...change } } }));
}

useNavigation.subscribe(({ tabs: open }) =>
  useViewer.setState(({ tabs }) => ({
    tabs: Object.fromEntries(Object.entries(tabs).filter(([id]) => open.some((tab) => tab.id === id))),
  })),
);

export function currentPlace({ studies, view }: TabState): Place | undefined {
  const study = view && studies[view.studyUid];
  return study && placeOf(study, view.image);
}

/** Takes in the latest state of a study, or null if it is gone. The view stays on its image if it can. */
export function putStudy(id: string, ownUid: string, uid: string, detail: StudyDetail | null): void {
  const { studies: before, view } = tabState(id);
  const { [uid]: _replaced, ...studies } = before;
  if (detail) studies[uid] = layOutStudy(detail);
  const stands = view && (view.studyUid !== uid || currentPlace({ ...EMPTY, studies, view }));
  const stack = studies[ownUid] && firstStack(studies[ownUid]);
  updateTab(id, { studies, view: stands ? view : stack && openingView(ownUid, stack) });
}

export function restoreView(id: string, view: View): void {
  updateTab(id, { view });
}

export function changeView(id: string, change: Partial<View>): void {
  const { view } = tabState(id);
  if (view) updateTab(id, { view: { ...view, ...change } });
}

export function showStack(id: string, studyUid: string, stack: ViewerStack): void {
  const tab = tabState(id);
  const place = currentPlace(tab);
  const left = place ? { ...tab.left, [place.stack.id]: tab.view! } : tab.left;
  const earlier = left[stack.id];
  const stands = currentPlace({ ...tab, view: earlier })?.stack === stack;
  updateTab(id, { left, view: stands ? earlier : openingView(studyUid, stack) });
}

/** Steps among the stacks of the study on show, never into another study. */
export function stepStack(id: string, step: number): void {
  const tab = tabState(id);
  const place = currentPlace(tab);
  if (!place || !tab.view) return;
  const { stacks } = tab.studies[tab.view.studyUid]!;
  const next = stacks[stacks.indexOf(place.stack) + step];
  if (next) showStack(id, tab.view.studyUid, next);
}

export function scrollTo(id: string, index: number): void {
  const place = currentPlace(tabState(id));
  if (!place) return;
  const within = clamp(index, 0, place.stack.images.length - 1);
  const { uid, frame } = place.stack.images[within]!;
  if (within !== place.index) changeView(id, { image: { uid, frame } });
}

export function scrollBy(id: string, step: number): void {
  scrollTo(id, (currentPlace(tabState(id))?.index ?? 0) + step);
}
