import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { CheckReport } from '#app/contract/library';
import { addressOf } from '#app/contract/nodes';
import type { RuleMarks } from '#app/contract/rules';
import type { Settings } from '#app/contract/settings';
import { LIBRARY, type StudyRow } from '#app/contract/studies';
import { explain, isDamagedDatabase } from '../files/system-errors';
import { Arrivals } from './arrivals';
import { eraseExpired, listBin } from './bin';
import { Catalog, type StudyRecord } from './catalog';
import { inspect, toReport } from './check';
import type { SamePixels } from './comparison';
import type { LibraryContext, LibraryObserver, Task } from './context';
import { completePendingExchanges } from './exchange';
import { FileStore } from './file-store';
import { heldCount } from './held';
import { Import } from './importer';
import { INDEX_FILE, prepareFolder, setDatabaseAside, STATE_FILE } from './layout';
import { purgedCount } from './purged';
import { Queue } from './queue';
import { NetworkReceiver } from './receiver';
import { indexStrays, recover } from './recovery';
import { Retrievals } from './retrievals';
import { SettingsStore } from './settings-store';
import { State } from './state';
import { toStudyRow } from './study-row';
import { Uses } from './uses';

const HOUR = 3_600_000;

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
  readonly arrivals = new Arrivals(this);
  readonly retrievals = new Retrievals();
  readonly uses = new Uses(this);
  readonly receiver = new NetworkReceiver(this, this.arrivals, () => this.ready);
  private readonly changes = new Queue();
  private readonly closing = new AbortController();
  private binTimer: NodeJS.Timeout | undefined;
  private readonly mishaps: string[] = [];

  private constructor(
    root: string,
    readonly observer: LibraryObserver,
    readonly samePixels: SamePixels,
  ) {
    this.settingsStore = new SettingsStore(join(root, 'settings.json'));
    this.store = new FileStore(root, () => this.settings().storage.reserveMegabytes);
    try {
      this.state = new State(join(root, STATE_FILE));
    } catch (error) {
      if (!isDamagedDatabase(error)) throw error;
      setDatabaseAside(root, STATE_FILE);
      this.state = new State(join(root, STATE_FILE));
      this.mishaps.push(
        `${STATE_FILE} was damaged, and was moved to the folder "damaged". Unsaved markup, the rules’ records and the read, protected and incomplete marks are gone; the images are not affected.`,
      );
    }
    try {
      this.catalog = new Catalog(join(root, INDEX_FILE));
    } catch (error) {
      if (!isDamagedDatabase(error)) throw error;
      this.catalog = this.newCatalog();
      this.mishaps.push('The index was damaged, and is rebuilt from the files.');
    }
  }

  /** Call `start` next. */
  static async open(root: string, observer: LibraryObserver, samePixels: SamePixels): Promise<Library> {
    await prepareFolder(root);
    return new Library(root, observer, samePixels);
  }

  /** Recovers from any crash. If that fails, as on a full disk, what is indexed can still be read and deleted. */
  start(task: Task): Promise<void> {
    for (const message of this.mishaps) this.observer.notify('Library', message);
    const expire = (): Promise<void> =>
      this.exclusively(() => {
        this.readClock();
        eraseExpired(this);
      }).catch((error: unknown) =>
        this.observer.notify('Library', `The bin could not be emptied. ${explain(error)}`),
      );
    this.readClock();
    this.binTimer = setInterval(() => void expire(), HOUR).unref();
    this.hasPendingExchange = true;
    this.ready = this.changes
      .run(() => recover(this, task))
      .then(expire, (error: unknown) => {
        if (!task.signal.aborted)
          this.observer.notify('Library', `Some files could not be indexed. ${explain(error)}`);
      });
    return this.ready;
  }

  private readClock(): void {
    const lastKnown = (): number =>
      Math.max(this.catalog.lastReceivedAt(), listBin(this)[0]?.binnedAt ?? 0) || Date.now();
    try {
      this.state.clock.read(lastKnown);
    } catch {
      // On a full disk the reading is not kept, and the time since the last one counts as a leap.
    }
  }

  settings(): Settings {
    return this.settingsStore.current;
  }

  exclusively<T>(change: () => Promise<T> | T): Promise<T> {
    return this.changes.run(async () => {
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
    return {
      ...toStudyRow(LIBRARY, study),
      ...this.state.marks(uid),
      arriving,
      identifying: this.catalog.identifyingCount(uid),
      heldCount: heldCount(this.catalog, uid),
      fault: this.state.fault(uid, arriving),
      commitment: this.state.commitments.counts(uid),
      origin: this.originOf(uid),
      unreturned: this.unreturned(uid).length,
      ...this.ruleMarks(uid),
    };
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

  /** A repair rebuilds the index from the files, sets damaged files aside, and marks the studies that lost one. */
  async check(repair: boolean, task: Task): Promise<CheckReport> {
    const { checked, findings } = await inspect(this, task);
    if (!repair) return toReport(this, checked, findings, false);

    // Once begun, a rebuild goes on even if whoever asked for it leaves.
    const rebuilt = this.changes.run(async () => {
      for (const { owner, kind } of findings) {
        if (owner && kind !== 'unreadable')
          this.state.addShortfall(
            owner.studyUid,
            owner.uid,
            'A check found the file lost or damaged; send or import it again.',
          );
      }
      this.isRecovered = false;
      this.catalog.db.close();
      this.catalog = this.newCatalog();
      await completePendingExchanges(this);
      for (const [path, reason] of await indexStrays(this, { ...task, signal: this.closing.signal })) {
        const finding = findings.find((one) => one.path === path);
        if (finding) finding.detail = reason;
        else findings.push({ kind: 'altered', path, detail: reason });
      }
    });
    this.ready = rebuilt.catch(() => undefined);
    await rebuilt.finally(() => {
      this.observer.studyChanged();
      this.observer.heldChanged();
    });
    return toReport(this, checked, findings, true);
  }

  private newCatalog(): Catalog {
    const path = this.store.absolute(INDEX_FILE);
    for (const suffix of ['-wal', '-shm', '']) rmSync(path + suffix, { force: true });
    return new Catalog(path);
  }

  /** Waits for the change under way. */
  close(): Promise<void> {
    clearInterval(this.binTimer);
    this.closing.abort();
    return this.changes.run(() => {
      this.arrivals.close();
      this.catalog.db.close();
      this.state.close();
    });
  }
}
