import { useCallback, useEffect, type ReactElement } from 'react';
import { hasEnded, type Job } from '#app/contract/jobs';
import type { StudyRow } from '#app/view/study-row';
import { count } from '../platform/count';
import { transport, useRequest } from '../platform/transport';
import { Button } from '../ui/components/Button';
import { Dialog, showDialog } from '../ui/components/Dialog';
import { attempt } from '../ui/components/toast';
import { JobProgress } from '../ui/jobs/JobProgress';
import { useJobs } from '../ui/jobs/store';

type Action = (rows: readonly StudyRow[]) => unknown;

interface Props {
  rows: readonly StudyRow[];
  started: Job[];
  action: Action;
  onClose(): void;
}

function RecallDialog({ rows, started, action, onClose }: Props): ReactElement {
  const latest = useJobs();
  const jobs = started.map((job) => latest.find(({ id }) => id === job.id) ?? job);
  const ended = jobs.every(hasEnded);
  const { data, error } = useRequest('studies.local', ended ? { uids: rows.map(({ uid }) => uid) } : null);
  const missing = data?.reduce((sum, { purged = 0 }) => sum + purged, 0);
  const goOn = useCallback(() => {
    onClose();
    const back = rows.flatMap(({ uid }) => data?.find((row) => row.uid === uid) ?? []);
    if (back.length > 0) action(back);
  }, [data, rows, action, onClose]);
  useEffect(() => void (missing === 0 && goOn()), [missing, goOn]);

  const sum = (key: 'done' | 'total'): number => jobs.reduce((total, job) => total + job[key], 0);
  const problems = [
    missing ? `${count(missing, 'object')} could not be recalled.` : error,
    ...new Set(
      jobs.map(({ peer, message }) => (!message || message.includes(peer) ? message : `${peer}: ${message}`)),
    ),
  ].filter(Boolean);
  return (
    <Dialog
      title="Recalling from the archive"
      description={
        ended ? undefined : 'The images are needed first. If you close this, the recall goes on as a job.'
      }
      onClose={onClose}
      footer={
        <>
          <Button onClick={onClose}>Close</Button>
          {!!missing && data?.every(({ instanceCount }) => instanceCount > 0) && (
            <Button onClick={goOn}>Go on with what is here</Button>
          )}
        </>
      }
    >
      <div className="stacked recalling" role="status">
        {!ended && <JobProgress done={sum('done')} total={sum('total')} />}
        {problems.map((problem) => (
          <p key={problem} className="problem selectable">
            {problem}
          </p>
        ))}
      </div>
    </Dialog>
  );
}

/** For an action that needs the studies' objects. It waits for those that are purged, and asks if some do not come back. */
export async function onceRecalled(rows: readonly StudyRow[], action: Action): Promise<void> {
  const uids = rows.filter(({ purged }) => purged).map(({ uid }) => uid);
  if (uids.length === 0) return void (await action(rows));
  const started = await attempt('Could not recall', () => transport.request('rules.recall', { uids }));
  if (started)
    showDialog((close) => <RecallDialog rows={rows} started={started} action={action} onClose={close} />);
}
