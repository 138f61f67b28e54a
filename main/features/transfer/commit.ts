import { createUid } from '#app/dicom/uid';
import { PeerError } from '../../dimse/peer-error';
import type { Chosen } from '../../jobs/selection';
import type { Item, Runner, Work } from '../../jobs/work';
import { requestCommitment, waitAtMost } from '../../network/commitment/request';
import { linkTo } from '../../network/nodes/associate';
import { needIdentitiesAllowed, type Peer } from '../../network/nodes/peer';
import type { NetworkJobContext } from './context';

const REQUESTS_PER_NODE = 4;

export interface CommitPlan {
  node: string;
  /** Whether the job fails unless the report comes within the node's reply time-out. */
  awaitReport: boolean;
}

/** Asks for commitment of what `holder` was sent, and fails each item that a prompt report turns down. */
export async function commit(
  { library, nodes, reports, listen }: NetworkJobContext,
  work: Work<CommitPlan, Chosen>,
  holder: Peer,
  items: readonly Item<Chosen>[],
  asDelivered: (object: Chosen) => Chosen = (object) => object,
): Promise<string> {
  const { commitments } = library.state;
  const { signal } = work;
  using listening = await listen();
  const peer = nodes.peerOfJob(holder.node.commitNode || holder.node.id);
  const transactionUid = createUid();
  const objects = [
    ...new Map(items.map(({ key, label, data }) => [key, { ...asDelivered(data), label }])).values(),
  ];
  if (objects.some(({ deidentifiedBy }) => !deidentifiedBy)) needIdentitiesAllowed(peer.node);
  const changed = (): void => {
    for (const uid of new Set(objects.map(({ studyUid }) => studyUid))) library.observer.studyChanged(uid);
  };
  using expectation = reports.expect(transactionUid);
  await requestCommitment(peer, {
    transactionUid,
    objects,
    signal,
    reported: expectation.reported,
    report: (request) => reports.take(request),
    asking() {
      commitments.ask(transactionUid, holder.node, objects);
      work.report({ message: 'Waiting for the commitment report.' });
      changed();
    },
    refused(reason) {
      commitments.refuse(transactionUid, reason);
      changed();
    },
  });
  if (work.plan.awaitReport && !listening.error)
    await waitAtMost(linkTo(peer).replyTimeout, signal, expectation.reported);

  const answers = new Map(commitments.ofTransaction(transactionUid).map((answer) => [answer.uid, answer]));
  const answerTo = ({ data }: Item<Chosen>): ReturnType<typeof answers.get> =>
    answers.get(asDelivered(data).sopInstanceUid);
  for (const item of items) {
    const answer = answerTo(item);
    if (answer?.state === 'failed') work.settle(item, 'failed', `Not committed. ${answer.reason}`);
    else if (item.state === 'pending') work.settle(item, 'done');
  }
  // An answer is missing where a later request has taken the object over.
  if (items.every((item) => (answerTo(item)?.state ?? 'pending') !== 'pending')) return '';
  const where = listening.error
    ? `This station cannot listen for it. ${listening.error}`
    : `It must know this station as "${listening.aeTitle}", port ${listening.port}.`;
  if (!work.plan.awaitReport)
    return `The commitment report had not come when the job ended; the study shows its state. ${where}`;
  throw new PeerError(
    `No commitment report came. ${where} A later report is recorded if Viewbox is listening.`,
    false,
  );
}

export function commitRunner(context: NetworkJobContext): Runner<CommitPlan, Chosen> {
  return {
    labels: {
      unit: 'object',
      icon: 'shield',
      name: 'Commitment by',
      doing: 'Asking for commitment by',
      done: 'Asked for commitment by',
      verb: 'Committed',
    },
    terms(plan) {
      const { node } = context.nodes.peerOfJob(plan.node);
      return {
        lane: `commit ${node.id}`,
        width: REQUESTS_PER_NODE,
        attempts: node.sendAttempts,
        retrySeconds: node.retryDelay,
      };
    },
    run(work) {
      const items = work.items();
      const open = items.filter(({ state }) => state === 'pending');
      return commit(context, work, context.nodes.peerOfJob(work.plan.node), open.length > 0 ? open : items);
    },
  };
}
