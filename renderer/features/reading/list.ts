import { create } from 'zustand';
import { LIBRARY } from '#app/contract/studies';
import { studiesAfter, type ListPlace } from '#app/features/reading/next-study';
import { transport } from '../../platform/transport';
import { tabIdOf, useNavigation, type Tab } from '../../ui/navigation';
import { useOtherWindows } from '../../viewer/windows';
import { useWorklist } from '../../worklist/store';
import { filterOf } from '../../worklist/use-rows';

export const MOST_LISTED = 1000;
const REFRESH_MS = 1000;
const SETTLE_MS = 250;

/** The UIDs of the studies that follow the one on show, once they are known. */
export const useRest = create<{ tabId?: string; uids: string[] }>(() => ({ uids: [] }));

/** For each open tab, the list as it was when that was first on show. */
const lists = new Map<string, ListPlace['listed']>();
export const passed = new Set<string>();

export function shownLibraryTab(): Tab | undefined {
  const { tabs, activeTab } = useNavigation.getState();
  return tabs.find(({ id, study }) => id === activeTab && study.source === LIBRARY);
}

/** The studies that follow a tab's in the worklist as it is now filtered and sorted, but for those open elsewhere. */
export async function restAfter({ id, study }: Tab): Promise<string[]> {
  const { search, sort, descending } = useWorklist.getState();
  const query = { ...filterOf(LIBRARY, search, new Date()), sort, descending, limit: MOST_LISTED };
  const list = await transport.request('reading.list', query);
  const listed = lists.get(id) ?? list.map(({ uid }) => uid);
  lists.set(id, listed);
  const taken = new Set(list.flatMap(({ uid, isTaken }) => (isTaken ? uid : [])));
  const elsewhere = new Set(useOtherWindows.getState().flatMap(({ tabs }) => tabs));
  return studiesAfter({ uid: study.uid, listed, passed }, list, sort === 'priority' && descending)
    .map(({ uid }) => uid)
    .filter((uid) => !taken.has(uid) && !elsewhere.has(tabIdOf({ source: LIBRARY, uid })));
}

export function followList(): void {
  let timer: number | undefined;
  const refresh = (): void => {
    clearTimeout(timer);
    timer = undefined;
    const tab = shownLibraryTab();
    // The key asks again, and reports a failure.
    if (tab)
      restAfter(tab).then(
        (uids) => shownLibraryTab()?.id === tab.id && useRest.setState({ tabId: tab.id, uids }),
        () => undefined,
      );
  };
  const refreshSoon = (): void => void (timer ??= window.setTimeout(refresh, REFRESH_MS));
  useNavigation.subscribe(({ tabs, activeTab }, before) => {
    for (const id of lists.keys()) if (!tabs.some((tab) => tab.id === id)) lists.delete(id);
    if (activeTab === before.activeTab) return;
    if (activeTab === null) passed.clear();
    // The study's first image goes first.
    clearTimeout(timer);
    timer = window.setTimeout(refresh, SETTLE_MS);
  });
  useWorklist.subscribe(({ search, sort, descending }, before) => {
    if (search !== before.search || sort !== before.sort || descending !== before.descending) lists.clear();
  });
  transport.on('studies.changed', refreshSoon);
  transport.on('readers.changed', refreshSoon);
  transport.on('reconnected', refreshSoon);
}
