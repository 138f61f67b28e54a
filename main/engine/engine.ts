import { join } from 'node:path';
import type { EventMessage } from '#app/contract/events';
import type { StationStatus } from '#app/contract/station';
import { LIBRARY } from '#app/contract/studies';
import type { Person } from '#app/dicom/people';
import { Administration } from '../browser/administration';
import type { WebOptions } from '../browser/web-server';
import { upgradeDeidentification } from '../deidentify/upgrade';
import { ExamRoom } from '../exams/exam-room';
import { explain } from '../files/system-errors';
import type { StudyRecord } from '../library/catalog';
import type { LibraryObserver } from '../library/context';
import { heldCount } from '../library/held';
import { fingerprintOf } from '../jobs/fingerprint';
import { Library } from '../library/library';
import { ownerOf } from '../library/study-owner';
import { Pictures } from '../pictures/pictures';
import { upgradePlacements } from '../pictures/upgrade-placements';
import { Darkroom, PREVIEW_FRAME_BYTES } from '../print/darkroom';
import { shelfOf } from '../print/shelf';
import { recall } from '../rules/archive';
import { Rules } from '../rules/rules';
import { StudyWatch } from '../rules/study-watch';
import { Accounts } from '../users/accounts';
import { AuditTrail } from '../users/audit-trail';
import { Corrector } from './corrector';
import { log } from './log';
import { Orders } from './orders';
import { Pacs } from './pacs';
import { withProgress, type Session } from './session';
import { Sources } from './sources';
import { localAddresses, Station } from './station';

const EVENT_INTERVAL_MS = 200;
const MAX_UIDS_PER_EVENT = 500;

/** The library, the network and the codec pool of the process that owns a library. */
export class Engine implements LibraryObserver {
  readonly sessions = new Set<Session>();
  readonly pictures = new Pictures();
  /** For previews of film. A job has one of its own. */
  readonly darkroom = new Darkroom(shelfOf(this), PREVIEW_FRAME_BYTES);
  library!: Library;
  station!: Station;
  sources!: Sources;
  pacs!: Pacs;
  rules!: Rules;
  exams!: ExamRoom;
  readonly accounts: Accounts;
  readonly audit: AuditTrail;
  /** Set by the server. */
  admitBrowser!: WebOptions['attach'];
  readonly administration = new Administration({
    settings: () => this.library.settings(),
    hasAccounts: () => this.accounts.inUse(),
    isListening: () => this.station.statuses().length > 0,
    attach: (channel, address) => this.admitBrowser(channel, address),
    changed: () => this.schedule(),
  });
  readonly studyWatch = new StudyWatch({
    study: (uid) => this.library.catalog.study(uid),
    quietSeconds: () => this.library.settings().rules.quietSeconds,
    failed: (error) => this.notify('Rules', explain(error)),
  });
  private associations = 0;
  private readonly stopping = new AbortController();
  readonly corrector = new Corrector(this, this.stopping.signal);
  readonly orders = new Orders(this, () => this.schedule());
  private readonly due = { studies: new Set<string | undefined>(), held: false, bin: false };
  private lastStatus = '';
  private timer: NodeJS.Timeout | undefined;

  private constructor(readonly root: string) {
    this.accounts = new Accounts(join(root, 'users.db'));
    this.audit = new AuditTrail(join(root, 'audit.db'), {
      study: (uid) => this.library.catalog.study(uid),
      unrecorded: (reason, entry) => {
        log(root, entry);
        this.notify('Audit trail', `An entry could not be recorded, and went to the log. ${reason}`);
      },
    });
  }

  static async open(root: string): Promise<Engine> {
    const engine = new Engine(root);
    const library = (engine.library = await Library.open(root, engine, (a, b) =>
      engine.pictures.samePixels(a, b),
    ));
    engine.sources = new Sources(library);
    const pacs = (engine.pacs = new Pacs(engine));
    const rules = (engine.rules = new Rules(engine));
    engine.station = new Station(
      {
        settings: () => library.settings(),
        library,
        receiver: pacs.receiver,
        notify: (subject, message) => engine.notify(subject, message),
        commitmentReported: (request) => pacs.reports.take(request),
        objectReceived: (object, outcome) => pacs.objectReceived(object, outcome),
        furtherServices: (visit, served, barred) => [
          ...engine.orders.services(visit, served, barred),
          ...engine.exams.status.services(visit, served, barred),
        ],
        associationOpened: (call) => {
          rules.scripts.run(call);
          engine.countAssociation(1);
        },
        associationClosed: ({ studyUids, broken, call, ending }) => {
          if (!engine.stopping.signal.aborted) {
            library.arrivals.transferEnded(studyUids, broken, true);
            rules.scripts.run(call, { ending, studyUids });
          }
          engine.countAssociation(-1);
        },
      },
      () => {
        engine.schedule();
        void engine.administration.reconcile();
        void engine.orders.reconcile();
      },
    );
    engine.exams = new ExamRoom(engine);
    return engine;
  }

