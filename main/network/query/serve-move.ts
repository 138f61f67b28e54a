import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '#app/base/errors';
import { nodesTitled } from '#app/contract/find-node';
import { AeTitle } from '#app/contract/names';
import type { Node } from '#app/contract/nodes';
import type { IncomingRequest } from '#main/dimse/association';
import { printable } from '#main/dimse/ending';
import type { Peer } from '#main/network/nodes/peer';
import { findClashes } from '#main/network/query/clashes';
import { isTransient } from '../../dimse/peer-error';
import { Refusal } from '../refusal';
import type { ServiceContext } from '../service-context';
import { StoreDeferred } from '../storage/deliveries';
import { sendObjects } from '../storage/send';
import { QueryStatus } from './statuses';
import { bringOnline, HEARTBEAT_MS, notingDeliveries, objectsFor, SubOperations } from './sub-operations';

function destinationOf({ command }: IncomingRequest, { settings, node }: ServiceContext): Node {
  const title = command.MoveDestination ?? '';
  const titled = node?.aeTitle === title ? [node] : nodesTitled(settings, title);
  const destination = titled.find(({ deidentify }) => deidentify) ?? titled[0];
  if (destination) return destination;
  throw new Refusal(
    QueryStatus.UnknownDestination,
    `The destination "${printable(title, 16)}" is not a known node.`,
  );
}

/** Set off by C-CANCEL, by the listener stopping and, if the settings say so, by the requester going away. */
function stopSignal(
  { cancelled, association }: IncomingRequest,
  { settings, dismissed }: ServiceContext,
): AbortSignal {
  const stop = new AbortController();
  const judge = (): void => {
    if (!association.isOver || settings.network.abandonedMove === 'stop') stop.abort();
  };
  if (cancelled.aborted) judge();
  else cancelled.addEventListener('abort', judge);
  return AbortSignal.any([stop.signal, dismissed]);
}

export async function serveMove(
  request: IncomingRequest,
  keys: Record<string, string>,
  serving: ServiceContext,
): Promise<void> {
  const node = destinationOf(request, serving);
  const { settings, ownTitle, notify } = serving;
  const peer: Peer = { node, settings, ownTitle, secret: '', notify };
  const send = node.deidentify ? serving.deidentifying(node, sendObjects) : sendObjects;
  using _ = await bringOnline(serving, keys, request);
  using objects = await objectsFor(serving, keys, `C-MOVE to ${node.alias}`);
  const operations = new SubOperations(request, objects, notingDeliveries(serving, node));
  const signal = stopSignal(request, serving);
  const { callingAeTitle: aeTitle } = request.association.terms;
  const messageId = request.command.MessageID ?? 0;
  // Whether to go on without the requester is for `signal` to say.
  const reportProgress = (): Promise<void> => operations.reportProgress().catch(() => {});

  const heartbeat = setInterval(() => void reportProgress(), HEARTBEAT_MS);
  for (let attempt = 1; operations.remaining.length > 0 && !signal.aborted; attempt++) {
    try {
      await findClashes(serving.library, peer, operations.remaining, signal, (studyUid, message) =>
        operations.failStudy(studyUid, message),
      );
      await send(peer, operations.remaining, {
        signal,
        originator: AeTitle.safeParse(aeTitle).success ? { aeTitle, messageId } : undefined,
        settled: (object, delivery) => {
          operations.settle(object, delivery);
          // An attempt that makes progress resets the count of attempts.
          if (delivery.kind !== 'failed') attempt = 1;
          return reportProgress();
        },
      });
      break;
    } catch (error) {
      if (signal.aborted) break;
      if (isTransient(error) && attempt < node.sendAttempts)
        await sleep(node.retryDelay * 1000, undefined, { signal }).catch(() => {});
      // One object that it keeps refusing must not hold back the rest.
      else if (error instanceof StoreDeferred && node.afterFailedObject === 'continue')
        operations.settle(error.object, { kind: 'failed', message: error.message });
      else operations.failRemaining(messageOf(error));
    }
  }
  clearInterval(heartbeat);
  if (operations.trouble)
    serving.notify(`Move to ${node.alias} for ${serving.peer} failed`, operations.trouble);
  await operations.finish();
}
