import { messageOf } from '#app/base/errors';
import { warningFor } from '#app/objects/identifying';
import { explain } from '../../base/files/system-errors';
import { isTransient, PeerError } from '../../dimse/peer-error';
import { locate, type Chosen } from '../../jobs/selection';
import { chooseVersions, isOutdated, noteRefusals, WENT_AS_IT_WAS } from '../../jobs/versions';
import type { Item, Runner } from '../../jobs/work';
import { noteDelivery } from '../../library/differences';
import type { Outgoing } from '../../library/outgoing';
import type { Peer } from '../../network/nodes/peer';
import type { Transfer, SendOptions } from '../../network/nodes/transfer';
import { settle, StoreDeferred } from '../../network/storage/deliveries';
import { sendObjects } from '../../network/storage/send';
import { storeOnWeb } from '../../network/web/stow';
import { asDelivered, deidentifiersTo, deidentifying } from '../deidentify';
import { commit } from './commit';
import type { NetworkJobContext } from './context';
import { checkSent } from './send-check';
import type { SendPlan } from './send-plan';

/** Two, so that one report need not wait behind a large study. */
const SENDS_PER_NODE = 2;
/** In a row, of one class in one study. The others like them are left unsent, to spare a node that is full. */
const MAX_REFUSALS = 3;

/**
 * Sends `unsent`, from which `sending` removes what is settled. Archives answer A7xx and Cxxx to an object that
 * they will never take, too, so at the last attempt that object fails and does not hold back the rest.
 */
async function deliver(
  transfer: Transfer,
  peer: Peer,
  unsent: ReadonlyMap<Outgoing, Item<Chosen>>,
  sending: SendOptions,
  isLast: boolean,
): Promise<void> {
  const groupOf = (object: Outgoing): string => `${unsent.get(object)!.data.studyUid} ${object.sopClassUid}`;
  const refusals = new Map<string, number>();
  let refusal: StoreDeferred | undefined;
  for (;;) {
    const objects = [...unsent.keys()].filter((one) => (refusals.get(groupOf(one)) ?? 0) < MAX_REFUSALS);
    if (objects.length === 0) break;
    try {
      await transfer(peer, objects, {
        signal: sending.signal,
        settled(object, delivery) {
          if (delivery.kind !== 'failed') refusals.delete(groupOf(object));
          return sending.settled(object, delivery);
        },
      });
      break;
    } catch (error) {
      if (!(error instanceof StoreDeferred && isLast)) throw error;
      refusal = error;
      const group = groupOf(error.object);
      refusals.set(group, (refusals.get(group) ?? 0) + 1);
      await settle(sending, peer.node, error.object, { kind: 'failed', message: error.message });
    }
  }
  if (refusal && unsent.size > 0) throw refusal;
}

export function sendRunner(context: NetworkJobContext): Runner<SendPlan, Chosen> {
  const { library, nodes } = context;
  return {
    labels: {
      unit: 'object',
      icon: 'send',
      name: 'Send to',
      doing: 'Sending to',
      done: 'Sent to',
      verb: 'Sent',
    },
    lostItems: (count) =>
      `The record of ${count} of its objects was lost with a damaged page of the job list. They were not sent by this job.`,
    terms(plan) {
      const { node } = nodes.peerOfJob(plan.node);
      return {
        lane: `send ${node.id}`,
        width: SENDS_PER_NODE,
        attempts: node.sendAttempts,
        retrySeconds: node.retryDelay,
      };
    },

    async run(work) {
      await library.ready;
      const peer = nodes.peerOfJob(work.plan.node);
      const items = work.items();
      using _versions = await chooseVersions(library, work, items);
      using _ = { [Symbol.dispose]: () => noteRefusals(work, items) };
      const unsent = new Map<Outgoing, Item<Chosen>>();
      const deidentifiers = deidentifiersTo(library, peer.node, work.plan.deidentify);
      const sendsOriginals = deidentifiers.length === 0;
      for (const item of items.filter(({ state }) => state === 'pending')) {
        try {
          unsent.set(locate(library, item.data), item);
        } catch (error) {
          work.settle(item, 'failed', explain(error));
        }
      }
      const sending: SendOptions = {
        signal: work.signal,
        settled(object, delivery) {
          const item = unsent.get(object)!;
          unsent.delete(object);
          const { studyUid, version } = item.data;
          if (sendsOriginals && version && delivery.kind !== 'failed')
            noteDelivery(library, peer.node, {
              instanceUid: item.key,
              checksum: version.checksum,
              how: delivery.kind,
            });
          if (delivery.kind === 'sent') work.settle(item, 'done');
          else work.settle(item, delivery.kind, delivery.message);
          const wentBack =
            sendsOriginals && delivery.kind !== 'failed' && library.originOf(studyUid) === peer.node.id;
          if (wentBack && library.state.origins.returned(item.key)) library.observer.studyChanged(studyUid);
        },
      };
      const transfer = peer.node.protocol === 'dicomweb' ? storeOnWeb : sendObjects;
      await deliver(deidentifying(library, deidentifiers, transfer), peer, unsent, sending, work.isLast);
      if (items.some(({ state }) => state === 'pending'))
        throw new PeerError('The transfer ended before every object was sent.', true);

      const hasGone = ({ state }: Item): boolean => state !== 'failed';
      const doubt = sendsOriginals && (await checkSent(context, work, peer, items.filter(hasGone)));
      const sent = items.filter(hasGone);
      const warning = [
        sendsOriginals && (work.plan.warning || warningFor(sent.flatMap(({ data }) => data.mark ?? []))),
        sent.some(({ data }) => isOutdated(library, data)) && WENT_AS_IT_WAS,
        doubt,
      ]
        .filter(Boolean)
        .join(' ');
      if (!work.plan.commit || sent.length === 0) return warning;
      try {
        return `${warning} ${await commit(context, work, peer, sent, (object) => asDelivered(deidentifiers, object))}`.trim();
      } catch (error) {
        throw new PeerError(`Sent, but not committed. ${messageOf(error)}`, isTransient(error), {
          cause: error,
        });
      }
    },
  };
}
