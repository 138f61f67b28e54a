import type { RetrieveTarget } from '#app/contract/jobs';
import { titleOf } from '../../jobs/selection';
import type { Work } from '../../jobs/work';
import type { Library } from '../../library/library';
import type { Outcome } from '../../library/outcome';
import { reconcilePurged } from '../../library/purged';
import type { Inspector } from '../../network/inspection';
import type { Peer } from '../../network/nodes/peer';
import type { Tally } from '../../network/retrieve/request';
import type { Collector } from './collector';
import type { NetworkJobContext } from './context';
import { recallCheck } from './recall-check';

/** What one attempt at a retrieval has brought, and the marks on its studies that follow from that. */
export class RetrieveProgress implements Collector, Disposable {
  deliveries = 0;
  held = 0;
  refusal = '';
  readonly uids = new Set<string>();
  /** The recalled objects that are not what was purged. */
  readonly mismatched = new Set<string>();
  readonly inspector: Inspector | undefined;
  private readonly library: Library;
  private total: number;
  private readonly presentAtFirst: number;
  private readonly running: Disposable;
  private readonly studies = new Map<string, Disposable>();
  private readonly resumed = new Map<string, boolean>();

  constructor(
    context: NetworkJobContext,
    private readonly peer: Peer,
    private readonly target: RetrieveTarget,
    private readonly work: Work,
  ) {
    const library = (this.library = context.library);
    this.total = target.expected ?? 0;
    this.presentAtFirst = this.present();
    const purged = library.state.copies.purged(target.studyUid ?? '');
    const recalled = new Set(purged?.instanceUids);
    this.inspector = purged && recallCheck(context, purged, this.mismatched);
    this.running = library.retrievals.begin({ node: peer.node, target, recalled });
  }

  take(outcome: Outcome): boolean {
    if (outcome.kind === 'rejected' || !this.isWanted(outcome)) return false;
    const { uid, studyUid } = outcome;
    this.deliveries++;
    if (outcome.kind === 'stored' && this.present() > this.presentAtFirst) this.work.advanced();
    if (outcome.kind === 'held' && !this.uids.has(uid)) this.held++;
    this.uids.add(uid);
    this.noteCopy(outcome);
    if (!this.studies.has(studyUid)) this.begin(studyUid);
    this.work.report({ done: this.uids.size, total: Math.max(this.total, this.uids.size) });
    return true;
  }

  /** A finished retrieval that is asked for again fetches everything, since the node's copy may have changed. */
  isResumed(studyUid: string): boolean {
    // The first answer stands, since this attempt sets the same mark.
    if (!this.resumed.has(studyUid))
      this.resumed.set(studyUid, this.library.state.isRetrievalUnfinished(studyUid));
    return this.resumed.get(studyUid)!;
  }

  takeEarlier(studyUid: string, uid: string): boolean {
    const { catalog, state } = this.library;
    const difference = this.isResumed(studyUid)
      ? state.copies.differenceAt(this.peer.node.id, uid)
      : undefined;
    return (
      difference === '' &&
      catalog.instance(uid)?.studyUid === studyUid &&
      this.take({ kind: 'duplicate', uid, studyUid })
    );
  }

  count({ total, failed, warned }: Tally): void {
    this.total = total || this.total;
    this.work.report({ total: Math.max(this.total, this.uids.size), failed, warned });
  }

  /** How many of the target's objects the library has, from this retrieval or before it. */
  present(): number {
    const { studyUid, seriesUid, instanceUid } = this.target;
    const { catalog } = this.library;
    if (!studyUid) return this.uids.size;
    const stored = instanceUid
      ? Number(!!catalog.instance(instanceUid))
      : seriesUid
        ? catalog.seriesSize(seriesUid)
        : (catalog.study(studyUid)?.NumberOfStudyRelatedInstances ?? 0);
    return Math.max(stored - (this.target.foreign ?? 0), this.uids.size);
  }

  /** With no `shortfall` the target is whole. A failure marks no study that is known to be whole all the same. */
  conclude(shortfall?: string, even = false): void {
    const { studyUid } = this.target;
    const known = this.total > 0;
    const whole = shortfall === undefined || (!even && known && this.present() >= this.total);
    // A failure that brought nothing and learnt nothing says nothing about a study that was here before.
    const uids =
      this.studies.size === 0 && studyUid && known && !whole ? [studyUid] : [...this.studies.keys()];
    for (const uid of uids.filter((one) => this.library.catalog.study(one))) {
      this.library.state.markRetrieval(uid, this.partOf(uid), whole ? undefined : shortfall);
      this.library.observer.studyChanged(uid);
    }
  }

  /** The node has what it sent, which is not what the library has if that was corrected on its way in. */
  private noteCopy(outcome: Outcome): void {
    if (outcome.kind !== 'stored') return;
    const { catalog, state } = this.library;
    const { uid: instanceUid, studyUid, alteration } = outcome;
    const { node } = this.peer;
    const checksum = catalog.instance(instanceUid)?.checksum;
    if (!checksum) return;
    // Whether a purge may rely on it is for the rules to say, which know who sent it.
    if (state.copies.differenceAt(node.id, instanceUid) !== '')
      state.copies.add(studyUid, node, { instanceUid, checksum, how: 'retrieved', archived: false });
    if (alteration && state.corrections.nextPrecedent(studyUid, 0))
      state.copies.setDifference(node.id, instanceUid, 'different');
  }

  private partOf(studyUid: string): string {
    return this.target.instanceUid ?? this.target.seriesUid ?? studyUid;
  }

  private isWanted({ kind, uid, studyUid }: Exclude<Outcome, { kind: 'rejected' }>): boolean {
    const { catalog } = this.library;
    const { target } = this;
    if (!target.studyUid) return kind === 'held' || catalog.study(studyUid)?.PatientID === target.patientId;
    if (studyUid !== target.studyUid) return false;
    if (kind === 'held' || !target.seriesUid) return true;
    return target.instanceUid
      ? uid === target.instanceUid
      : catalog.instance(uid)?.seriesUid === target.seriesUid;
  }

  /** The mark is set first and cleared last, so that a crash leaves it. */
  private begin(studyUid: string): void {
    const { arrivals, state, catalog } = this.library;
    const { id, alias } = this.peer.node;
    this.studies.set(studyUid, arrivals.expect(studyUid));
    state.origins.set(studyUid, id);
    const study = catalog.study(studyUid);
    if (!study) return;
    state.markRetrieval(
      studyUid,
      this.partOf(studyUid),
      `The retrieval from ${alias} did not finish, so images may be missing.`,
    );
    const named = this.target.title || !this.target.studyUid;
    this.work.report({ studyUids: [...this.studies.keys()], ...(!named && { title: titleOf(study) }) });
  }

  [Symbol.dispose](): void {
    this.running[Symbol.dispose]();
    for (const expectation of this.studies.values()) expectation[Symbol.dispose]();
    for (const studyUid of this.studies.keys()) reconcilePurged(this.library, studyUid);
  }
}
