import './alignment.css';
import { X } from 'lucide-react';
import type { ReactElement } from 'react';
import { spaceOfStack } from '#app/view/alignable';
import { madeBy, matchedWords, routeBetween } from '#app/view/matches';
import { Button, IconButton } from '../../ui/components/Button';
import { ownStudyOf, showPanel } from '../../viewer/api';
import type { LayerProps, TabProps } from '../../viewer/extensions';
import { placeIn, tabState, useViewer } from '../../viewer/store';
import { cancelAttempt, isRunning, useAttempts } from './automatic';
import { usePairs, type Pair } from './pairs';

export const PANEL = 'alignment';

export const standingOf = ({ route }: Pair): string =>
  route ? `Aligned ${matchedWords[madeBy(route)]}` : 'Not aligned';

export function Aligning({ pair }: { pair: Pair }): ReactElement | undefined {
  const attempt = useAttempts((all) => all[pair.key]);
  if (!isRunning(attempt)) return undefined;
  return (
    <div className="aligning">
      Aligning
      <progress aria-label="Aligning" value={attempt.done || undefined} />
      <IconButton icon={X} label="Cancel the alignment" onClick={() => cancelAttempt(pair.key)} />
    </div>
  );
}

/** Under another study's date, in the list of series. */
export function StudyNote({ tabId, studyUid }: TabProps & { studyUid: string }): ReactElement | undefined {
  const pair = usePairs(tabId).find(({ moving }) => moving.study.row.uid === studyUid);
  const running = useAttempts((all) => pair && isRunning(all[pair.key]));
  return (
    pair && (
      <div className="alignment-note">
        {running ? (
          <Aligning pair={pair} />
        ) : (
          <Button variant="quiet" onClick={() => showPanel(PANEL)}>
            {standingOf(pair)}…
          </Button>
        )}
      </div>
    )
  );
}

/** On the images of another study, while they follow the tab's own by a link that no person has made. */
export function LinkCaption({ tabId, stack, row }: LayerProps): ReactElement | undefined {
  const by = useViewer((state) => {
    const [{ studies, cells, matches }, ownUid] = [tabState(tabId, state), ownStudyOf(tabId)?.row.uid];
    if (row.uid === ownUid || !state.links.scroll) return undefined;
    const own = cells.flatMap(({ view }) => (view?.studyUid === ownUid && placeIn(studies, view)) || []);
    const [route] = own.flatMap(
      (place) => routeBetween(spaceOfStack(stack), spaceOfStack(place.stack), matches) ?? [],
    );
    return route && madeBy(route);
  });
  return by && by !== 'hand' ? <div>Linked {matchedWords[by]}</div> : undefined;
}
