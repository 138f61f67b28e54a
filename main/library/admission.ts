import { unlessFull } from '../base/files/system-errors';
import type { StoredFile } from './catalog';
import { compareFiles, type Comparison } from './comparison';
import { decide, type Policy, type Situation } from './conflicts';
import type { LibraryContext } from './context';
import { adoptPatient, stageCorrected, type Correction } from './corrections';
import { derivedUid, describe, type Description } from './description';
import { exchange } from './exchange';
import { hold } from './held';
import { hasHistory, type Hold } from './late-arrivals';
import { markIfCutOff } from './losses';
import type { Origin } from './origin';
import type { Alteration, Outcome } from './outcome';
import { IMPORT } from './provenance';
import { revisionBy } from './replacement';
import { claimStudyUid } from './study-owner';

const HOUR = 3_600_000;
/** A new instance UID, a new series UID and an adoption, with room to spare. */
const MAX_ROUNDS = 6;

/** A durable file on its way into a study. */
export class Candidate {
  /** Whether the file has been indexed, held or handed to an exchange. Until then it is the caller's. */
  taken = false;
  alteration: Alteration | undefined;
  private readonly comparisons = new Map<string, Comparison>();

  constructor(
    private readonly context: LibraryContext,
    public file: StoredFile,
    public description: Description,
    private readonly origin: Origin,
    private readonly policy: Policy,
  ) {}

  /** Swaps the file for a corrected copy, whose change record keeps the old values. */
  async correct(correction: Correction): Promise<void> {
    const { store } = this.context;
    const staged = await stageCorrected(store, this.file, correction);
    if (!staged) return;
    try {
      {
        using corrected = await store.openNew(staged);
        this.description = describe(corrected);
      }
      const published = await store.publish(staged);
      store.discard(this.file.path);
      this.file = published;
      this.comparisons.clear();
    } catch (error) {
      store.discard(staged.path);
      throw error;
    }
  }

  /** Takes the values of corrections that were made before it came. An object that did not count as newly received still does not. */
  async follow(correction: Correction): Promise<void> {
    const { known } = await this.situation();
    await this.correct(correction);
    this.alteration = 'values-changed';
    if (known && ['identical', 'same-content', 'earlier-version'].includes(known.comparison.kind))
      this.comparisons.set(known.path, { kind: 'earlier-version' });
  }

  /** Comparing with a stored copy can be slow and its result is kept, so do it before taking the library's lock. */
  async compareEarly(): Promise<void> {
    if (this.context.catalog.instance(this.description.instance.SOPInstanceUID)) await this.situation();
  }

  private surroundings(): Omit<Situation, 'known'> {
    const { catalog } = this.context;
    const newcomer = this.description;
    return {
      newcomer,
      callingAeTitle: this.origin.callingAeTitle ?? '',
      study: catalog.study(newcomer.study.StudyInstanceUID),
      seriesOwner: catalog.studyUidOfSeries(newcomer.series.SeriesInstanceUID),
    };
  }

  private async situation(): Promise<Situation> {
    const { store, catalog, samePixels } = this.context;
    const known = catalog.instance(this.description.instance.SOPInstanceUID);
    const situation = this.surroundings();
    if (!known) return { ...situation, known };
    const comparison =
      this.comparisons.get(known.path) ??
      (await compareFiles(
        store,
        known,
        this.file,
        ['compare', 'ignore'].includes(this.policy.duplicateInstance) ? samePixels : undefined,
      ));
    this.comparisons.set(known.path, comparison);
    return { ...situation, known: { ...known, comparison } };
  }

  /** What is made here, recalled, restored or settled by a technologist passes a lock. */
  private meetsLock(studyUid: string): boolean {
    const { context, origin } = this;
    const isIncoming = origin.isRemote ? !origin.isRecall : origin.sender === IMPORT && !origin.heldPath;
    return context.settings().rules.lock && isIncoming && context.state.rules.isLocked(studyUid);
  }

  /**
   * Indexes an object that only joins a study that is here, as most do, in the caller's transaction. Call `added`
   * once that is committed. For any other object it changes nothing and returns false, and `admit` decides.
   */
  addIfRoutine(): boolean {
    const { context, description, origin } = this;
    const { catalog } = context;
    if (origin.reinstates || catalog.instance(description.instance.SOPInstanceUID)) return false;
    const situation = { ...this.surroundings(), known: undefined };
    const from = catalog.recoveryFolder();
    const isRoutine =
      Boolean(situation.study?.NumberOfStudyRelatedInstances) &&
      this.file.path >= from &&
      !hasHistory(context, description) &&
      !this.meetsLock(description.study.StudyInstanceUID) &&
      decide(situation, this.policy).action === 'store';
    if (!isRoutine) return false;
    this.markUnread();
    this.addToIndex(from);
    return true;
  }

