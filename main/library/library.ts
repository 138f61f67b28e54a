import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { Mutex } from 'async-mutex';
import type { CheckReport } from '#app/contract/library';
import { addressOf } from '#app/contract/nodes';
import type { Settings } from '#app/contract/settings';
import { LIBRARY } from '#app/contract/studies';
import type { StudyRow, RuleMarks } from '#app/view/study-row';
import { explain, isDamagedDatabase, unlessFull } from '../base/files/system-errors';
import type { Task } from '../base/task';
import { Arrivals } from './arrivals';
import { eraseExpired, listBin, noteOwnersInBin } from './bin';
import { Catalog, type StudyRecord } from './catalog';
import { inspect, inspectRecords, toReport } from './check';
import type { SamePixels } from './comparison';
import type { LibraryContext, LibraryObserver } from './context';
import { differencesOf } from './differences';
import { IntakePool } from './examination/intake-pool';
import { completePendingExchanges } from './exchange';
import { FileStore } from './file-store';
import { heldCount } from './held';
import { IndexWriter } from './index-writer';
import { Import } from './inputs/importer';
import { describeLoss, lossRecorded, takeInventory, takeUntoldLosses } from './inventory';
import { INDEX_FILE, lacksLibrary, prepareFolder, STATE_FILE } from './layout';
import { purgedCount } from './purged';
import { readingOf } from './ranking';
import { NetworkReceiver } from './receiver';
import { indexStrays, recover } from './recovery';
import { reindexFlagged } from './reindex';
import { Retrievals } from './retrievals';
import { SettingsStore } from './settings-store';
import { State } from './state';
import { toStudyRow } from './study-row';
import { StudiesInUse } from './studies-in-use';

const HOUR = 3_600_000;
const INDEX_DAMAGED = 'The index was damaged, and is rebuilt from the files.';
const ARCHIVE_FORGOTTEN =
  'Its objects were purged, and the record of where they are has been lost. Retrieve it from the archive.';

/** One library folder, opened by the process that owns it. */
export class Library implements LibraryContext {
  catalog: Catalog;
  hasPendingExchange = false;
  isRecovered = false;
  /** Settles when the index is whole. Reads wait for it, so that a rebuild never shows part of a study. */
  ready: Promise<void> = Promise.resolve();
  readonly store: FileStore;
  readonly state: State;
  readonly settingsStore: SettingsStore;
  readonly writer: IndexWriter = new IndexWriter(this);
  readonly arrivals = new Arrivals(this);
  readonly retrievals = new Retrievals();
  readonly inUse = new StudiesInUse(this);
  readonly receiver = new NetworkReceiver(this, this.arrivals, () => this.ready);
  private readonly changes = new Mutex();
  private readonly closing = new AbortController();
  private binTimer: NodeJS.Timeout | undefined;
  private wasIndexDamaged = false;
  private isChecking = false;
  private rebuilding: Promise<Map<string, string>> | undefined;
  private readonly onLoss = (root: string): void => {
    // The database that was salvaged may be the one that keeps notices, and is not open yet.
    if (root === this.store.root) setImmediate(() => this.closing.signal.aborted || this.tellLosses());
  };

  private constructor(
    root: string,
    readonly observer: LibraryObserver,
    readonly samePixels: SamePixels,
    readonly pool: IntakePool,
  ) {
    this.settingsStore = new SettingsStore(join(root, 'settings.json'), observer.checkSettings);
    this.store = new FileStore(root, () => this.settings().storage.reserveMegabytes);
    this.state = new State(join(root, STATE_FILE));
    try {
      this.catalog = this.openCatalog();
    } catch (error) {
      if (!isDamagedDatabase(error)) throw error;
      this.catalog = this.newCatalog();
      this.wasIndexDamaged = true;
    }
  }

  /** Call `start` next. */
  static async open(
    root: string,
    observer: LibraryObserver,
    samePixels: SamePixels,
    pool = new IntakePool(),
  ): Promise<Library> {
    await prepareFolder(root);
    unlessFull(() => takeInventory(root));
    return new Library(root, observer, samePixels, pool);
  }

  /** Recovers from any crash. If that fails, as on a full disk, what is indexed can still be read and deleted. */
  start(task: Task): Promise<void> {
    if (this.wasIndexDamaged) this.observer.warn(INDEX_DAMAGED);
    lossRecorded.on('loss', this.onLoss);
    this.tellLosses();
    const expire = (): Promise<void> =>
      this.exclusively(() => {
        this.readClock();
        this.tellLosses();
        eraseExpired(this);
      }).catch((error: unknown) => this.observer.warn(`The bin could not be emptied. ${explain(error)}`));
    this.binTimer = setInterval(() => void expire(), HOUR).unref();
    this.hasPendingExchange = true;
    this.ready = this.changes
      .runExclusive(() => {
        this.readClock();
        unlessFull(() => noteOwnersInBin(this));
        return recover(this, task);
      })
      .then(expire, async (error: unknown) => {
        if (this.rebuilding) await this.rebuilding.catch(() => undefined);
        else if (!task.signal.aborted)
          this.observer.warn(`Some files could not be indexed. ${explain(error)}`);
      });
    const { signal } = this.closing;
    this.ready
      .then(() => reindexFlagged(this, signal))
      .catch((error: unknown) => {
        if (!signal.aborted)
          this.observer.warn(`Some earlier objects could not be indexed again. ${explain(error)}`);
      });
    return this.ready;
  }

  private readClock(): void {
    const lastKnown = (): number =>
      Math.max(this.catalog.lastReceivedAt(), listBin(this)[0]?.binnedAt ?? 0) || Date.now();
    // If a full disk loses this reading, the time since the last one counts as a jump of the clock, which is safe.
    unlessFull(() => this.state.clock.read(lastKnown));
  }

