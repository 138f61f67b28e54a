import { nodesTitled } from '#app/contract/find-node';
import type { RetrieveTarget } from '#app/contract/jobs';
import { counted } from '#app/base/counted';
import { explain } from '../../base/files/system-errors';
import { PeerError } from '../../dimse/peer-error';
import type { Runner, Work } from '../../jobs/work';
import { needIdentitiesAllowed, type Peer } from '../../network/nodes/peer';
import { levelOf, type Result } from '../../network/retrieve/request';
import type { NetworkJobContext } from './context';
import { fetcherFor, lookUp } from './fetch';
import { RetrieveProgress } from './retrieve-progress';

export interface RetrievePlan {
  node: string;
  target: RetrieveTarget;
  by?: 'move' | 'get';
  destination?: string;
}

const objects = (count: number): string => counted(count, 'object');

/** The node that the query named as holding the target, if that is another that is known here. */
function holderOf({ nodes }: NetworkJobContext, { node: id, target }: RetrievePlan): Peer {
  const queried = nodes.peerOfJob(id);
  const titles = (target.retrieveAeTitle ?? '').split('\\').map((title) => title.trim());
  if (queried.node.protocol !== 'dimse' || titles.includes(queried.node.aeTitle)) return queried;
  const named = titles.flatMap((title) => nodesTitled(queried.settings, title));
  const holder = named.find(({ services }) => services.includes('retrieve'));
  return holder ? nodes.peerFor(holder) : queried;
}

function failureOf({ failure, failed, total, sent }: Result, target: RetrieveTarget): PeerError | undefined {
  if (failure) return failure;
  if (failed > 0) return new PeerError(`${failed} of ${objects(total)} could not be sent.`, true);
  if (sent < total) return new PeerError(`It stopped after ${sent} of ${objects(total)}.`, true);
  return total === 0 ? new PeerError(`It has no such ${levelOf(target)}.`, false) : undefined;
}

const warningOf = ({ warning, warned }: Result): string =>
  warning || warned > 0 ? `It reported a warning${warned > 0 ? ` for ${objects(warned)}` : ''}.` : '';

async function moveElsewhere(
  { mover }: NetworkJobContext,
  work: Work<RetrievePlan>,
  peer: Peer,
): Promise<string> {
  const { target, destination = '' } = work.plan;
  for (const node of nodesTitled(peer.settings, destination)) needIdentitiesAllowed(node);
  const result = await mover.move(peer, {
    target,
    destination,
    signal: work.signal,
    progress: ({ total, sent, failed, warned }) => work.report({ total, done: sent, failed, warned }),
  });
  const failure = failureOf(result, target);
  // Orthanc, for one, answers C000 both to an unknown destination and to an unknown study.
  if (failure?.transient && result.sent === 0)
    throw new PeerError(
      `${failure.message} If it has the ${levelOf(target)}, check that it knows "${destination}", and that this is running.`,
      true,
    );
  if (failure) throw failure;
  return warningOf(result);
}

/** A series or an image leaves its study marked as partial, unless the peer is known to have no more. */
async function markRest(
  { library }: NetworkJobContext,
  work: Work<RetrievePlan>,
  peer: Peer,
  wasHere: boolean,
): Promise<void> {
  const studyUid = work.plan.target.studyUid!;
  const listed = Number(
    (await lookUp(peer, { studyUid }, work.signal))?.NumberOfStudyRelatedInstances || NaN,
  );
  const here = library.catalog.study(studyUid)?.NumberOfStudyRelatedInstances;
  if (here === undefined) return;
  if (here >= listed) library.state.markRetrieval(studyUid, studyUid);
  else if (listed || !wasHere)
    library.state.markRetrieval(
      studyUid,
      studyUid,
      `Only part of this study was retrieved from ${peer.node.alias}.`,
    );
}