  /** Call this once the first session is attached, so that it hears of the recovery. */
  start(): void {
    const everyone = { signal: this.stopping.signal, send: (event: EventMessage) => this.broadcast(event) };
    void withProgress(everyone, 'Indexing the library', (task) => this.library.start(task));
    void upgradeDeidentification(this.library, this.audit, this.stopping.signal);
    void upgradePlacements(this.library, this.stopping.signal);
    this.correctionsDue();
    this.rules.reconcile();
    this.exams.handOn();
  }

  status(): StationStatus {
    const { catalog, store } = this.library;
    return {
      libraryPath: this.root,
      listeners: this.station.statuses(),
      browser: this.administration.status,
      hl7: this.orders.port.status,
      addresses: localAddresses(),
      associations: this.associations,
      heldCount: heldCount(catalog) + this.library.state.ledger.waitingCount(),
      empty: catalog.isEmpty(),
      freeBytes: store.freeBytes(),
    };
  }

  broadcast(event: EventMessage): void {
    for (const session of this.sessions) session.send(event);
  }

  async settingsChanged(): Promise<void> {
    this.rules.reconcile();
    await this.station.reconcile();
    await this.administration.reconcile();
    await this.orders.reconcile();
    this.pacs.jobs.wake();
    this.broadcast({ name: 'settings.changed', payload: this.library.settings() });
  }

  studyChanged(uid?: string): void {
    this.darkroom.forget(uid);
    this.due.studies.add(uid);
    this.schedule();
  }

  objectStored(studyUid: string): void {
    this.studyWatch.objectStored(studyUid);
  }

  arrivalUnnoted(): void {
    this.rules.recordLost();
  }

  studyRetrieved(uid: string, peer: string, detail: string): void {
    this.audit.record({ via: 'node', user: peer }, 'exported', detail, [uid]);
  }

  recall(uids: readonly string[], signal: AbortSignal): Promise<void> {
    return recall(this, uids, signal);
  }

  studyDeleted(study: StudyRecord): void {
    this.studyWatch.tell('deleted', study.StudyInstanceUID, study);
  }

  /** Opened files of the same study and patient share the drafts, under a key of their own. */
  draftsChanged(place: string, values: Record<string, unknown>): void {
    for (const draftKey of new Set([place, ownerOf(this.library, place) ?? place]))
      this.broadcast({ name: 'drafts.changed', payload: { draftKey, values } });
  }

  draftsReplaced(studyUid: string, goneKeys: readonly string[]): void {
    const gone = Object.fromEntries(goneKeys.map((key) => [key, null]));
    const values = { ...gone, ...this.library.state.drafts(studyUid) };
    this.broadcast({ name: 'drafts.changed', payload: { draftKey: studyUid, values, isReplaced: true } });
  }

  ordersWith(keyword: 'PatientID' | 'AccessionNumber', value: string): Person[] {
    return this.orders.having(keyword, value);
  }

  fingerprintOf(path: string): Promise<string> {
    return fingerprintOf(this.pictures, path);
  }

  heldChanged(): void {
    this.due.held = true;
    this.schedule();
  }

  correctionsDue(): void {
    this.corrector.catchUp();
  }

  binChanged(): void {
    this.due.bin = true;
    this.schedule();
  }

  notify(subject: string, message: string): void {
    log(this.root, { subject, message });
    let notice = { id: -Date.now(), at: Date.now(), subject, message };
    try {
      notice = this.library.state.addNotice({ at: notice.at, subject, message });
    } catch {
      // On a full disk it cannot be kept, but those attached still hear of it.
    }
    this.broadcast({ name: 'notice.added', payload: notice });
  }

  private countAssociation(change: number): void {
    this.associations += change;
    this.schedule();
  }

  private schedule(): void {
    if (!this.stopping.signal.aborted) this.timer ??= setTimeout(() => this.flush(), EVENT_INTERVAL_MS);
  }

  private flush(): void {
    this.timer = undefined;
    const { studies, held, bin } = this.due;
    const uids =
      studies.has(undefined) || studies.size > MAX_UIDS_PER_EVENT ? [] : ([...studies] as string[]);
    if (studies.size > 0) this.broadcast({ name: 'studies.changed', payload: { source: LIBRARY, uids } });
    if (held) this.broadcast({ name: 'held.changed', payload: {} });
    if (bin) this.broadcast({ name: 'bin.changed', payload: {} });
    Object.assign(this.due, { studies: new Set(), held: false, bin: false });
    try {
      const status = this.status();
      const summary = JSON.stringify({ ...status, freeBytes: Math.round(status.freeBytes / 2 ** 27) });
      if (summary !== this.lastStatus) this.broadcast({ name: 'station.changed', payload: status });
      this.lastStatus = summary;
    } catch {
      // A damaged index is reported by the requests that meet it.
    }
  }

  /** Stop the jobs and close the station first. */
  async close(): Promise<void> {
    this.stopping.abort();
    clearTimeout(this.timer);
    this.studyWatch.close();
    await this.rules.scripts.close();
    await this.orders.close();
    await this.corrector.idle();
    this.pacs.close();
    this.exams.records.close();
    this.accounts.close();
    this.audit.close();
    await this.library.close();
    await this.darkroom[Symbol.asyncDispose]();
    await this.pictures.close();
  }
}
