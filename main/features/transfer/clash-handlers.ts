import { RequestError } from '#app/base/errors';
import { clashLabels, placeLabel, type Clash } from '#app/contract/transfer/clashes';
import type { HandlersOf } from '../../core/handlers';
import type { TransferCore } from './context';
import type { SendPlan } from './send-plan';

export function clashHandlers({ library, jobs, audit }: TransferCore): HandlersOf<'clashes'> {
  const { outside } = library.state;
  const clashesOf = (id: number): Clash[] => {
    const { kind, state, owed, studyUids } = jobs.get(id);
    // An owed job may be in the middle of another attempt.
    if (kind !== 'send' || (state !== 'failed' && !owed)) return [];
    const { node } = jobs.planOf(id) as SendPlan;
    return studyUids.flatMap((uid) => outside.clashes(uid, node)).filter((one) => !outside.isAccepted(one));
  };
  return {
    'clashes.list': ({ job }) => clashesOf(job),
    'clashes.accept': ({ job, seals }, { caller }) => {
      const clashes = clashesOf(job).filter(({ seal }) => seals.includes(seal));
      if (clashes.length === 0)
        throw new RequestError('not-found', `Job ${job} is not stopped by such a clash.`);
      const { peer } = jobs.get(job);
      for (const clash of clashes) {
        const what = `its ${clashLabels[clash.keyword]} is someone else’s ${placeLabel(clash, peer)}`;
        audit.record(caller, 'changed', `Let job ${job} send an outside study although ${what}`, [
          clash.studyUid,
        ]);
      }
      outside.accept(clashes);
    },
  };
}
