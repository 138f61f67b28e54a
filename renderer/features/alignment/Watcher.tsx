import { useEffect, useLayoutEffect, useState, type ReactElement } from 'react';
import { create } from 'zustand';
import { useShallow } from 'zustand/react/shallow';
import type { ViewerStudy } from '#app/view/study';
import { draftKeyOf } from '../../platform/draft-key';
import { useNavigation } from '../../ui/navigation';
import type { StudiesProps } from '../../viewer/extensions';
import { tabState, useViewer } from '../../viewer/store';
import { alignPair, isRunning, useAttempts } from './automatic';
import { useRegistrations, type Registrations } from './objects';
import { pairsIn, type Pair } from './pairs';
import { matchDrafts } from './remembered';
import { settleFusions, settleMatches, type Known } from './settle';

/** Why registration objects are not applied, by study UID. */
export const useUnapplied = create<Record<string, string[]>>(() => ({}));

type Take = (next: (all: Record<string, Registrations | undefined>) => typeof all) => void;

function StudyReader({ study, take }: { study: ViewerStudy; take: Take }): undefined {
  const [{ uid }, kept] = [study.row, matchDrafts.use(draftKeyOf(study.row))];
  const registrations = useRegistrations(study);
  useLayoutEffect(() => {
    take((all) => ({ ...all, [uid]: kept === undefined ? undefined : registrations }));
    if (registrations) useUnapplied.setState({ [uid]: registrations.failures });
  }, [take, uid, kept, registrations]);
}

/** Works for as long as it is mounted, so a prior that is taken down costs no more. */
function Aligner({ pair }: { pair: Pair }): undefined {
  useEffect(() => {
    if (useAttempts.getState()[pair.key]) return;
    const stop = new AbortController();
    void alignPair(pair, false, stop);
    return () => stop.abort();
    // eslint-disable-next-line react-hooks/exhaustive-deps -- The key names the series.
  }, [pair.key]);
}

/** Keeps a tab's matches and fusions up to date, and aligns the priors that are hung. It shows nothing. */
export function Watcher({ tabId, own, related }: StudiesProps): ReactElement {
  const tab = useViewer((state) => tabState(tabId, state));
  const isShown = useNavigation(({ activeTab }) => activeTab === tabId);
  const [read, take] = useState<Record<string, Registrations | undefined>>({});
  const studies = [own, ...related.map(({ study }) => study)].flatMap(({ uid }) => tab.studies[uid] ?? []);
  const known = studies.flatMap((study): Known | [] => {
    const registrations = read[study.row.uid];
    return registrations ? { study, registrations } : [];
  });
  const failed = useAttempts(
    useShallow((all) => Object.keys(all).filter((key) => all[key] && !isRunning(all[key]))),
  );
  const [wanted, setWanted] = useState('');
  useLayoutEffect(() => {
    const isAllKnown = known.length === studies.length;
    if (isAllKnown) settleMatches(tabId, known);
    const isKnown = (study: ViewerStudy): boolean => isAllKnown && studies.includes(study);
    settleFusions(tabId, isKnown);
    const isReady = (study: ViewerStudy): boolean =>
      isKnown(study) &&
      !study.row.arriving &&
      !related.some(({ study: { uid }, match }) => uid === study.row.uid && match !== 'same');
    const open = pairsIn(tabId).filter(
      ({ fixed, moving, route, refusal }) =>
        !route && !refusal && fixed.study !== moving.study && isReady(fixed.study) && isReady(moving.study),
    );
    setWanted(isShown ? (open.find(({ key }) => !failed.includes(key))?.key ?? '') : '');
  }, [tabId, tab, known, studies, related, isShown, failed]);
  const pair = pairsIn(tabId).find(({ key }) => key === wanted);
  return (
    <>
      {studies.map((study) => (
        <StudyReader key={study.row.uid} study={study} take={take} />
      ))}
      {pair && <Aligner pair={pair} />}
    </>
  );
}
