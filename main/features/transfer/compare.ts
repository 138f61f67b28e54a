import { Mutex } from 'async-mutex';
import { nodesTitled } from '#app/contract/find-node';
import type { RetrieveTarget } from '#app/contract/jobs';
import { withoutOtherPeople } from '#app/dicom/other-people';
import { counted } from '#app/base/counted';
import { openDicomFile } from '../../base/files/dicom-file';
import { PeerError } from '../../dimse/peer-error';
import type { Runner } from '../../jobs/work';
import type { InstanceRecord } from '../../library/catalog';
import { compareFiles, type Comparison as Compared } from '../../library/comparison';
import type { Finding } from '../../library/copies';
import type { Library } from '../../library/library';
import type { Announcement, Outcome } from '../../library/outcome';
import type { ArrivedObject, Inspector } from '../../network/inspection';
import type { Peer } from '../../network/nodes/peer';
import { find } from '../../network/query/find';
import { keysOf, levelOf } from '../../network/retrieve/request';
import type { Collector } from './collector';
import type { NetworkJobContext } from './context';
import { fetcherFor } from './fetch';

/** Up to this many objects are fetched one by one. For more, the whole study is. */
const FEW = 5;

export interface ComparePlan {
  node: string;
  studyUid: string;
}

export interface CompareRequest {
  studyUid: string;
  /** The objects of interest, if not all. */
  uids?: readonly string[];
  /** For a study that is about to be purged. */
  fingerprints?: boolean;
  signal: AbortSignal;
  progress?(done: number, total: number): void;
}

/** What an object says of a person whom it was misfiled under is left out when it is sent. */
async function isAsSent({ store }: Library, ours: InstanceRecord, compared: Compared): Promise<boolean> {
  if (compared.kind !== 'different') return compared.kind === 'identical' || compared.kind === 'same-content';
  if (!compared.differences || compared.differences.pixels) return false;
  using file = await openDicomFile(store.absolute(ours.path));
  const withheld = withoutOtherPeople(file.dataSet);
  return compared.differences.tags.every((tag) => withheld.has(tag));
}

/** One fetching back. Nothing that it brings is kept. */
class Comparison implements Collector, Inspector {
  deliveries = 0;
  refusal = '';
  readonly uids = new Set<string>();
  readonly inspector = this;
  readonly findings = new Map<string, Finding>();

  constructor(
    private readonly context: NetworkJobContext,
    private readonly peer: Peer,
    private readonly request: CompareRequest,
    private readonly wanted: ReadonlyMap<string, InstanceRecord>,
  ) {}

  take(outcome: Outcome): boolean {
    return outcome.kind !== 'rejected' && this.uids.has(outcome.uid);
  }

  /** An archive may send under a title of any kind, but then it must name the C-MOVE. */
  concerns({ callingAeTitle, isMoved }: Announcement): boolean {
    const { node, settings } = this.peer;
    return (
      callingAeTitle === node.aeTitle || (!!isMoved && nodesTitled(settings, callingAeTitle).length === 0)
    );
  }

  async inspect({ file, uid, studyUid, announcement }: ArrivedObject): Promise<boolean> {
    const { library, pictures } = this.context;
    const ours = this.wanted.get(uid);
    if (!ours && studyUid !== this.request.studyUid) return true;
    if (ours) {
      const compared = await compareFiles(library.store, ours, file, library.samePixels);
      const { kind } = compared;
      if (kind === 'stored-damaged')
        this.refusal = 'The library’s own file is damaged, or has just been changed.';
      // An archive may have two objects under one UID, and then one that differs settles it.
      else if (!this.findings.get(uid)?.difference) {
        const isSame = await isAsSent(library, ours, compared);
        const path = library.store.absolute(file.path);
        const fingerprint =
          isSame && this.request.fingerprints ? await pictures.fingerprint(path) : undefined;
        const difference = isSame ? '' : 'different';
        this.findings.set(uid, { instanceUid: uid, checksum: ours.checksum, difference, fingerprint });
      }
    }
    this.deliveries++;
    this.uids.add(uid);
    this.request.progress?.(this.findings.size, this.wanted.size);
    // The node may be pushing something new just now, or somebody may be retrieving the study.
    const mayBeNews = !!announcement && !announcement.isMoved && this.peer.node.retrieveBy === 'move';
    return (mayBeNews && !library.catalog.instance(uid)) || library.retrievals.bringsStudy(studyUid);
  }
}

/** Orthanc, for one, refuses to retrieve what it lacks just as it refuses when in trouble. */
async function lacks(peer: Peer, target: RetrieveTarget, signal: AbortSignal): Promise<boolean> {
  if (!peer.node.services.includes('query')) return false;
  const query = { level: levelOf(target), keys: keysOf(target), limit: 1, signal };
  const found = await find(peer, query).catch(() => undefined);
  return !!found && found.matches.length === 0 && !found.incomplete;
}

