import '../../ui/pages.css';
import './jobs.css';
import { Ban, RotateCw, X } from 'lucide-react';
import { memo, useState, type ReactElement, type ReactNode } from 'react';
import { dotted } from '#app/base/bidi';
import { WAIVE } from '#app/contract/access';
import { hasEnded, type Job } from '#app/contract/jobs';
import { refusal, useStanding } from '../../platform/access';
import { count } from '../../platform/count';
import { transport } from '../../platform/transport';
import { Button, IconButton } from '../../ui/components/Button';
import { confirm } from '../../ui/components/confirm';
import { showReasons } from '../../ui/components/reasons';
import { attempt } from '../../ui/components/toast';
import { JobProgress } from '../../ui/jobs/JobProgress';
import { countsOf, iconOf, nameOf, stateOf } from '../../ui/jobs/labels';
import { cancelJobs, removeJobs, retryJobs, useJobs } from '../../ui/jobs/store';
import { momentLabel } from '../../ui/labels';
import { ClashButton } from './ClashDialog';
import { showWaiver } from './WaiveDialog';
import { retryAfterAsking } from './unanswered';

const PAGE = 100;

async function showProblems(job: Job): Promise<void> {
  const problems = await attempt('Could not list the problems', () =>
    transport.request('jobs.problems', { id: job.id }),
  );
  if (!problems) return;
  showReasons(
    nameOf(job),
    problems.map(({ label, state, message }) => ({
      path: label,
      reason: `${state === 'failed' ? 'Failed' : 'Warning'}: ${message}`,
    })),
    problems.length > 0 ? job.title : `${job.peer} did not say which objects were concerned.`,
  );
}

async function remove(job: Job): Promise<void> {
  const question = {
    title: 'Forget a failed job?',
    message: `${nameOf(job)}: ${job.title}\nWhat is left of it will not be done.`,
    action: 'Forget it',
  };
  if (job.state !== 'failed' || (await confirm(question))) await removeJobs([job]);
}

export const JobRow = memo(function JobRow({
  job,
  children,
}: {
  job: Job;
  children?: ReactNode;
}): ReactElement {
  const Icon = iconOf(job);
  const noWaiver = useStanding(() => refusal(WAIVE));
  const problems = [
    job.failed > 0 && `${job.failed.toLocaleString()} failed`,
    job.warned > 0 && count(job.warned, 'warning'),
  ]
    .filter(Boolean)
    .join(', ');
  return (
    <li className="job" data-state={job.state}>
      <Icon aria-hidden />
      <div>
        <p className="ellipsis" title={job.title}>
          {dotted(job.title.split(' · '))}
        </p>
        <p className="muted">{dotted([nameOf(job), momentLabel(job.createdAt)])}</p>
      </div>
      <div>
        {job.state !== 'done' && <JobProgress {...job} />}
        <p className="muted">
          {job.kind === 'print' ? `${job.done} of ${count(job.total, 'sheet')}` : countsOf(job)}
        </p>
      </div>
      <p className="job-state">{stateOf(job)}</p>
      <div className="job-actions">
        {children}
        {job.kind === 'send' && job.state === 'failed' && <ClashButton job={job} />}
        {job.awaiting === 'answer' && (
          <Button variant="primary" onClick={() => void retryAfterAsking(job)}>
            Answer…
          </Button>
        )}
        {job.awaiting !== 'answer' && ['waiting', 'failed', 'cancelled'].includes(job.state) && (
          <Button icon={RotateCw} onClick={() => void retryAfterAsking(job)}>
            {job.nextAt > 0 ? 'Try now' : 'Retry'}
          </Button>
        )}
        {job.owed ? (
          <Button icon={Ban} disabled={!!noWaiver} title={noWaiver} onClick={() => showWaiver(job)}>
            Waive…
          </Button>
        ) : hasEnded(job) ? (
          <IconButton icon={X} label="Remove from the list" onClick={() => void remove(job)} />
        ) : (
          <Button icon={Ban} onClick={() => void cancelJobs([job])}>
            Cancel
          </Button>
        )}
      </div>
      {(job.message || problems) && (
        <p className="job-message selectable">
          {job.message}{' '}
          {problems && (
            <button type="button" onClick={() => void showProblems(job)}>
              {problems}: details
            </button>
          )}
        </p>
      )}
    </li>
  );
});

export function Jobs(): ReactElement {
  const jobs = useJobs();
  const [shown, setShown] = useState(PAGE);
  const failed = jobs.filter((job) => job.state === 'failed' && job.awaiting !== 'answer');
  const open = jobs.filter((job) => !hasEnded(job) && !job.owed);
  const finished = jobs.filter((job) => hasEnded(job) && job.state !== 'failed');
  // Past the first page, only what needs attention is listed.
  const listed = jobs
    .filter((job, i) => i < shown || job.state === 'running' || job.state === 'failed')
    .slice(0, 3 * shown);
  const cancelAll = async (): Promise<void> => {
    const message = 'Each can be retried later from where it stopped. Jobs that are owed go on.';
    if (await confirm({ title: `Cancel ${count(open.length, 'job')}?`, message, action: 'Cancel them' }))
      await cancelJobs(open);
  };
  const removable = jobs.filter((job) => job.state === 'failed' && !job.owed);
  const removeFailed = async (): Promise<void> => {
    const title = `Remove ${count(removable.length, 'failed job')}?`;
    const message = 'What is left of each will not be done. Jobs that are owed stay.';
    if (await confirm({ title, message, action: 'Remove' })) await removeJobs(removable);
  };
  return (
    <div className="page">
      <header className="jobs-header">
        <h1 className="spacer">Jobs</h1>
        <Button disabled={open.length === 0} onClick={() => void cancelAll()}>
          Cancel all
        </Button>
        <Button disabled={failed.length === 0} onClick={() => void retryJobs(failed)}>
          Retry all failed
        </Button>
        <Button disabled={removable.length === 0} onClick={() => void removeFailed()}>
          Remove all failed
        </Button>
        <Button disabled={finished.length === 0} onClick={() => void removeJobs(finished)}>
          Clear finished
        </Button>
      </header>
      {jobs.length === 0 && (
        <p className="placeholder">
          No jobs. What you send, retrieve, print and write is listed here, and goes on after a restart.
        </p>
      )}
      <ul className="jobs" aria-label="Jobs">
        {listed.map((job) => (
          <JobRow key={job.id} job={job} />
        ))}
      </ul>
      {jobs.length > listed.length && (
        <p className="placeholder">
          <Button onClick={() => setShown(shown + PAGE)}>Show older jobs</Button>
        </p>
      )}
    </div>
  );
}
