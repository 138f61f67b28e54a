import type { ReactElement } from 'react';
import type { Job } from '#app/contract/jobs';

export function JobProgress({
  done,
  total,
  underWay = 0,
}: Pick<Job, 'done' | 'total' | 'underWay'>): ReactElement {
  return (
    <progress aria-label="Progress" max={total || undefined} value={total ? done + underWay : undefined} />
  );
}
