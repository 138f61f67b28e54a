import { RequestError } from '#app/base/errors';
import { WAIVE } from '#app/contract/access';
import { counted } from '#app/base/counted';
import { demand } from '../base/guard';
import type { Session } from '../base/session';
import type { Core } from './core';

/** Gives up those of the jobs that are owed, if the user may, and puts that on record. Otherwise it changes none. */
export async function waiveOwed(
  { jobs, audit }: Pick<Core, 'jobs' | 'audit'>,
  session: Session,
  ids: readonly number[],
  reason: string,
): Promise<void> {
  const owed = [...new Set(ids)].map((id) => jobs.get(id)).filter((job) => job.owed);
  if (!owed[0]) return;
  try {
    demand(session, WAIVE);
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    throw new RequestError('refused', `Job ${owed[0].id} is owed to ${owed[0].peer}. ${error.message}`);
  }
  const { caller } = session;
  const why = reason && `: ${reason}`;
  for (const { id, kind, peer, total, done, studyUids } of owed) {
    const what = `${total - done} of ${counted(total, jobs.runnerOf(kind).labels.unit)}`;
    audit.record(caller, 'changed', `Waived job ${id}, which owed ${peer} ${what}${why}`, studyUids);
  }
  await jobs.waive(
    owed.map(({ id }) => id),
    `Waived${caller.user && ` by ${caller.user}`}${why || '.'}`,
  );
}
