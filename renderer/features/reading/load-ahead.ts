import { LIBRARY } from '#app/contract/studies';
import type { StoredStack } from '#app/view/stack';
import { storedPlaceOf } from '#app/view/study';
import { frames, volumes } from '../../pixels/frames';
import { baseOf } from '../../pixels/stacks';
import { transport } from '../../platform/transport';
import { tabIdOf, useNavigation } from '../../ui/navigation';
import { ownStudyOf } from '../../viewer/api';
import { showingIn, studyUidOf, tabState, useViewer, type TabState } from '../../viewer/store';
import { shownLibraryTab, useRest } from './list';
import { cameByKey } from './loop';

/** Few enough that the study on show can still be scrolled. */
const AT_ONCE = 4;
/** The rest of the free memory is left for the study on show. */
const PART_OF_ROOM = 1 / 2;
const WAIT_MS = 100;

interface Wanted {
  stack: StoredStack;
  index: number;
  asVolume: boolean;
}

function stacksHungIn({ studies, cells }: TabState): Wanted[] {
  return cells.flatMap((cell) => {
    const shown = showingIn(studies, cell);
    if (!shown) return [];
    const { view, place } = shown;
    const pet = view.fusion && storedPlaceOf(studies[view.studyUid]!, view.fusion.volume);
    const asVolume = place.stack.derived !== undefined;
    return [
      { stack: baseOf(place.stack), index: asVolume ? 0 : place.index, asVolume },
      ...(pet ? [{ stack: pet.stack, index: 0, asVolume: true }] : []),
    ];
  });
}

/** The images that will be on show, and then their neighbours, for as long as there is room. */
async function loadPixels(tabId: string, isWanted: () => boolean): Promise<void> {
  const stacks = stacksHungIn(tabState(tabId));
  const queue = stacks
    .flatMap(({ stack, index }) => stack.images.map((image, i) => ({ image, distance: Math.abs(i - index) })))
    .sort((a, b) => a.distance - b.distance);
  const leastRoom = frames.room * (1 - PART_OF_ROOM);
  for (let at = 0; at < queue.length; at += AT_ONCE) {
    while (isWanted() && frames.loading) await new Promise((resolve) => setTimeout(resolve, WAIT_MS));
    if (!isWanted() || (at >= stacks.length && frames.room <= leastRoom)) return;
    // An image that cannot be read says so when it is shown.
    await Promise.allSettled(
      queue.slice(at, at + AT_ONCE).map(({ image }) => frames.loadAhead(tabId, image)),
    );
  }
  for (const { stack, asVolume } of stacks) if (asVolume && isWanted()) volumes.want(stack, tabId);
}

/** Makes a study's tab ready out of sight, until the signal. */
async function prepare(uid: string, signal: AbortSignal): Promise<void> {
  const study = { source: LIBRARY, uid };
  const [[row], related] = await Promise.all([
    transport.request('studies.local', { uids: [uid] }),
    transport.request('studies.related', study),
  ]);
  // Opening a purged study would recall it.
  if (!row || row.purged || signal.aborted) return;
  const id = tabIdOf(study);
  const uids = [uid, ...related.map((one) => one.study.uid)];
  const tell = (on: boolean): Promise<void> => transport.request('objects.loadAhead', { uids, on });
  const stops = [
    transport.on('reconnected', () => void tell(true).catch(() => undefined)),
    useViewer.subscribe(({ tabs }, before) => {
      const { cells } = tabs[id] ?? {};
      if (cells !== before.tabs[id]?.cells)
        void loadPixels(id, () => !signal.aborted && tabState(id).cells === cells);
    }),
    () => useNavigation.getState().ahead?.id === id && useNavigation.setState({ ahead: undefined }),
    () => void tell(false).catch(() => undefined),
  ];
  signal.addEventListener('abort', () => stops.forEach((stop) => stop()));
  await tell(true);
  if (!signal.aborted) useNavigation.setState({ ahead: { id, study } });
}

/** The next study, once the reader is seen to be reporting. Someone who only looks at a study has no next one. */
function uidToPrepare(prepared: string | undefined): string | undefined {
  const { tabs, activeTab } = useNavigation.getState();
  const isClosed = (uid: string | undefined): boolean => !tabs.some(({ study }) => study.uid === uid);
  const { tabId, uids } = useRest.getState();
  const tab = shownLibraryTab();
  // A look at the worklist or at another tab does not throw it away.
  if (!tab || tabId !== activeTab)
    return tabs.some(({ id }) => id === tabId) && isClosed(prepared) ? prepared : undefined;
  const status = ownStudyOf(tab.id)?.row.status;
  const isReporting = cameByKey(tab.id) || status === 'draft' || status === 'preliminary';
  return (isReporting || uids[0] === prepared) && isClosed(uids[0]) ? uids[0] : undefined;
}

export function loadAhead(): void {
  let current: { uid: string; stop: AbortController } | undefined;
  const update = (): void => {
    const uid = uidToPrepare(current?.uid);
    if (uid === current?.uid) return;
    const earlier = current;
    const next = (current = uid === undefined ? undefined : { uid, stop: new AbortController() });
    earlier?.stop.abort();
    // Without it the study still opens, and reports its own failure.
    if (next) prepare(next.uid, next.stop.signal).catch(() => undefined);
  };
  for (const store of [useNavigation, useRest, useViewer]) store.subscribe(() => queueMicrotask(update));
}

/** The audit trail learns of a viewing from the frames that are read, and one that was loaded ahead reads none. */
export function reportViewings(): void {
  let told = '';
  const tell = (): void => {
    const { studies, cells } = tabState(useNavigation.getState().activeTab);
    const uids = [...new Set(cells.flatMap((cell) => studyUidOf(cell) ?? []))].filter(
      (uid) => studies[uid]?.row.source === LIBRARY,
    );
    if (uids.join() === told) return;
    told = uids.join();
    if (uids.length > 0) transport.request('objects.shown', { uids }).catch(() => (told = ''));
  };
  useNavigation.subscribe(tell);
  useViewer.subscribe(tell);
}