  private tellLosses(): void {
    unlessFull(() => {
      takeInventory(this.store.root);
      for (const loss of takeUntoldLosses(this.store.root)) this.observer.warn(describeLoss(loss));
    });
  }

  settings(): Settings {
    return this.settingsStore.current;
  }

  exclusively<T>(change: () => Promise<T> | T): Promise<T> {
    return this.changes.runExclusive(async () => {
      if (this.hasPendingExchange) await completePendingExchanges(this);
      return change();
    });
  }

  beginImport(): Import {
    return new Import(this, this.arrivals);
  }

  toRow(study: StudyRecord): StudyRow {
    const uid = study.StudyInstanceUID;
    const arriving = this.arrivals.has(uid);
    const differences = differencesOf(this, uid);
    const marks = this.state.marks(uid);
    return {
      ...toStudyRow(LIBRARY, study),
      ...marks,
      ...readingOf(this, study, marks.read),
      arriving,
      identifying: this.catalog.identifyingCount(uid),
      heldCount: heldCount(this.catalog, uid),
      fault: this.state.fault(uid, arriving) || (this.lostItsArchive(study) ? ARCHIVE_FORGOTTEN : ''),
      commitment: this.state.commitments.counts(uid),
      ...(differences.length > 0 && { differences }),
      origin: this.originOf(uid),
      unreturned: this.unreturned(uid).length,
      ...this.ruleMarks(uid),
    };
  }

  private lostItsArchive(study: StudyRecord): boolean {
    return study.NumberOfStudyRelatedInstances === 0 && !this.state.copies.isPurged(study.StudyInstanceUID);
  }

  private ruleMarks(uid: string): RuleMarks {
    const purged = purgedCount(this, uid);
    const unmatched = this.state.rules.verdict(uid);
    const locked = this.settings().rules.lock && this.state.rules.isLocked(uid);
    return { ...(purged > 0 && { purged }), ...(unmatched && { unmatched }), ...(locked && { locked }) };
  }

  /** The ID of the node that a study came from. It is empty if there is none, or none that takes objects. */
  originOf(studyUid: string): string {
    const id = this.state.origins.of(studyUid);
    const known = this.settings().nodes.known.find((node) => node.id === id || addressOf(node) === id);
    if (known) return known.services.includes('send') ? known.id : '';
    return id.includes('@') ? id : '';
  }

  /** The UIDs of the objects made here that the study's origin lacks. */
  unreturned(studyUid: string): string[] {
    if (!this.originOf(studyUid)) return [];
    return this.state.origins.unreturned(studyUid).filter((uid) => this.catalog.instance(uid));
  }

  /**
   * A repair salvages damaged databases, rebuilds the index from the files, sets damaged files aside, and marks the
   * studies that lost one.
   */
  async check(repair: boolean, task: Task): Promise<CheckReport> {
    const records = inspectRecords(this, repair);
    this.isChecking = true;
    const { checked, findings } = await inspect(this, task).finally(() => (this.isChecking = false));
    if (!repair) return toReport(this, checked, [...records, ...findings], false);

    for (const { owner, kind } of findings)
      if (owner && kind !== 'unreadable') this.state.addLoss(owner.studyUid, owner.uid);
    for (const [path, reason] of await this.rebuild(task.progress)) {
      const finding = findings.find((one) => one.path === path);
      if (finding) finding.detail = reason;
      else findings.push({ kind: 'altered', path, detail: reason });
    }
    return toReport(this, checked, [...records, ...findings], true);
  }

  /** Once begun, it goes on even if whoever asked for it leaves. Gives the files that were set aside, with the reasons. */
  private rebuild(progress: Task['progress']): Promise<Map<string, string>> {
    this.rebuilding ??= this.changes
      .runExclusive(async () => {
        this.isRecovered = false;
        this.catalog.db.close();
        this.catalog = this.newCatalog();
        await completePendingExchanges(this);
        return indexStrays(this, { progress, signal: this.closing.signal });
      })
      .finally(() => {
        this.rebuilding = undefined;
        this.observer.studyChanged();
        this.observer.heldChanged();
      });
    this.ready = this.rebuilding.then(
      () => undefined,
      () => undefined,
    );
    return this.rebuilding;
  }

  private openCatalog(): Catalog {
    return new Catalog(this.store.absolute(INDEX_FILE), () => {
      if (this.isChecking || this.rebuilding || this.closing.signal.aborted) return;
      const tell = (message: string): void => this.observer.warn(message);
      this.rebuild(() => {}).then(
        (setAside) => setAside.forEach((reason, path) => tell(`${path} could not be indexed. ${reason}`)),
        (error: unknown) =>
          this.closing.signal.aborted || tell(`Some files could not be indexed. ${explain(error)}`),
      );
      tell(INDEX_DAMAGED);
    });
  }

  private newCatalog(): Catalog {
    const path = this.store.absolute(INDEX_FILE);
    for (const suffix of ['-wal', '-shm', '']) rmSync(path + suffix, { force: true });
    return this.openCatalog();
  }

  /** Waits for the change under way. */
  async close(): Promise<void> {
    clearInterval(this.binTimer);
    this.closing.abort();
    lossRecorded.off('loss', this.onLoss);
    await this.pool.close();
    return this.changes.runExclusive(() => {
      this.arrivals.close();
      this.catalog.db.close();
      this.state.close();
      // Files such as the audit trail are made when first needed. A folder that has gone is met at the next start.
      if (!lacksLibrary(this.store.root)) unlessFull(() => takeInventory(this.store.root));
    });
  }
}
