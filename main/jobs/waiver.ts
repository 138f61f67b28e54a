import { RequestError } from '#app/base/errors';
import { WAIVE } from '#app/contract/access';
import { unitOf } from '#app/contract/jobs';
import type { Engine } from '../engine/engine';
import { demand } from '../engine/guard';
import type { Session } from '../engine/session';

/** Gives up those of the jobs that are owed, if the user may, and puts that on record. Otherwise it changes none. */
export async function waiveOwed(
  { pacs, audit }: Engine,
  session: Session,
  ids: readonly number[],
  reason: string,
): Promise<void> {
  const owed = [...new Set(ids)].map((id) => pacs.jobs.get(id)).filter((job) => job.owed);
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
    const what = `${total - done} of ${total} ${unitOf({ kind })}${total === 1 ? '' : 's'}`;
    audit.record(caller, 'changed', `Waived job ${id}, which owed ${peer} ${what}${why}`, studyUids);
  }
  await pacs.jobs.waive(
    owed.map(({ id }) => id),
    `Waived${caller.user && ` by ${caller.user}`}${why || '.'}`,
  );
}
