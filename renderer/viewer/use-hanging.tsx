import { useLayoutEffect, useMemo, type ReactElement } from 'react';
import { possiblePriors } from '#app/view/hanging/priors';
import type { ViewerStudy } from '#app/view/study';
import type { RelatedStudy, StudyRow } from '#app/view/study-row';
import type { Tab } from '../ui/navigation';
import { hangAutomatically } from './hanging';
import { tabState, updateTab, useViewer } from './store';
import { useStudyFeed } from './use-study';

function PriorFeed({ tab, row }: { tab: Tab; row: StudyRow }): undefined {
  useStudyFeed(tab, row);
}

/** Hangs the study, and again as its priors load. The elements that it returns load them. */
export function useHanging(tab: Tab, own: ViewerStudy | undefined, related: RelatedStudy[]): ReactElement[] {
  const row = own?.row;
  const priors = useMemo(() => (row ? possiblePriors(row, related) : []), [row, related]);
  const studies = useViewer((state) => tabState(tab.id, state).studies);
  useLayoutEffect(() => {
    if (!own) return;
    updateTab(tab.id, { priors: priors.map(({ uid }) => uid) });
    // An older prior must not take the place of a later one that is still loading.
    if (!tabState(tab.id).step || priors.every(({ uid }) => studies[uid])) hangAutomatically(tab.id, own);
  }, [tab.id, own, priors, studies]);
  return priors.map((prior) => <PriorFeed key={prior.uid} tab={tab} row={prior} />);
}
