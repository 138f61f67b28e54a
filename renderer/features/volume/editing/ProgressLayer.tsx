import type { ReactElement } from 'react';
import { slotOf, type Displayed } from '../../../viewer/displayed';
import { TaskProgress } from '../../../viewer/TaskProgress';
import { useEditing } from './edits';

/** Over the viewport that waits for an edit, where it moves nothing. */
export function ProgressLayer(shown: Displayed): ReactElement | false {
  const isHere = useEditing(({ slot }) => slot === slotOf(shown));
  return (
    isHere && (
      <div className="edit-progress">
        <TaskProgress />
      </div>
    )
  );
}
