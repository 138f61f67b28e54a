import { inBrowser } from '../../platform/in-browser';
import { pageStorage } from '../../platform/page-storage';
import { openStudy, showScreen, useNavigation, type Navigation, type Tab } from '../../ui/navigation';

type Place = Pick<Navigation, 'screen'> | Pick<Tab, 'study'>;

function placeIn({ screen, tabs, activeTab }: Navigation): string {
  const study = tabs.find(({ id }) => id === activeTab)?.study;
  return JSON.stringify((study ? { study } : { screen }) satisfies Place);
}

/** The browser's history outlasts the sign-in, so it holds only a key. */
const placeInHistory = (): string | null => pageStorage.getItem(`place ${String(history.state)}`);

function record(how: 'pushState' | 'replaceState'): void {
  const place = placeIn(useNavigation.getState());
  if (place === placeInHistory()) return;
  const key = crypto.randomUUID();
  pageStorage.setItem(`place ${key}`, place);
  history[how](key, '');
}

/** Makes a browser's Back and Forward go through the screens and studies that were on show. */
export async function followHistory(): Promise<void> {
  if (!inBrowser) return;
  record('replaceState');
  useNavigation.subscribe((now, before) => placeIn(now) !== placeIn(before) && record('pushState'));
  addEventListener('popstate', () => {
    const place = JSON.parse(placeInHistory() ?? 'null') as Place | null;
    if (place && 'study' in place) openStudy(place.study);
    else if (place) showScreen(place.screen);
  });
}
