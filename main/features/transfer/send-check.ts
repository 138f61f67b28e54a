import { explain } from '../../base/files/system-errors';
import type { Chosen } from '../../jobs/selection';
import { isOutdated } from '../../jobs/versions';
import type { Item, Work } from '../../jobs/work';
import type { Peer } from '../../network/nodes/peer';
import { compareWith } from './compare';
import type { NetworkJobContext } from './context';
import type { SendPlan } from './send-plan';

const KEPT_OTHER = 'It accepted the object, but has another version of it. Correct or delete that one there.';

/**
 * A node that is sent a second version under a UID may say success and keep the first, so such objects are fetched
 * back. Resolves with what the job warns of.
 */
export async function checkSent(
  context: NetworkJobContext,
  work: Work<SendPlan, Chosen>,
  peer: Peer,
  sent: readonly Item<Chosen>[],
): Promise<string> {
  const { library } = context;
  const { copies } = library.state;
  const { signal, plan } = work;
  const isUnsure = ({ key }: Item): boolean => copies.differenceAt(peer.node.id, key) === 'unsure';
  const doubtful = sent.filter(
    (item) =>
      item.data.version && (isUnsure(item) || copies.wasRevised(item.key)) && !isOutdated(library, item.data),
  );
  let warning = '';
  for (const [studyUid, items] of Map.groupBy(doubtful, ({ data }) => data.studyUid)) {
    try {
      // Many nodes only receive, so a refusal to retrieve is not reported.
      await compareWith(
        context,
        { ...peer, notify() {} },
        { studyUid, uids: items.map(({ key }) => key), signal },
      );
    } catch (error) {
      signal.throwIfAborted();
      if (items.some(isUnsure))
        warning = `It may have kept an earlier version, and could not be checked. ${explain(error)}`;
    }
    for (const item of items)
      if (copies.differenceAt(peer.node.id, item.key) === 'different')
        work.settle(item, plan.commit && plan.awaitReport ? 'failed' : 'warned', KEPT_OTHER);
  }
  return warning;
}
