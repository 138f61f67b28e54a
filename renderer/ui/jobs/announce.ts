import type { Job } from '#app/contract/jobs';
import { count } from '../../platform/count';
import { attempt, presentPlace, toast } from '../components/toast';
import { showScreen } from '../navigation';
import { nameOf } from './labels';
import { followJob, labelsOf, useJobs } from './store';

const action = { label: 'Jobs', run: () => showScreen('jobs') };

/** Aborts once the job has left its present state, so that no message outlives its truth. */
function whileIn({ id, state }: Job): AbortSignal {
  const controller = new AbortController();
  const stop = useJobs.subscribe((jobs) => {
    if (jobs.find((job) => job.id === id)?.state === state) return;
    stop();
    controller.abort();
  });
  return controller.signal;
}

/** Tells of the first setback and of the end of a job that the user has just started. `quiet` leaves out plain success. */
export function announce(started: Job, { quiet = false, onNews = (): void => {} } = {}): void {
  let warned = false;
  const place = presentPlace();
  followJob(started, (job) => {
    if (job.state !== 'queued' && job.state !== 'running') onNews();
    if (job.state === 'failed')
      toast(`${nameOf(job)} failed. ${job.message} (${job.title})`, {
        tone: 'error',
        place,
        action,
        signal: whileIn(job),
      });
    else if (job.state === 'waiting' && !warned) {
      warned = true;
      toast(`${nameOf(job)} will be tried again. ${job.message} (${job.title})`, {
        tone: 'warning',
        place,
        action,
        signal: whileIn(job),
      });
    } else if (job.state === 'done') {
      const { done, unit } = labelsOf(job);
      const text = `${done} ${job.peer}: ${count(job.done, unit)}. ${job.message}`.trim();
      if (job.warned > 0 || job.failed > 0) toast(text, { tone: 'warning', action, place });
      else if (!quiet || job.message) toast(text, { place });
    }
  });
}

/** Queues a job, and tells how it goes. */
export async function startJob(failure: string, queue: () => Promise<Job>): Promise<void> {
  const job = await attempt(failure, queue);
  if (job) announce(job);
}
