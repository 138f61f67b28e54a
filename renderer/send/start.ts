import type { Job } from '#app/contract/jobs';
import type { StudyRow } from '#app/view/study-row';
import { attempt } from '../components/toast';
import { announce } from '../jobs/announce';
import { transport } from '../transport';

/** Queues a job, and tells how it goes. */
export async function startJob(failure: string, queue: () => Promise<Job>): Promise<void> {
  const job = await attempt(failure, queue);
  if (job) announce(job);
}

export const canSendBack = ({ origin, unreturned }: StudyRow): boolean => origin !== '' && unreturned > 0;

export const sendBack = ({ uid }: StudyRow): Promise<void> =>
  startJob('Could not send it back', () => transport.request('jobs.return', { uid }));
