import { setTimeout as sleep } from 'node:timers/promises';
import type { RetrieveTarget } from '#app/contract/jobs';
import type { Node } from '#app/contract/nodes';
import type { Match } from '#app/dicom/match';
import { PeerError } from '../../dimse/peer-error';
import type { Outcome } from '../../library/outcome';
import { inspecting } from '../../network/inspection';
import { linkTo } from '../../network/nodes/associate';
import type { Peer } from '../../network/nodes/peer';
import { find } from '../../network/query/find';
import { get } from '../../network/retrieve/get';
import { keysOf, levelOf, type Result } from '../../network/retrieve/request';
import { storageService } from '../../network/storage/provider';
import type { Collector, Fetch } from './collector';
import type { NetworkJobContext } from './context';
import { fetchOnWeb } from './fetch-web';

/** How long the objects may lag behind a C-MOVE's last response, counted from the latest that came. */
const STRAGGLER_SECONDS = 10;

/** What a query says of the target, if the peer answers one. A retrieval can do without it. */
export async function lookUp(
  peer: Peer,
  target: RetrieveTarget,
  signal: AbortSignal,
  more: Match = {},
): Promise<Match | undefined> {
  if (!peer.node.services.includes('query')) return undefined;
  const keys = { ...keysOf(target), ...more };
  const found = await find(peer, { level: levelOf(target), keys, limit: 1, signal }).catch(() => undefined);
  const [match] = found?.matches ?? [];
  return match && Object.entries(keysOf(target)).every(([key, uid]) => match[key] === uid)
    ? match
    : undefined;
}

function note(collector: Collector, outcome: Outcome): Outcome {
  if (outcome.kind === 'rejected') collector.refusal = outcome.reason;
  else collector.take(outcome);
  return outcome;
}

async function fetchByMove(context: NetworkJobContext, request: Fetch): Promise<Result> {
  const { peer, collector, signal } = request;
  const { receiveRouter } = context;
  using listening = await context.listen();
  if (listening.error)
    throw new PeerError(`C-MOVE needs this station to listen. ${listening.error} C-GET needs no port.`, true);
  let stillWorking = (): void => {};
  let lastAt: number;
  using _inspection = collector.inspector && receiveRouter.inspectArrivals(collector.inspector);
  using _ = receiveRouter.watchArrivals(({ callingAeTitle }, outcome) => {
    const fromPeer = callingAeTitle === peer.node.aeTitle;
    if (fromPeer && outcome.kind === 'rejected') collector.refusal = outcome.reason;
    else if (!collector.take(outcome)) return;
    lastAt = performance.now();
    stillWorking();
  });
  const result = await context.mover.move(peer, {
    ...request,
    destination: listening.aeTitle,
    started: (sign) => (stillWorking = sign),
  });
  const patienceMs = Math.min(STRAGGLER_SECONDS, linkTo(peer).replyTimeout) * 1000;
  for (
    lastAt = performance.now();
    collector.deliveries < result.sent && performance.now() - lastAt < patienceMs;
  )
    await sleep(50, undefined, { signal });

  const address = `"${listening.aeTitle}" at this machine’s address, port ${listening.port}`;
  if (collector.deliveries > 0 || collector.refusal || result.failure?.transient === false) return result;
  if (result.sent > 0)
    return {
      ...result,
      failure: new PeerError(`It sent the objects, but not to this station. It must know ${address}.`, false),
    };
  if (!result.failure && result.failed === 0) return result;
  const cause = result.failure?.message ?? 'It could send none of the objects.';
  const closed =
    /^(127\.|::1$|localhost$)/.test(listening.host) && !/^(127\.|::1$|localhost$)/.test(peer.node.host);
  const advice = closed
    ? 'This station does not let other machines connect. Allow that in Settings, or retrieve by C-GET.'
    : `If it has the study, check that it knows ${address}.`;
  return { ...result, failure: new PeerError(`${cause} ${advice}`, true) };
}

async function fetchByGet({ library }: NetworkJobContext, request: Fetch): Promise<Result> {
  const { peer, collector, target, signal } = request;
  const { aeTitle, alias } = peer.node;
  const study =
    target.studyUid && (await lookUp(peer, { studyUid: target.studyUid }, signal, { SOPClassesInStudy: '' }));
  const studyUids = new Set<string>();
  const receiver = inspecting(library, collector.inspector, library.receiver);
  const storage = storageService({
    settings: peer.settings,
    sender: aeTitle,
    receiver: {
      // This station made the call, but it is the peer that sends.
      receive: async ({ callingAeTitle, ...announcement }, data) =>
        note(
          collector,
          await receiver.receive(
            { ...announcement, callingAeTitle: aeTitle, calledAeTitle: callingAeTitle },
            data,
          ),
        ),
    },
    delivered: (uid) => uid && studyUids.add(uid),
    refused: (message) =>
      library.observer.notify(`Object from ${alias} refused`, (collector.refusal = message)),
  });
  try {
    return await get(peer, {
      ...request,
      classes: study ? study.SOPClassesInStudy!.split('\\') : [],
      store: storage.handle,
      received: () => collector.uids.size,
    });
  } finally {
    // The retrieval marks the study itself if it broke off.
    library.arrivals.transferEnded(studyUids, false, false);
  }
}

export function fetcherFor(
  { protocol, retrieveBy }: Node,
  by = retrieveBy,
): (context: NetworkJobContext, request: Fetch) => Promise<Result> {
  return protocol === 'dimse' && by === 'move'
    ? fetchByMove
    : protocol === 'dimse' && by === 'get'
      ? fetchByGet
      : fetchOnWeb;
}
