import type { Chosen } from '../../jobs/selection';
import type { Runner, Work } from '../../jobs/work';
import { findClashes } from '../../network/query/clashes';
import type { NetworkJobContext } from './context';
import type { SendPlan } from './send-plan';

async function stopClashes(
  { library, nodes }: NetworkJobContext,
  work: Work<SendPlan, Chosen>,
): Promise<string> {
  await library.ready;
  const peer = nodes.peerOfJob(work.plan.node);
  if (work.plan.isOwn || work.plan.deidentify) return '';
  const pending = work.items().filter(({ state }) => state === 'pending');
  const byStudy = Map.groupBy(pending, ({ data }) => data.studyUid);
  const objects = pending.map(({ data }) => data);
  return findClashes(library, peer, objects, work.signal, (studyUid, message) => {
    for (const item of byStudy.get(studyUid)!) work.settle(item, 'failed', message);
  });
}

export function stoppingOnClashes(
  context: NetworkJobContext,
  runner: Runner<SendPlan, Chosen>,
): Runner<SendPlan, Chosen> {
  return {
    ...runner,
    async run(work) {
      const warning = await stopClashes(context, work);
      return `${await runner.run(work)} ${warning}`.trim();
    },
  };
}
