import { create } from 'zustand';
import type { StudyRef } from '#app/view/study-row';
import { setWhereabouts } from './components/toast';

/** The screens that code below the features leads to. A feature adds its own by declaration merging. */
export interface ScreenNames {
  worklist: true;
  held: true;
  jobs: true;
  settings: true;
}
export type ScreenName = keyof ScreenNames;

export interface Tab {
  id: string;
  study: StudyRef;
  /** The series, or the object in it, last asked for. A new object each time, so that asking again has an effect. */
  wanted?: { seriesUid: string; instanceUid?: string };
}

export interface Navigation {
  /** The screen shown when no tab is. */
  screen: ScreenName;
  tabs: Tab[];
  activeTab: string | null;
  /** A tab that is made ready out of sight, and is not open. */
  ahead?: Tab | undefined;
  /** A tab that has been closed, and is taken down once the next is on show. */
  behind?: Tab | undefined;
}

const TAKE_DOWN_MS = 150;

/** The tabs that have a viewer. */
export function mountedTabs({ tabs, ahead, behind }: Navigation): Tab[] {
  const unlessAmong = (tab: Tab | undefined, others: Tab[]): Tab[] =>
    tab && !others.some(({ id }) => id === tab.id) ? [tab] : [];
  const earlier = [...unlessAmong(behind, tabs), ...tabs];
  return [...earlier, ...unlessAmong(ahead, earlier)];
}

export const useNavigation = create<Navigation>(() => ({ screen: 'worklist', tabs: [], activeTab: null }));

useNavigation.subscribe(({ tabs, activeTab }) =>
  setWhereabouts({ place: activeTab, open: tabs.map(({ id }) => id) }),
);

export const tabIdOf = (study: StudyRef): string => `${study.source} ${study.uid}`;

export function showScreen(screen: ScreenName): void {
  useNavigation.setState({ screen, activeTab: null });
}

/** Null shows the screen. */
export function showTab(id: string | null): void {
  useNavigation.setState({ activeTab: id });
}

function withStudy(
  { tabs, ahead }: Navigation,
  { source, uid }: StudyRef,
): Pick<Navigation, 'tabs' | 'activeTab' | 'ahead'> {
  const id = tabIdOf({ source, uid });
  const ready = ahead?.id === id ? ahead : undefined;
  return {
    tabs: tabs.some((tab) => tab.id === id) ? tabs : [...tabs, ready ?? { id, study: { source, uid } }],
    activeTab: id,
    ahead: ready ? undefined : ahead,
  };
}

/** Shows the study's tab, opening one if need be. */
export function openStudy(study: StudyRef, seriesUid?: string, instanceUid?: string): void {
  useNavigation.setState((state) => {
    const next = withStudy(state, study);
    const asked = (tab: Tab): Tab =>
      tab.id === next.activeTab && seriesUid ? { ...tab, wanted: { seriesUid, instanceUid } } : tab;
    return { ...next, tabs: next.tabs.map(asked) };
  });
}

/** Closing the tab on show returns to the screen, never to another patient's images. */
export function closeTab(id: string): void {
  useNavigation.setState(({ tabs, activeTab }) => ({
    tabs: tabs.filter((tab) => tab.id !== id),
    activeTab: activeTab === id ? null : activeTab,
  }));
}

/** Shows a study in place of an open tab. It resolves once that has been taken down, which the new one does not wait for. */
export async function replaceTab(tab: Tab, study: StudyRef): Promise<void> {
  useNavigation.setState((state) => ({
    ...withStudy({ ...state, tabs: state.tabs.filter(({ id }) => id !== tab.id) }, study),
    behind: tab,
  }));
  await new Promise((resolve) => setTimeout(resolve, TAKE_DOWN_MS));
  if (useNavigation.getState().behind === tab) useNavigation.setState({ behind: undefined });
}

/** Steps round the tabs, with the screen as one more stop. */
export function stepTab(step: 1 | -1): void {
  useNavigation.setState(({ tabs, activeTab }) => {
    const stops = [null, ...tabs.map((tab) => tab.id)];
    return { activeTab: stops.at((stops.indexOf(activeTab) + step) % stops.length) ?? null };
  });
}

/** Whether the screen is the one on show. The worklist stays mounted while it is not. */
export function useScreenShown(name: ScreenName): boolean {
  return useNavigation(({ screen, activeTab }) => activeTab === null && screen === name);
}
