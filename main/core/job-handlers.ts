import { setImmediate } from 'node:timers/promises';
import type { jobRequests } from '#app/contract/job-requests';
import { hasEnded, type Job } from '#app/contract/jobs';
import type { Core } from './core';
import type { HandlersOf } from './handlers';
import { changeJobs } from './job-entries';
import { waiveOwed } from './waiver';

/** Between so many, other requests and callers get their turn. */
const RETRIED_AT_ONCE = 250;

export function jobHandlers(core: Pick<Core, 'jobs' | 'audit'>): HandlersOf<typeof jobRequests> {
  const { jobs } = core;
  return {
    'jobs.kinds': () => jobs.kinds(),
    'jobs.list': () => jobs.list(),
    'jobs.problems': ({ id }) => jobs.problems(id),
    'jobs.wait': ({ id }, { signal }) => jobs.wait(id, signal),
    'jobs.cancel': async ({ ids, reason }, session) => {
      await waiveOwed(core, session, ids, reason);
      const applies = (job: Job): boolean => !hasEnded(job);
      await changeJobs(core, session.caller, { ids, verb: 'Cancelled', applies }, () => jobs.cancel(ids));
    },
    'jobs.retry': async ({ ids: all, once, done }, { caller }) => {
      // An unknown number refuses them all.
      for (const id of all) jobs.get(id);
      const applies = ({ state }: Job): boolean => state !== 'running';
      for (let first = 0; first < all.length; first += RETRIED_AT_ONCE) {
        if (first > 0) await setImmediate();
        const ids = all.slice(first, first + RETRIED_AT_ONCE);
        await changeJobs(core, caller, { ids, verb: 'Retried', applies }, () => jobs.retry(ids, once, done));
      }
    },
    'jobs.remove': async ({ ids, reason }, session) => {
      await waiveOwed(
        core,
        session,
        ids.filter((id) => hasEnded(jobs.get(id))),
        reason,
      );
      await changeJobs(core, session.caller, { ids, verb: 'Removed', applies: hasEnded }, () =>
        jobs.remove(ids),
      );
    },
  };
}
