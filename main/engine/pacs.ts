import { join } from 'node:path';
import { stoppingOnClashes } from '../jobs/clashes';
import { commitRunner } from '../jobs/commit';
import { compareRunner } from '../jobs/compare';
import type { Listening, NetworkJobContext } from '../jobs/context';
import { inspecting, type Inspector } from '../jobs/inspection';
import { JobQueue } from '../jobs/job-queue';
import { JobStore } from '../jobs/job-store';
import { messageRunner } from '../jobs/message';
import { retrieveRunner } from '../jobs/retrieve';
import { sendRunner } from '../jobs/send';
import type { Library } from '../library/library';
import type { Outcome, Receiver } from '../library/outcome';
import { Exporter } from '../media/write/exporter';
import { NodeStore } from '../nodes/node-store';
import { nodesTitled } from '../nodes/peer';
import type { Pictures } from '../pictures/pictures';
import { printRunner } from '../print/job';
import { Reports } from '../services/commitment/reports';
import { Mover } from '../services/retrieve/move';
import type { ReceivedObject } from '../services/storage/provider';
import type { Engine } from './engine';

const JOBS_FILE = 'jobs.db';
const SECRETS_FILE = 'secrets.json';

type Watcher = (object: ReceivedObject, outcome: Outcome) => void;
type Taker = (data: AsyncIterable<Uint8Array>) => Promise<Outcome>;

/** The station as a client of other nodes, and the job queue. */
export class Pacs implements NetworkJobContext {
  readonly library: Library;
  readonly pictures: Pictures;
  readonly nodes: NodeStore;
  readonly reports: Reports;
  readonly mover = new Mover();
  readonly exporter: Exporter;
  readonly jobs: JobQueue;
  /** For the listeners. */
  readonly receiver: Receiver = {
    receive: (announcement, data) =>
      this.diverted.get(announcement.sopInstanceUid)?.(data) ??
      [...this.inspectors]
        .reduce<Receiver>(
          (next, inspector) => inspecting(this.library, inspector, next),
          this.library.receiver,
        )
        .receive(announcement, data),
  };
  private readonly store: JobStore;
  private readonly watchers = new Set<Watcher>();
  private readonly inspectors = new Set<Inspector>();
  private readonly diverted = new Map<string, Taker>();

  constructor(private readonly engine: Engine) {
    const library = (this.library = engine.library);
    this.pictures = engine.pictures;
    this.nodes = new NodeStore(
      library.settingsStore,
      join(engine.root, SECRETS_FILE),
      () => engine.station.aeTitle(),
      (subject, message) => engine.notify(subject, message),
    );
    this.reports = new Reports({
      commitments: library.state.commitments,
      studyChanged: (uid) => engine.studyChanged(uid),
      notify: (subject, message) => engine.notify(subject, message),
    });
    this.exporter = new Exporter(engine);
    this.store = new JobStore(join(engine.root, JOBS_FILE), (name) => library.state.rules.dropDebt(name));
    this.jobs = new JobQueue({
      store: this.store,
      runners: {
        send: stoppingOnClashes(this, sendRunner(this)),
        retrieve: retrieveRunner(this),
        commit: commitRunner(this),
        compare: compareRunner(this),
        print: printRunner(engine),
        message: messageRunner(this.nodes),
        export: this.exporter.runner,
      },
      spoolFolder: library.store.absolute('spool'),
      changed: (payload) => engine.broadcast({ name: 'jobs.changed', payload }),
      failed: ({ id, kind, peer, message, owed }) =>
        engine.notify(`Job ${id} (${kind}, ${peer}) failed`, owed ? `${message} It is still owed.` : message),
    });
  }

  readonly listen = async (): Promise<Listening> => {
    const lease = new AbortController();
    const status = await this.engine.station.lease(lease.signal);
    return { ...status, [Symbol.dispose]: () => lease.abort() };
  };

  owedByName(): Map<string, boolean> {
    return this.store.owedByName();
  }

  watchArrivals(watcher: Watcher): Disposable {
    this.watchers.add(watcher);
    return { [Symbol.dispose]: () => this.watchers.delete(watcher) };
  }

  inspectArrivals(inspector: Inspector): Disposable {
    this.inspectors.add(inspector);
    return { [Symbol.dispose]: () => this.inspectors.delete(inspector) };
  }

  divert(sopInstanceUid: string, take: Taker): Disposable {
    this.diverted.set(sopInstanceUid, take);
    return { [Symbol.dispose]: () => this.diverted.delete(sopInstanceUid) };
  }

  /** A study that a known node pushes has that node as its origin, unless it already has one. */
  objectReceived(object: ReceivedObject, outcome: Outcome): void {
    try {
      for (const watcher of this.watchers) watcher(object, outcome);
      if (outcome.kind !== 'stored') return;
      const titled = nodesTitled(this.library.settings(), object.callingAeTitle);
      const node = titled.length === 1 ? titled[0] : titled.find(({ host }) => host === object.host);
      const { origins } = this.library.state;
      if (node && !origins.of(outcome.studyUid)) origins.set(outcome.studyUid, node.id);
    } catch {
      // On a full disk these records cannot be written, but the object is safe and its sender must hear so.
    }
  }

  /** Jobs stop before the listeners do, so that a retrieval is put back in the queue and not failed. */
  async stop(): Promise<void> {
    await this.jobs.stop();
    await this.mover.close();
  }

  close(): void {
    this.store.db.close();
  }
}
