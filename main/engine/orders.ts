import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Order, OrderValues } from '#app/contract/orders/orders';
import type { ServiceName } from '#app/contract/settings';
import { MPPS_CLASS } from '#app/features/exams/identity';
import type { Service } from '../dimse/acceptor';
import { explain } from '../files/system-errors';
import { messageJob } from '../jobs/message';
import type { Chores } from '../orders/chores';
import { Hl7Port } from '../orders/hl7-port';
import type { Inbox } from '../orders/inbox';
import { MessageLog } from '../orders/message-log';
import { OrderStore, parseValues, type StoredOrder } from '../orders/order-store';
import { PerformedSteps, type KeptMessage } from '../orders/performed-steps';
import { completed, searchOrders } from '../orders/search';
import type { Frame } from '../services/hl7/frames';
import { mppsService } from '../services/mpps/provider';
import type { Visit } from '../services/served';
import { worklistService } from '../services/worklist/provider';
import type { Engine } from './engine';

const ORDERS_FILE = 'orders.db';
const DAY = 86_400_000;
const UPKEEP_MS = 60_000;
/** How long an acknowledgement waits for the library to be changed. The message is stored by then either way. */
const CHORE_WAIT_MS = 5000;
const EVENT_INTERVAL_MS = 300;

type Watcher = (order: Order) => void;
type StudyKeys = Record<'StudyInstanceUID' | 'AccessionNumber' | 'PatientID', string>;

