import { unitOf, type Job } from '#app/contract/jobs';
import { counted } from '../base/counted';
import type { Change, JobStore } from './job-store';

/** How a job ends whose runner has finished, going by the fate of its items. */
export function endingOf(store: JobStore, { id, kind, total, failed, warned }: Job, warning: string): Change {
  const lost = kind === 'send' ? total - store.itemCount(id) : 0;
  // Without its name it no longer stands for what a route owes, which the rules then queue again.
  if (lost > 0) {
    const message = `The record of ${lost} of its objects was lost with a damaged page of the job list. They were not sent by this job.`;
    return { state: 'failed', message, owed: 0, name: '', nextAt: 0 };
  }
  const [first] = store.problems(id, 1);
  if (!first) return { state: 'done', message: warning };
  const count = first.state === 'failed' ? failed : warned;
  const what = `${count} of ${counted(total, unitOf({ kind }))}`;
  const summary = `${what} ${first.state === 'failed' ? 'failed' : 'drew a warning'}. ${count > 1 ? 'The first: ' : ''}${first.message}`;
  return { state: first.state === 'failed' ? 'failed' : 'done', message: `${summary} ${warning}`.trim() };
}
