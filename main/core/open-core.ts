import { join } from 'node:path';
import type { EventMessage } from '#app/contract/events';
import type { JobKind } from '#app/contract/jobs';
import type { StationStatus } from '#app/contract/station';
import { explain } from '../base/files/system-errors';
import { openLog, traceOf } from '../base/log';
import { withProgress, type Session } from '../base/session';
import { PictureThread } from '../codecs/pictures/picture-thread';
import { JobQueue } from '../jobs/job-queue';
import { JobStore } from '../jobs/job-store';
import type { Runner } from '../jobs/work';
import type { LibraryObserver } from '../library/context';
import { heldCount } from '../library/held';
import { Library } from '../library/library';
import { Sources } from '../library/sources';
import { Reports } from '../network/commitment/reports';
import { NodeStore } from '../network/nodes/node-store';
import { ReceiveRouter } from '../network/receive-router';
import { localAddresses, Station } from '../network/station';
import { Accounts } from './access/accounts';
import { AuditTrail } from './access/audit-trail';
import { People } from './access/people';
import { Viewings } from './access/viewings';
import { Announcer } from './announcer';
import type { Core } from './core';
import { FailureNotices } from './failure-notices';
import { Features, type Feature } from './feature';
import { NO_ORDERS } from './order-book';
import { StudyWatch } from './study-watch';

/** The core, with what only the engine does to it. */
export interface OpenCore extends Core {
  readonly features: Features;
  readonly sessions: Set<Session>;
  add(feature: Feature): void;
  /** Call this once the first session is attached, so that it hears of the recovery. */
  start(): void;
  /** Stop the features, the jobs and the station first. */
  close(): Promise<void>;
}