/** The orders of a library, and the services that feed on them. */
export class Orders {
  readonly port: Hl7Port;
  private opened: OrderStore | undefined;
  private loaded: Promise<{ inbox: Inbox; chores: Chores }> | undefined;
  private readonly watchers = new Set<Watcher>();
  private upkeep: NodeJS.Timeout | undefined;
  private event: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    private readonly engine: Engine,
    statusChanged: () => void,
  ) {
    this.port = new Hl7Port({
      wanted: () => {
        const [first] = engine.station.statuses();
        const { enabled, host, port, tls } = engine.library.settings().hl7;
        const asked = engine.station.hl7Port();
        if (this.closed || !first || (!enabled && asked === undefined)) return undefined;
        return { host: host || first.host, port: asked ?? port, mode: tls };
      },
      settings: () => engine.library.settings(),
      answer: (frame, address) => this.answer(frame, address),
      notify: (subject, message) => this.closed || engine.notify(subject, message),
      changed: statusChanged,
    });
  }

  get store(): OrderStore {
    return (this.opened ??= new OrderStore(join(this.engine.root, ORDERS_FILE)));
  }

  get log(): MessageLog {
    return new MessageLog(this.store.db, (subject, message) => this.engine.notify(subject, message));
  }

  get performed(): PerformedSteps {
    return new PerformedSteps(this.store, () => this.engine.library.settings().orders.unknownIssuer);
  }

  /** Hears of each new order once it is stored. */
  watch(watcher: Watcher): Disposable {
    this.watchers.add(watcher);
    return { [Symbol.dispose]: () => this.watchers.delete(watcher) };
  }

  /** Matches as the worklist does. A step's keys may go with or without `ScheduledProcedureStepSequence.`. */
  search(keys: Record<string, string>, { finished = true, typed = false } = {}): Order[] {
    return searchOrders(this.store, this.engine.library.settings(), keys, finished, typed);
  }

  /** By the study's UID, else its accession number. The order must have the study's patient ID. */
  private storedOf({ StudyInstanceUID, AccessionNumber, PatientID }: StudyKeys): StoredOrder | undefined {
    const { store } = this;
    return [
      ...store.having('studyUid', StudyInstanceUID),
      ...store.having('accession', AccessionNumber),
    ].find(({ values }) => values.PatientID === PatientID);
  }

  ofStudy(study: StudyKeys): Order | undefined {
    const order = this.storedOf(study);
    return order && completed(order, this.engine.library.settings());
  }

  /** The values of the orders or patients that have the number. */
  having(keyword: 'PatientID' | 'AccessionNumber', value: string): OrderValues[] {
    if (!existsSync(join(this.engine.root, ORDERS_FILE))) return [];
    const { store } = this;
    if (keyword === 'AccessionNumber') return store.having('accession', value).map(({ values }) => values);
    const sql = 'SELECT json FROM patients WHERE patientId = ? AND mergedInto IS NULL';
    return store.db.all<{ json: string }>(sql, value).map(({ json }) => parseValues(json));
  }

  /** Enters a study's milestones in its order, if it has one, for the worklist to return. */
  note(studyUid: string, milestones: OrderValues): void {
    if (!existsSync(join(this.engine.root, ORDERS_FILE))) return;
    const study = this.engine.library.catalog.study(studyUid);
    const order = study ? this.storedOf(study) : this.store.having('studyUid', studyUid)[0];
    if (order) this.store.update('requests', order.request, milestones);
  }

  /** What one association is offered. */
  services(visit: Visit, served: readonly ServiceName[], barred: string): Service[] {
    const finished = visit.settings.orders.finishedSteps === 'listed';
    const accept = (message: KeptMessage, change: () => void): void => {
      this.store.db.durably(() => {
        change();
        this.performed.keep(message, this.engine.library.settings().orders.forwardTo);
      });
      this.forward();
      for (const { values } of this.performed.ordersOf(message.uid))
        this.engine.exams.status.performed(values);
      this.changed();
    };
    return [
      ...(served.includes('worklist') && !barred
        ? [worklistService(visit, (keys) => this.search(keys, { finished }))]
        : []),
      ...(served.includes('mpps') ? [mppsService(visit, { steps: () => this.performed, accept })] : []),
    ];
  }

  private forward(): void {
    const { engine } = this;
    try {
      this.performed.forward(({ id, uid, operation, syntax, data }, nodeIds) => {
        const message = {
          operation,
          sopClassUid: MPPS_CLASS,
          sopInstanceUid: uid,
          data,
          transferSyntaxUid: syntax,
        };
        const about = { title: `Forward a performed step (${operation})`, studyUids: [] };
        const nodes = engine.library.settings().nodes.known.filter((node) => nodeIds.includes(node.id));
        const jobs = nodes.map((node) => ({
          ...messageJob(node, message, about),
          name: `forward ${id} ${uid} ${node.id}`,
        }));
        engine.pacs.jobs.add(jobs, false);
      });
    } catch (error) {
      engine.notify('MPPS', `A message has yet to be forwarded. ${explain(error)}`);
    }
  }

  /** Loaded when first needed, with the HL7 library. */
  hl7(): Promise<{ inbox: Inbox; chores: Chores }> {
    const { engine, store, log, performed } = this;
    return (this.loaded ??= Promise.all([import('../orders/inbox'), import('../orders/chores')]).then(
      ([{ Inbox }, { Chores }]) => {
        const chores = new Chores(engine, store.db, log);
        const inbox = new Inbox({
          store,
          log,
          catalog: () => engine.library.catalog,
          feeds: () => engine.library.settings().hl7.feeds,
          addChore: (message, chore, file) => chores.add(message, chore, file),
          stepAdded: (id) => performed.orderAdded(id),
          notify: (subject, message) => engine.notify(subject, message),
        });
        return { inbox, chores };
      },
    ));
  }

  private async answer(frame: Frame, address: string): Promise<Uint8Array[]> {
    const { engine } = this;
    const { inbox } = await this.hl7();
    await engine.library.ready;
    if (this.closed) throw new Error('Viewbox is closing.');
    const { acks, newSteps } = inbox.take(frame, address);
    for (const id of newSteps) {
      const order = completed(this.store.orders('steps.id = ?', id)[0]!, engine.library.settings());
      for (const watcher of this.watchers) {
        try {
          watcher(order);
        } catch (error) {
          engine.notify('Orders', `A rule failed on a new order. ${explain(error)}`);
        }
      }
    }
    this.changed();
    if (this.hasChores())
      await Promise.race([this.doChores(false), sleep(CHORE_WAIT_MS, undefined, { ref: false })]);
    return acks.map((ack) => Buffer.from(ack, 'latin1'));
  }

  private hasChores(): boolean {
    return this.store.db.get('SELECT 1 FROM chores') !== undefined;
  }

  private async doChores(again: boolean): Promise<void> {
    await (await this.hl7()).chores.run(again);
    this.changed();
  }

  changed(): void {
    if (this.closed) return;
    this.event ??= setTimeout(() => {
      this.event = undefined;
      this.engine.broadcast({ name: 'orders.changed', payload: {} });
    }, EVENT_INTERVAL_MS);
  }

  /** Takes up what a crash or a failure left, and trims the log. */
  private keepUp(): void {
    const { engine } = this;
    if (!existsSync(join(engine.root, ORDERS_FILE))) return;
    try {
      const { library } = engine;
      this.log.expire(library.state.clock.cutoff(library.settings().hl7.logDays * DAY));
      this.forward();
      if (this.hasChores()) void this.doChores(true);
    } catch (error) {
      engine.notify('Orders', `${ORDERS_FILE} cannot be used. ${explain(error)}`);
    }
  }

  /** Call this when the settings or the station's listeners change. */
  reconcile(): Promise<void> {
    if (this.closed || this.engine.station.statuses().length === 0) {
      clearInterval(this.upkeep);
      this.upkeep = undefined;
    } else if (!this.upkeep) {
      this.upkeep = setInterval(() => this.keepUp(), UPKEEP_MS).unref();
      this.keepUp();
    }
    return this.port.reconcile();
  }

  /** Shuts the HL7 port. A sender repeats what was not acknowledged. */
  async stop(): Promise<void> {
    this.closed = true;
    clearTimeout(this.event);
    await this.reconcile();
  }

  async close(): Promise<void> {
    await this.stop();
    await (await this.loaded)?.chores.stop();
    this.opened?.db.close();
  }
}
