import type { ReactElement } from 'react';
import { areAlike } from '#app/imaging/planes';
import { routeBetween } from '#app/view/matches';
import { planeAt, spaceOf } from '#app/view/space';
import { CommandButton } from '../commands/CommandButton';
import { placeIn, tabState, useViewer, type TabState } from './store';

/** Whether another study's slices lie beside the tab's own in the same plane, but cannot follow them. */
function needsMatch({ studies, cells, matches }: TabState, cell: number, ownUid: string): boolean {
  const { view } = cells[cell] ?? {};
  const place = view?.studyUid === ownUid ? undefined : placeIn(studies, view);
  const plane = place && place.stack.images.length > 1 ? planeAt(place) : undefined;
  if (!place || !plane) return false;
  const beside = cells.flatMap((other) => {
    const own = other.view?.studyUid === ownUid ? placeIn(studies, other.view) : undefined;
    const cut = own && planeAt(own);
    return cut && areAlike(cut, plane) ? [spaceOf(own)] : [];
  });
  return beside.length > 0 && !beside.some((space) => routeBetween(spaceOf(place), space, matches));
}

/** Under the heading of another study, where it covers no anatomy. */
export function MatchOffer({
  tabId,
  studyUid,
  ownUid,
}: {
  tabId: string;
  studyUid: string;
  ownUid: string;
}): ReactElement | false {
  const offered = useViewer((state) => {
    const tab = tabState(tabId, state);
    return (
      state.links.scroll &&
      tab.cells.some(({ view }, cell) => view?.studyUid === studyUid && needsMatch(tab, cell, ownUid))
    );
  });
  return (
    offered && (
      <div className="match-offer">
        <CommandButton id="matchHere" text="Scroll in step from here" />
      </div>
    )
  );
}
