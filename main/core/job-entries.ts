import type { Job } from '#app/contract/jobs';
import type { Caller } from '#app/contract/users';
import type { Core } from './core';

/** Does something to jobs, and records it for each job that `applies` to as it was before. */
export async function changeJobs(
  { jobs, audit }: Pick<Core, 'jobs' | 'audit'>,
  caller: Caller,
  { ids, verb, applies }: { ids: readonly number[]; verb: string; applies(job: Job): boolean },
  change: () => unknown,
): Promise<void> {
  const concerned = [...new Set(ids)]
    .map((id) => jobs.get(id))
    .filter(applies)
    .map((job) => ({ job, subjects: jobs.subjectsOf(job.id) }));
  await change();
  for (const { job, subjects } of concerned) {
    const peer = jobs.runnerOf(job.kind).isPeerPrivate ? '' : `, ${job.peer}`;
    audit.recordFor(caller, 'changed', `${verb} job ${job.id} (${job.kind}${peer})`, subjects);
  }
}