async function retrieveHere(
  context: NetworkJobContext,
  work: Work<RetrievePlan>,
  peer: Peer,
): Promise<string> {
  const { library } = context;
  const { signal, plan } = work;
  const { node, settings } = peer;
  const fetch = fetcherFor(node, plan.by);
  const target = { ...plan.target };
  const { studyUid, seriesUid } = target;
  // WADO-RS gives no count, and a reply that lacks objects looks like any other.
  if (node.protocol === 'dicomweb' && target.expected === undefined && studyUid && !target.instanceUid) {
    const match = await lookUp(peer, target, signal);
    target.expected =
      Number(match?.[seriesUid ? 'NumberOfSeriesRelatedInstances' : 'NumberOfStudyRelatedInstances']) || 0;
  }
  const wasHere = !!studyUid && !!library.catalog.study(studyUid);
  using collector = new RetrieveProgress(context, peer, target, work);
  const unfinished = `The retrieval from ${node.alias} did not finish, so images may be missing.`;

  let result: Result;
  try {
    result = await fetch(context, {
      peer,
      collector,
      target,
      signal,
      progress: (tally) => collector.count(tally),
    });
    // Some peers give no counts at all.
    if (result.total === 0) result = { ...result, total: collector.deliveries, sent: collector.deliveries };
    const failure = failureOf(result, target);
    if (failure && collector.refusal)
      throw new PeerError(
        `${failure.message} This station refused an object: ${collector.refusal}`,
        failure.transient,
      );
    if (failure) throw failure;
    if (collector.deliveries < result.sent)
      throw new PeerError(
        `It reports ${objects(result.sent)} as sent, but ${collector.deliveries} arrived.`,
        true,
      );
  } catch (error) {
    collector.conclude(signal.aborted ? unfinished : `${unfinished} ${explain(error)}`);
    throw error;
  }

  const present = collector.present();
  const missing = (target.expected ?? 0) - present;
  const short = missing > 0 ? `${node.alias} lists ${objects(target.expected!)}, but sent ${present}.` : '';
  if (short) work.report({ total: collector.uids.size + missing });
  const warning = warningOf(result);
  const marked =
    warning && settings.nodes.warningMarksStudy
      ? `The retrieval from ${node.alias} ended with a warning.`
      : '';
  collector.conclude(short || marked || undefined, true);
  if (seriesUid) await markRest(context, work, peer, wasHere);
  if (collector.mismatched.size > 0)
    throw new PeerError(
      `It gave back another version of ${objects(collector.mismatched.size)} than was purged.`,
      false,
    );
  const held =
    collector.held > 0
      ? `${objects(collector.held)} conflicted with the library, and can be settled on the Held screen.`
      : '';
  return [short, warning, held].filter(Boolean).join(' ');
}

/** What a retrieval is about. Its study may never reach the library, so the patient ID that was asked for is kept. */
export const subjectOf = ({
  studyUid = '',
  patientId = '',
}: RetrieveTarget): { studyUid: string; patientId: string } => ({
  studyUid,
  patientId,
});

export function retrieveRunner(context: NetworkJobContext): Runner<RetrievePlan> {
  return {
    labels: {
      unit: 'object',
      icon: 'download',
      name: 'Retrieve from',
      doing: 'Retrieving from',
      done: 'Retrieved from',
      verb: 'Retrieved',
    },
    subjects: ({ target }) => [subjectOf(target)],

    terms(plan) {
      const { node, settings } = context.nodes.peerOfJob(plan.node);
      return {
        lane: 'retrieve',
        width: settings.nodes.parallelRetrievals,
        attempts: node.retrieveRetries + 1,
        retrySeconds: node.retryDelay,
      };
    },
    async run(work) {
      await context.library.ready;
      const peer = holderOf(context, work.plan);
      work.report({ done: 0, failed: 0, warned: 0 });
      return (work.plan.destination ? moveElsewhere : retrieveHere)(context, work, peer);
    },
  };
}