export async function openCore(root: string): Promise<OpenCore> {
  const stopping = new AbortController();
  const log = openLog(root);
  const features = new Features();
  const pictures = new PictureThread();
  const announcer = new Announcer(status, stopping.signal);
  const broadcast = (event: EventMessage): void => announcer.broadcast(event);
  const orders: Core['orders'] = () => features.provider('orderBook') ?? NO_ORDERS;
  let associations = 0;

  function notify(subject: string, message: string, isOfLibrary?: true): void {
    log.warn({ event: 'notice', subject, message, ...traceOf(new Error()) });
    let notice = { id: -Date.now(), at: Date.now(), subject, message };
    try {
      notice = library.state.addNotice({ at: notice.at, subject, message });
    } catch {
      // On a full disk it cannot be kept, but those attached still hear of it.
    }
    broadcast({ name: 'notice.added', payload: { ...notice, ...(isOfLibrary && { isOfLibrary }) } });
  }

  function studyChanged(uid?: string): void {
    features.call('studyChanged', uid);
    announcer.studyChanged(uid);
  }

  function status(): StationStatus {
    const { catalog, store, state } = library;
    const own = {
      libraryPath: root,
      listeners: station.statuses(),
      addresses: localAddresses(),
      associations,
      heldCount: heldCount(catalog) + state.corrections.waitingCount(),
      empty: catalog.isEmpty(),
      freeBytes: store.freeBytes(),
    };
    return Object.assign(own, ...features.call('status')) as StationStatus;
  }

  const accounts = new Accounts(join(root, 'users.db'));
  const audit: AuditTrail = new AuditTrail(join(root, 'audit.db'), {
    study: (uid) => library.catalog.study(uid),
    unrecorded: (reason, entry) => {
      log.error({ event: 'audit-unrecorded', ...entry });
      notify('Audit trail', `An entry could not be recorded, and went to the log. ${reason}`);
    },
  });
  const studyWatch: StudyWatch = new StudyWatch({
    study: (uid) => library.catalog.study(uid),
    quietSeconds: () => library.settings().rules.quietSeconds,
    failed: (error) => notify('Rules', explain(error)),
  });
  const observer: LibraryObserver = {
    notify,
    warn: (message) => notify('Library', message, true),
    studyChanged,
    heldChanged: () => announcer.changed('held'),
    binChanged: () => announcer.changed('bin'),
    objectStored: (uid) => studyWatch.objectStored(uid),
    studyDeleted: (study) => studyWatch.tell('deleted', study.StudyInstanceUID, study),
    studyRetrieved: (uid, peer, detail) =>
      audit.record({ via: 'node', user: peer }, 'exported', detail, [uid]),
    arrivalUnnoted: () => void features.call('arrivalUnnoted'),
    correctionsDue: () => void features.call('correctionsDue'),
    recall: (uids, signal) => features.inTurn('recall', uids, signal),
    checkSettings: (next, given) => features.inTurn('checkSettings', next, given),
    ordersWith: (keyword, value) => orders().having(keyword, value),
    orderedPriority: (study) => orders().priorityOf(study),
    fingerprintOf: (path) => pictures.fingerprint(path),
    deidentifierOnReceipt: (sender, profile) =>
      features.provider('deidentification')?.onReceipt(sender, profile),
    draftsReplaced: (studyUid, goneKeys) => people.draftsReplaced(studyUid, goneKeys),
  };
  const library: Library = await Library.open(root, observer, (a, b) => pictures.samePixels(a, b));
  log.level = library.settings().log.level;
  const people: People = new People(library, announcer.sessions);
  const sources = new Sources(library);

  const receiveRouter = new ReceiveRouter(library);
  const reports = new Reports({ commitments: library.state.commitments, studyChanged, notify });
  const station: Station = new Station(
    {
      settings: () => library.settings(),
      library,
      receiver: receiveRouter.receiver,
      notify,
      commitmentReported: (request) => reports.take(request),
      objectReceived: (object, outcome) => receiveRouter.objectReceived(object, outcome),
      deidentifying: (node, transfer) => features.provider('deidentification')!.transferTo(node, transfer),
      furtherServices: (serving, served, barred) => features.call('services', serving, served, barred).flat(),
      associationOpened: (call) => {
        features.call('associationOpened', call);
        associations++;
        announcer.statusChanged();
      },
      associationClosed: ({ studyUids, broken, call, ending }) => {
        if (!stopping.signal.aborted) {
          library.arrivals.transferEnded(studyUids, broken, true);
          features.call('associationClosed', call, { ending, studyUids });
        }
        associations--;
        announcer.statusChanged();
      },
    },
    () => {
      announcer.statusChanged();
      void features.call('reconcile');
    },
  );

  const runners: Record<JobKind, Runner> = {};
  const jobStore = new JobStore(join(root, 'jobs.db'), (name) => features.call('jobRemoved', name));
  const failures = new FailureNotices(notify);
  const jobs = new JobQueue({
    store: jobStore,
    runners,
    spoolFolder: library.store.absolute('spool'),
    changed: (payload) => broadcast({ name: 'jobs.changed', payload }),
    failed: (job) => {
      log.warn({ event: 'job-failed', job: job.id, kind: job.kind, done: job.done, total: job.total });
      failures.add(job);
    },
  });

  return {
    root,
    log,
    library,
    sources,
    pictures,
    nodes: new NodeStore(library.settingsStore, join(root, 'secrets.json'), () => station.aeTitle(), notify),
    station,
    receiveRouter,
    reports,
    jobs,
    accounts,
    people,
    audit,
    viewings: new Viewings(audit, sources),
    studyWatch,
    features,
    sessions: announcer.sessions,
    stopping: stopping.signal,
    orders,
    status,
    broadcast,
    notify,
    studyChanged,
    heldChanged: observer.heldChanged,
    statusChanged: () => announcer.statusChanged(),
    async settingsChanged() {
      log.level = library.settings().log.level;
      features.call('settingsChanged');
      await station.reconcile();
      await features.inTurn('reconcile');
      jobs.wake();
      people.settingsChanged();
    },
    add(feature) {
      features.all.push(feature);
      Object.assign(runners, feature.runners);
    },
    start() {
      const everyone = { signal: stopping.signal, send: broadcast };
      void withProgress(everyone, 'Indexing the library', (task) => library.start(task));
      features.call('start');
    },
    async close() {
      stopping.abort();
      studyWatch.close();
      await features.end('close');
      failures.close();
      jobStore.db.close();
      accounts.close();
      audit.close();
      await library.close();
      await pictures.close();
    },
  };
}
