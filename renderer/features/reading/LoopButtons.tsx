import type { ReactElement } from 'react';
import { CommandButton } from '../../commands/CommandButton';
import { useNavigation } from '../../ui/navigation';
import { MOST_LISTED, shownLibraryTab, useRest } from './list';

const restLabel = (count: number): string =>
  count === 0
    ? 'Last of the list'
    : `${count.toLocaleString()}${count >= MOST_LISTED - 1 ? '+' : ''} to follow`;

/** It names no patient, since the next is not the one on show. */
export function LoopButtons(): ReactElement | false {
  const tabId = useNavigation(() => shownLibraryTab()?.id);
  const count = useRest((rest) => (rest.tabId === tabId ? rest.uids.length : undefined));
  return (
    tabId !== undefined && (
      <div className="loop-buttons" role="group" aria-label="Reading list">
        {count !== undefined && <span>{restLabel(count)}</span>}
        <CommandButton id="skipToNext" text="Skip" />
        <CommandButton id="signAndNext" text="Sign and next" />
      </div>
    )
  );
}
