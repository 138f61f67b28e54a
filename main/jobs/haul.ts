import type { RetrieveTarget } from '#app/contract/jobs';
import type { Library } from '../library/library';
import type { Outcome } from '../library/outcome';
import { reconcilePurged } from '../library/purged';
import type { Peer } from '../nodes/peer';
import type { Tally } from '../services/retrieve/request';
import { titleOf } from './selection';
import type { Work } from './work';

/** What one attempt at a retrieval has brought, and the marks on its studies that follow from that. */
export class Haul implements Disposable {
  /** Counts an object each time it comes, as the peer does. */
  deliveries = 0;
  held = 0;
  /** Why this station last refused one of the peer's objects. */
  refusal = '';
  readonly uids = new Set<string>();
  private total: number;
  private readonly presentAtFirst: number;
  private readonly running: Disposable;
  private readonly studies = new Map<string, Disposable>();

  constructor(
    private readonly library: Library,
    private readonly peer: Peer,
    private readonly target: RetrieveTarget,
    private readonly work: Work,
  ) {
    this.total = target.expected ?? 0;
    this.presentAtFirst = this.present();
    const recalled = new Set(library.state.copies.purged(target.studyUid ?? '')?.instanceUids);
    this.running = library.retrievals.begin({ node: peer.node, target, recalled });
  }

  /** Returns whether the object is one of those asked for. */
  take(outcome: Outcome): boolean {
    if (outcome.kind === 'rejected' || !this.isWanted(outcome)) return false;
    const { uid, studyUid } = outcome;
    this.deliveries++;
    if (outcome.kind === 'stored' && this.present() > this.presentAtFirst) this.work.advanced();
    if (outcome.kind === 'held' && !this.uids.has(uid)) this.held++;
    this.uids.add(uid);
    if (!this.studies.has(studyUid)) this.begin(studyUid);
    this.work.report({ done: this.uids.size, total: Math.max(this.total, this.uids.size) });
    return true;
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
