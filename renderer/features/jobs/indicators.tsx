import type { ReactElement } from 'react';
import type { Job } from '#app/contract/jobs';
import { count } from '../../platform/count';
import { JobProgress } from '../../ui/jobs/JobProgress';
import { countsOf } from '../../ui/jobs/labels';
import { labelsOf, useJobs } from '../../ui/jobs/store';
import { showScreen } from '../../ui/navigation';

export function FailedJobsBadge(): ReactElement | false {
  const failed = useJobs((jobs) => jobs.filter(({ state }) => state === 'failed').length);
  return failed > 0 && <span className="badge danger">{failed} failed</span>;
}

export function JobsStatus(): ReactElement {
  const jobs = useJobs();
  const [running, waiting, failed] = ['running', 'waiting', 'failed'].map((wanted) =>
    jobs.filter(({ state }) => state === wanted),
  ) as [Job[], Job[], Job[]];
  const sum = (field: 'done' | 'total' | 'underWay'): number =>
    running.reduce((total, job) => total + (job[field] ?? 0), 0);
  const counts = { done: sum('done'), total: running.every(({ total }) => total > 0) ? sum('total') : 0 };
  const shared = { type: 'button', className: 'status-item', onClick: () => showScreen('jobs') } as const;
  const [first] = running;
  return (
    <>
      {first && (
        <button {...shared}>
          <span className="ellipsis">
            {running.length === 1 ? `${labelsOf(first).doing} ${first.peer}` : count(running.length, 'job')}
          </span>
          <JobProgress {...counts} underWay={sum('underWay')} />
          {countsOf(counts)}
        </button>
      )}
      {waiting.length > 0 && (
        <button {...shared} data-warning>
          {count(waiting.length, 'job')} to be tried again
        </button>
      )}
      {failed.length > 0 && (
        <button {...shared} data-failed>
          {count(failed.length, 'job')} failed
        </button>
      )}
    </>
  );
}
