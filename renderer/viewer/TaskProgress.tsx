import type { ReactElement } from 'react';
import { useTask } from '../pixels/analysis/tasks';
import { Button } from '../ui/components/Button';

/** The analysis that the reader waits for, if there is one. */
export function TaskProgress(): ReactElement | undefined {
  const task = useTask((state) => state.task);
  return (
    task && (
      <div className="task-progress">
        <span>{task.label}</span>
        <progress aria-label={task.label} value={task.done || undefined} />
        <Button onClick={() => task.stop.abort()}>Cancel</Button>
      </div>
    )
  );
}