  /** For an object whose new entry in the index has been committed. */
  added(): Outcome {
    const { store, catalog, state } = this.context;
    const { description, file } = this;
    this.taken = true;
    store.undecided.delete(file.path);
    state.seriesSizes.added(catalog, description);
    if (!this.origin.isRecall)
      unlessFull(() => state.copies.arrived(description.instance.SOPInstanceUID, file.checksum));
    return this.stored();
  }

  /** Applies the conflict policies, unless it is to be held whatever they say. Call it exclusively. */
  async admit(forced?: Hold): Promise<Outcome> {
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const situation = await this.situation();
      const decision = forced ?? decide(situation, this.policy);
      const identity = {
        uid: this.description.instance.SOPInstanceUID,
        studyUid: this.description.study.StudyInstanceUID,
      };
      if (decision.action !== 'ignore' && this.meetsLock(identity.studyUid))
        return { kind: 'rejected', cause: 'locked', reason: 'The study has been read, and is locked.' };
      switch (decision.action) {
        case 'store':
        case 'replace':
          return this.store(situation);
        case 'ignore':
          return { kind: 'duplicate', ...identity };
        case 'hold':
          this.taken = await hold(this.context, this.file, this.description, { ...decision, ...this.origin });
          return { kind: 'held', ...identity, reason: decision.reason };
        case 'refuse':
          return { kind: 'rejected', cause: decision.cause, reason: decision.reason };
        case 'adopt':
          await adoptPatient(this.context, identity.studyUid, this.description.study, {
            reason: 'COERCE',
            author: { who: this.origin.sender, why: 'It sent the study with other patient details.' },
          });
          break;
        case 'rewrite':
          await this.correct({ values: decision.values, reason: 'COERCE' });
          this.alteration = 'values-changed';
      }
    }
    throw new Error('Its conflicts with the library could not be resolved.');
  }

  private async store({ known, study }: Situation): Promise<Outcome> {
    const { store, catalog, state } = this.context;
    const { description, origin } = this;
    const studyUid = description.study.StudyInstanceUID;
    if (!study) claimStudyUid(this.context, description);
    if (origin.reinstates) state.corrections.reinstate(description.instance.SOPInstanceUID);
    this.markUnread();
    if (this.file.path.startsWith('held/')) {
      const path = await store.allocate(this.file.checksum);
      await store.move([{ from: this.file.path, to: path }]);
      this.file = { ...this.file, path };
    }

    if (known) {
      const { kind } = known.comparison;
      if (kind === 'different' || kind === 'earlier-version')
        state.durably(() => state.copies.outdate([known.uid]));
      const amendment = await revisionBy(store, known, description);
      this.taken = true;
      store.undecided.add(this.file.path);
      const entryId = derivedUid('replaced', studyUid, String(Math.floor(Date.now() / HOUR)));
      await exchange(this.context, {
        reason: 'replaced',
        study: study!,
        remove: [known.path],
        add: [this.file],
        entryId,
        amendment,
      });
      return this.stored();
    }
    const from = catalog.recoveryFolder();
    // The file is durable and recovery finds it, so the index need not be synced unless recovery would not.
    if (this.file.path < from) catalog.db.durably(() => this.addToIndex(from));
    else catalog.db.transaction(() => this.addToIndex(from));
    return this.added();
  }

  private markUnread(): void {
    const { description, origin } = this;
    if (origin.receivedAt === undefined && !origin.isRecall && description.frames.length > 0)
      this.context.state.imageAdded(description.study.StudyInstanceUID);
  }

  private addToIndex(recoveryFolder: string): void {
    const { catalog, isRecovered } = this.context;
    catalog.add(this.description, this.file, this.origin.receivedAt ?? Date.now(), this.origin.isOwn);
    if (isRecovered && !this.file.path.startsWith(`${recoveryFolder}/`)) catalog.advanceRecoveryFolder();
  }

  private stored(): Outcome {
    const { context, description, alteration } = this;
    const studyUid = description.study.StudyInstanceUID;
    markIfCutOff(context, description);
    context.observer.studyChanged(studyUid);
    return {
      kind: 'stored',
      uid: description.instance.SOPInstanceUID,
      studyUid,
      ...(alteration && { alteration }),
    };
  }
}