async function fetchBack(
  context: NetworkJobContext,
  peer: Peer,
  comparison: Comparison,
  target: RetrieveTarget,
  signal: AbortSignal,
): Promise<void> {
  const before = comparison.deliveries;
  const arrived = (): number => comparison.deliveries - before;
  try {
    const request = { peer, collector: comparison, target, signal, progress() {} };
    const { failure, failed, sent, total } = await fetcherFor(peer.node)(context, request);
    if (comparison.refusal) throw new PeerError(comparison.refusal, false);
    if (failure) throw failure;
    if (failed > 0 || sent < total || arrived() < sent)
      throw new PeerError('It could not send back all that it has.', true);
  } catch (error) {
    signal.throwIfAborted();
    if (arrived() > 0 || !(await lacks(peer, target, signal))) throw error;
  }
}

async function compareNow(
  context: NetworkJobContext,
  peer: Peer,
  request: CompareRequest,
): Promise<Finding[]> {
  const { library } = context;
  const { studyUid, uids, signal } = request;
  const { node } = peer;
  const few = uids && uids.length <= FEW && node.model !== 'patient-study' ? uids : undefined;
  const objects = few
    ? few.flatMap((uid) => library.catalog.instance(uid) ?? [])
    : library.catalog.instancesOfStudy(studyUid);
  const wanted = new Map(objects.map((object) => [object.uid, object]));
  const targets = few
    ? objects.map(({ seriesUid, uid }) => ({ studyUid, seriesUid, instanceUid: uid }))
    : [{ studyUid }];
  const findings = new Map<string, Finding>();
  const isCurrent = ({ instanceUid, checksum }: Finding): boolean =>
    library.catalog.instance(instanceUid)?.checksum === checksum;
  using _ = library.retrievals.beginComparison(node);
  let isWhole = false;
  try {
    for (const target of targets) {
      const comparison = new Comparison(context, peer, request, wanted);
      await fetchBack(context, peer, comparison, target, signal).finally(() =>
        comparison.findings.forEach((finding, uid) => findings.set(uid, finding)),
      );
    }
    for (const { uid, checksum } of objects)
      if (!findings.has(uid)) findings.set(uid, { instanceUid: uid, checksum, difference: 'absent' });
    isWhole = true;
  } finally {
    // One that broke off proves a difference, but not that the node has no second object under a UID.
    const proven = [...findings.values()].filter((one) => isCurrent(one) && (isWhole || one.difference));
    library.state.copies.found(studyUid, node, proven);
    library.observer.studyChanged(studyUid);
  }
  const { copies, rules } = library.state;
  const own = copies.of(studyUid).filter((copy) => copy.node === node.id);
  const purged = new Set(copies.purged(studyUid)?.instanceUids);
  for (const { instanceUid: uid, difference } of own)
    if (difference && !purged.has(uid) && !library.catalog.instance(uid))
      copies.setDifference(node.id, uid, '');
  const isLost = own.some(({ difference, how }) => difference === 'absent' && how !== 'retrieved');
  if (isLost && node.id === library.settings().rules.archiveNode && !rules.action('archive', studyUid))
    rules.oweArchiving(studyUid);
  return [...findings.values()];
}

/** Two comparisons of one study could not tell their objects apart. */
const turns = new Map<string, { queue: Mutex; waiting: number }>();

/** Fetches a node's copy of a study, compares it with the library's, and records what it finds. */
export async function compareWith(
  context: NetworkJobContext,
  peer: Peer,
  request: CompareRequest,
): Promise<Finding[]> {
  if (!peer.node.services.includes('retrieve')) throw new PeerError('It is not set up for retrieval.', false);
  const turn = turns.get(request.studyUid) ?? { queue: new Mutex(), waiting: 0 };
  turns.set(request.studyUid, turn);
  turn.waiting++;
  try {
    return await turn.queue.runExclusive(() => compareNow(context, peer, request));
  } finally {
    if (--turn.waiting === 0) turns.delete(request.studyUid);
  }
}

/** Such as "It has another version of 2 objects." Empty if all are the same. */
export function describeFindings(findings: readonly Finding[]): string {
  const said = (kind: Finding['difference'], words: string): string[] => {
    const { length } = findings.filter(({ difference }) => difference === kind);
    return length > 0 ? [`${words} ${counted(length, 'object')}.`] : [];
  };
  return [...said('different', 'It has another version of'), ...said('absent', 'It lacks')].join(' ');
}

export function compareRunner(context: NetworkJobContext): Runner<ComparePlan> {
  return {
    labels: {
      unit: 'object',
      icon: 'compare',
      name: 'Compare with',
      doing: 'Comparing with',
      done: 'Compared with',
      verb: 'Compared',
    },
    terms(plan) {
      const { node } = context.nodes.peerOfJob(plan.node);
      return {
        lane: `compare ${node.id}`,
        width: 1,
        attempts: node.retrieveRetries + 1,
        retrySeconds: node.retryDelay,
      };
    },
    async run(work) {
      const { library, nodes } = context;
      const { node, studyUid } = work.plan;
      await library.ready;
      using _ = library.inUse.hold([studyUid]);
      const findings = await compareWith(context, nodes.peerOfJob(node), {
        studyUid,
        signal: work.signal,
        progress: (done, total) => work.report({ done, total }),
      });
      if (findings.length === 0) throw new Error('The library has no object of this study.');
      const { length: warned } = findings.filter(({ difference }) => difference);
      work.report({ total: findings.length, done: findings.length, warned });
      return describeFindings(findings) || 'It has the study as it is here.';
    },
  };
}
