import { create } from 'zustand';
import { hasEnded, UNKNOWN_KIND, type Job, type JobKind, type JobLabels } from '#app/contract/jobs';
import { transport } from '../../platform/transport';
import { attempt } from '../components/toast';

/** Every job, newest first. */
export const useJobs = create<Job[]>(() => []);

let kinds: Record<JobKind, JobLabels> = {};

export const labelsOf = ({ kind }: Job): JobLabels => kinds[kind] ?? UNKNOWN_KIND;

function put(changed: Job[], removed: number[] = []): void {
  const byId = new Map([...useJobs.getState(), ...changed].map((job) => [job.id, job]));
  for (const id of removed) byId.delete(id);
  useJobs.setState(
    [...byId.values()].sort((a, b) => b.id - a.id),
    true,
  );
}

export function watchJobs(): void {
  const read = (): void =>
    void attempt('The jobs could not be listed', async () => {
      kinds = await transport.request('jobs.kinds', {});
      useJobs.setState(await transport.request('jobs.list', {}), true);
    });
  transport.on('jobs.changed', ({ jobs, removed }) => put(jobs, removed));
  transport.on('reconnected', read);
  read();
}

/** Calls `listener` now and at each change of a job that a request has just returned, until it ends or is removed. */
export function followJob(first: Job, listener: (job: Job) => void): void {
  const current = (): Job | undefined => useJobs.getState().find(({ id }) => id === first.id);
  if ((current()?.updatedAt ?? -1) < first.updatedAt) put([first]);
  let last: Job | undefined;
  const look = (): void => {
    const job = current();
    if (!job || hasEnded(job)) stop();
    if (job && job !== last) listener((last = job));
  };
  const stop = useJobs.subscribe(look);
  look();
}

export const cancelJobs = (jobs: Job[]): Promise<void> =>
  attempt('Could not cancel', () => transport.request('jobs.cancel', { ids: jobs.map(({ id }) => id) }));
export const retryJobs = (jobs: Job[]): Promise<void> =>
  attempt('Could not retry', () => transport.request('jobs.retry', { ids: jobs.map(({ id }) => id) }));
export const removeJobs = (jobs: Job[]): Promise<void> =>
  attempt('Could not remove', () => transport.request('jobs.remove', { ids: jobs.map(({ id }) => id) }));
