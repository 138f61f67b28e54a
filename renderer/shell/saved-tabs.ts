import { z } from 'zod';
import { LIBRARY } from '#app/contract/studies';
import { StudyRef } from '#app/view/study-row';
import { may } from '../platform/access';
import { ownKey, pageStorage } from '../platform/page-storage';
import { shell } from '../platform/shell';
import {
  openStudy,
  showScreen,
  tabIdOf,
  useNavigation,
  type Navigation,
  type ScreenName,
} from '../ui/navigation';
import { refreshSources, reopen, SavedSource, useSources } from '../ui/sources';
import { tabState, updateTab, useViewer } from '../viewer/store';
import { Arrangement, KeptTab, TabMemory } from '../viewer/view';
import { shellExtensions } from './extensions';

const STORAGE_KEY = 'tabs';
const SAVE_DELAY_MS = 500;

const SavedTab = z.object({
  study: StudyRef,
  // Only a tab of opened files has these: their source ends with the program.
  ...SavedSource.partial().shape,
  arrangement: Arrangement.optional().catch(undefined),
  ...TabMemory.shape,
  active: z.boolean(),
});
type SavedTab = z.infer<typeof SavedTab>;
const ViewerPreferences = z.object({
  sidePanel: z.boolean(),
  folded: z.record(z.string(), z.boolean()),
  links: z.object({ scroll: z.boolean(), zoom: z.boolean(), window: z.boolean() }),
  linkLooks: z.boolean().default(false),
  referenceLines: z.boolean(),
});
const Saved = z.object({
  screen: z.custom<ScreenName>((saved) => shellExtensions.screens.some(({ name }) => name === saved)),
  tabs: z.array(SavedTab),
  habits: ViewerPreferences.optional().catch(undefined),
});
type Saved = z.infer<typeof Saved>;

function save(): void {
  const { screen, tabs, activeTab } = useNavigation.getState();
  const saved: Saved = {
    screen,
    habits: ViewerPreferences.parse(useViewer.getState()),
    tabs: tabs.map(({ id, study }) => ({
      study,
      ...SavedSource.safeParse(useSources.getState().sources.find((source) => source.id === study.source))
        .data,
      arrangement: Arrangement.safeParse(tabState(id)).data,
      ...TabMemory.parse(tabState(id)),
      active: id === activeTab,
    })),
  };
  try {
    pageStorage.setItem(ownKey(STORAGE_KEY), JSON.stringify(saved));
  } catch {
    // Too many paths to keep: better no tabs next time than stale ones.
    pageStorage.removeItem(ownKey(STORAGE_KEY));
  }
}

function readSaved(): Saved | undefined {
  try {
    return Saved.parse(JSON.parse(pageStorage.getItem(ownKey(STORAGE_KEY)) ?? ''));
  } catch {
    return undefined;
  }
}

/** The navigation as restoring last left it. Any other is the user's choice, which restoring must not undo. */
let restored: Navigation | undefined;

/** Call this before the first render, so that it cannot undo a key or a click. */
export function restoreScreen(): void {
  const saved = readSaved();
  if (saved) useNavigation.setState({ screen: saved.screen });
  restored = useNavigation.getState();
}

async function restore({
  study: saved,
  paths,
  characterSet,
  arrangement,
  active,
  ...memory
}: SavedTab): Promise<void> {
  const source =
    saved.source === LIBRARY
      ? LIBRARY
      : paths && may('sources.open') && (await reopen({ paths, characterSet }));
  if (!source) return;
  const study = { source, uid: saved.uid };
  const id = tabIdOf(study);
  const { tabs, activeTab } = useNavigation.getState();
  if (tabs.some((tab) => tab.id === id)) return;
  const isUntouched = useNavigation.getState() === restored;
  useNavigation.setState({
    tabs: [...tabs, { id, study }],
    activeTab: active && isUntouched ? id : activeTab,
  });
  if (isUntouched) restored = useNavigation.getState();
  if (arrangement) updateTab(id, { ...arrangement, ...memory, automatic: false });
}

/** Shows the tab that a further window was opened for. False in the first window. */
export async function takeHandover(): Promise<boolean> {
  const handover = await shell.request('shell.handover', {});
  if (!handover) return false;
  showScreen('worklist');
  await refreshSources();
  openStudy(handover.study);
  updateTab(tabIdOf(handover.study), {
    ...KeptTab.parse(JSON.parse(handover.arrangement)),
    automatic: false,
  });
  return true;
}

/** Brings back the tabs as they were left, and from then on keeps them. */
export async function restoreAndWatchTabs(): Promise<void> {
  const saved = readSaved();
  if (saved?.habits) useViewer.setState(saved.habits);
  try {
    await refreshSources();
    for (const tab of saved?.tabs ?? []) await restore(tab);
  } finally {
    let timer: number | undefined;
    const saveSoon = (): void => {
      clearTimeout(timer);
      timer = window.setTimeout(save, SAVE_DELAY_MS);
    };
    useNavigation.subscribe(saveSoon);
    useViewer.subscribe(saveSoon);
    window.addEventListener('beforeunload', save);
  }
}
