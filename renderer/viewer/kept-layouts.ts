import { z } from 'zod';
import { useStanding } from '../platform/access';
import { pageStorage } from '../platform/page-storage';
import { mountedTabs, useNavigation } from '../ui/navigation';
import { updateTab, useViewer, type TabState } from './store';
import { KeptTab } from './view';

const INDEX = 'layouts';
/** The browser's storage holds about five million, and the open tabs need their part. */
const MOST_CHARACTERS = 3_000_000;

/** Each layout's key and length, the latest last. */
const Index = z.array(z.tuple([z.string(), z.number()])).catch([]);

const keyOf = (tabId: string): string => JSON.stringify([INDEX, useStanding.getState().userKey ?? '', tabId]);

function read(key: string): unknown {
  try {
    return JSON.parse(pageStorage.getItem(key) ?? '');
  } catch {
    return undefined;
  }
}

function keep(tabId: string, tab: TabState): void {
  const kept = KeptTab.safeParse(tab).data;
  if (!kept) return;
  const [key, text] = [keyOf(tabId), JSON.stringify(kept)];
  const index = Index.parse(read(INDEX)).filter(([other]) => other !== key);
  let total = index.reduce((sum, [, length]) => sum + length, text.length);
  while (total > MOST_CHARACTERS && index.length > 0) {
    const [oldest, length] = index.shift()!;
    pageStorage.removeItem(oldest);
    total -= length;
  }
  try {
    pageStorage.setItem(INDEX, JSON.stringify([...index, [key, key.length + text.length]]));
    pageStorage.setItem(key, text);
  } catch {
    // With no room, the study is hung afresh, which is better than as it was left an earlier time.
    pageStorage.removeItem(key);
  }
}

/** A study that the reader has laid out opens again as they left it. */
export function keepLayouts(): void {
  useViewer.subscribe(({ tabs }, before) => {
    if (tabs === before.tabs) return;
    for (const [id, tab] of Object.entries(before.tabs)) if (!tabs[id] && !tab.automatic) keep(id, tab);
  });
  useNavigation.subscribe((navigation, before) => {
    for (const { id } of mountedTabs(navigation)) {
      const kept =
        !mountedTabs(before).some((tab) => tab.id === id) && KeptTab.safeParse(read(keyOf(id))).data;
      if (kept) updateTab(id, { ...kept, automatic: false });
    }
  });
}
