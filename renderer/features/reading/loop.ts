import { messageOf } from '#app/base/errors';
import { LIBRARY } from '#app/contract/studies';
import { transport } from '../../platform/transport';
import { confirm } from '../../ui/components/confirm';
import { attempt, toast } from '../../ui/components/toast';
import { closeTab, replaceTab, showScreen, tabIdOf, useNavigation, type Tab } from '../../ui/navigation';
import { knownShortfalls } from '../../viewer/actions';
import { ownStudyOf, studiesOf, type ViewerStudy } from '../../viewer/api';
import { passed, restAfter, shownLibraryTab } from './list';

/** True once the study has a durably stored final report. Otherwise it has said why not. */
export type SignReport = (tabId: string) => Promise<boolean>;

/** A second press this soon was meant for the study before, and must not sign a draft that nobody has seen. */
const DOUBLE_PRESS_MS = 1000;

let arrival: { tabId: string; at: number; wasUnread: boolean } | undefined;
let isLeaving = false;

export const cameByKey = (tabId: string): boolean => arrival?.tabId === tabId;

async function leave(tab: Tab, nextUid: string | undefined, farewell: string): Promise<void> {
  // The reader may have turned to something else meanwhile.
  if (useNavigation.getState().activeTab !== tab.id) return closeTab(tab.id);
  passed.add(tab.study.uid);
  if (!nextUid) {
    showScreen('worklist');
    closeTab(tab.id);
    return toast(`${farewell} That was the last study of the list.`);
  }
  const next = { source: LIBRARY, uid: nextUid };
  const tabId = tabIdOf(next);
  arrival = { tabId, at: performance.now(), wasUnread: studiesOf(tabId)[nextUid]?.row.status === 'unread' };
  return replaceTab(tab, next);
}

async function oneAtATime(work: (tab: Tab) => Promise<void>): Promise<void> {
  const tab = shownLibraryTab();
  if (!tab || isLeaving) return;
  isLeaving = true;
  await work(tab).finally(() => (isLeaving = false));
}

function maySign(tab: Tab, study: ViewerStudy): boolean | Promise<boolean> {
  if (cameByKey(tab.id) && !arrival!.wasUnread && performance.now() - arrival!.at < DOUBLE_PRESS_MS) {
    toast('This study has only just opened, and has not been signed.');
    return false;
  }
  const message = knownShortfalls(study)
    .map(({ text }) => text)
    .join('\n');
  return !message || confirm({ title: 'Sign an incomplete study?', message, action: 'Sign' });
}

export const signAndOpenNext = (signReport: SignReport): Promise<void> =>
  oneAtATime(async (tab) => {
    const study = ownStudyOf(tab.id);
    if (!study || !(await maySign(tab, study))) return;
    const [rest, isSigned] = await Promise.all([
      attempt('Could not find the next study', () => restAfter(tab)),
      signReport(tab.id),
    ]);
    if (!isSigned) return;
    const mark = (): Promise<void> =>
      transport.request('studies.mark', { uids: [tab.study.uid], read: true });
    void Promise.resolve(rest && leave(tab, rest[0], 'Signed.'))
      .then(() => (study.row.read ? undefined : mark()))
      .catch((error: unknown) =>
        toast(`Could not mark the signed study as read. ${messageOf(error)}`, {
          tone: 'error',
          place: tab.id,
        }),
      );
  });

export const skipToNext = (): Promise<void> =>
  oneAtATime(async (tab) => void leave(tab, (await restAfter(tab))[0], 'Skipped.'));
