import { create } from 'zustand';
import { MAMMOGRAPHY_CAD_SR, readCad } from '#app/objects/cad/read-cad';
import { useNavigation } from '../../ui/navigation';
import { studyObjects } from '../../ui/study-objects';

export const cadReports = studyObjects((sopClassUid) => sopClassUid === MAMMOGRAPHY_CAD_SR, readCad);

interface Choice {
  shown?: boolean;
  operatingPoint?: number;
}

/** By tab, so that every study opens with its marks hidden. */
export const useCad = create<Record<string, Choice>>(() => ({}));

export const chooseCad = (tabId: string, change: Choice): void =>
  useCad.setState((all) => ({ [tabId]: { ...all[tabId], ...change } }));

useNavigation.subscribe(({ tabs }, before) => {
  if (tabs === before.tabs) return;
  const open = Object.entries(useCad.getState()).filter(([tabId]) => tabs.some(({ id }) => id === tabId));
  useCad.setState(Object.fromEntries(open), true);
});
