import { create } from 'zustand';
import type { WindowContents } from '#app/contract/shell';
import type { Patient } from '#app/view/study-row';
import { shell } from '../platform/shell';
import { toast } from '../ui/components/toast';
import { closeTab, showTab, useNavigation, type Tab } from '../ui/navigation';
import { tabState, useViewer } from './store';
import { KeptTab } from './view';

/** What each of the other windows holds. */
export const useOtherWindows = create<WindowContents[]>(() => []);

/** Patients count as one only if all of this agrees. Without an ID, nothing says that two studies are one patient's. */
export const identityOf = (row: Patient & { uid: string }): string =>
  JSON.stringify([row.patientName, row.patientId || row.uid, row.issuer, row.birthDate]);

export async function moveToNewWindow({ id, study }: Tab): Promise<void> {
  const arrangement = JSON.stringify(KeptTab.parse(tabState(id)));
  await shell.request('shell.openWindow', { study, arrangement });
  closeTab(id);
}

function contents(): WindowContents {
  const { tabs, activeTab } = useNavigation.getState();
  const tab = tabs.find(({ id }) => id === activeTab);
  const row = tab && tabState(tab.id).studies[tab.study.uid]?.row;
  return {
    tabs: tabs.map(({ id }) => id),
    patient: row ? { identity: identityOf(row), name: row.patientName, id: row.patientId } : null,
  };
}

/** Tells the other windows what this one shows. A study has its tab in one window only. */
export function watchWindows(): void {
  let told = '';
  const tell = (): void => {
    const now = JSON.stringify(contents());
    if (now !== told) void shell.request('shell.setContents', contents());
    told = now;
  };
  shell.on('shell.otherWindows', ({ windows }) => useOtherWindows.setState(windows, true));
  shell.on('shell.showTab', ({ id }) => showTab(id));
  useNavigation.subscribe(({ tabs }, before) => {
    const opened = tabs.filter(({ id }) => !before.tabs.some((tab) => tab.id === id));
    const elsewhere = opened.find(({ id }) =>
      useOtherWindows.getState().some((other) => other.tabs.includes(id)),
    );
    if (!elsewhere) return tell();
    closeTab(elsewhere.id);
    toast('That study is open in another window.');
    void shell.request('shell.raiseTab', { id: elsewhere.id });
  });
  useViewer.subscribe(tell);
  tell();
}
