import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Order, OrderValues } from '#app/contract/orders/orders';
import type { ServiceName } from '#app/contract/settings';
import { MPPS_CLASS } from '#app/dicom/sop-classes';
import type { Priority } from '#app/view/reading-status';
import { explain, unlessFull } from '../../base/files/system-errors';
import { unrankStudiesOf } from '../../library/ranking';
import type { OwnStep, StudyKeys } from '../../core/order-book';
import type { Service } from '../../dimse/acceptor';
import type { ServiceContext } from '../../network/service-context';
import type { CorrectionsFeature } from '../corrections';
import { messageJob } from '../transfer';
import type { OrdersCore } from './context';
import { Hl7Port } from './hl7-port';
import type { Frame } from './hl7/frames';
import type { Inbox } from './inbox';
import type { LibraryUpdates } from './library-updates';
import { MessageLog } from './message-log';
import { mppsService } from './mpps-provider';
import { OrderStore, parseValues, type StoredOrder } from './order-store';
import { PerformedSteps, type KeptMessage } from './performed-steps';
import { completed, searchOrders } from './search';
import { worklistService } from './worklist-provider';

const ORDERS_FILE = 'orders.db';
const DAY = 86_400_000;
const UPKEEP_MS = 60_000;
/** How long an acknowledgement waits for the library to be changed. The message is stored by then either way. */
const UPDATE_WAIT_MS = 5000;
const EVENT_INTERVAL_MS = 300;

/** The orders of a library, and the DICOM and HL7 services that use them. */
export class Orders {
  readonly port: Hl7Port;
  private opened: OrderStore | undefined;
  private loaded: Promise<{ inbox: Inbox; libraryUpdates: LibraryUpdates }> | undefined;
  private upkeep: NodeJS.Timeout | undefined;
  private event: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    private readonly core: OrdersCore,
    private readonly corrections: Pick<CorrectionsFeature, 'correct'>,
  ) {
    this.port = new Hl7Port({
      wanted: () => {
        const [first] = core.station.statuses();
        const { enabled, host, port, tls } = core.library.settings().hl7;
        const asked = core.station.hl7Port();
        if (this.closed || !first || (!enabled && asked === undefined)) return undefined;
        return { host: host || first.host, port: asked ?? port, mode: tls };
      },
      settings: () => core.library.settings(),
      answer: (frame, address) => this.answer(frame, address),
      notify: (subject, message) => this.closed || core.notify(subject, message),
      changed: core.statusChanged,
    });
  }

  get store(): OrderStore {
    return (this.opened ??= new OrderStore(join(this.core.root, ORDERS_FILE)));
  }

  get log(): MessageLog {
    return new MessageLog(this.store.db, (subject, message) => this.core.notify(subject, message));
  }

  get performed(): PerformedSteps {
    return new PerformedSteps(this.store, () => this.core.library.settings().orders.unknownIssuer);
  }

  linkStep(...link: Parameters<PerformedSteps['linkTo']>): StoredOrder {
    return this.store.db.durably(() => this.performed.linkTo(...link));
  }

  recordStep({ uid, sender, values, summary, scheduled }: OwnStep): void {
    const { performed } = this;
    this.store.db.durably(() => {
      const before = performed.values(uid);
      if (before) performed.set(uid, { ...before, ...values, ...summary });
      else performed.create({ uid, sender, values, scheduled });
    });
    this.core.broadcast({ name: 'orders.changed', payload: {} });
  }

  /** Matches as the worklist does. A step's keys may go with or without `ScheduledProcedureStepSequence.`. */
  search(keys: Record<string, string>, { finished = true, typed = false } = {}): Order[] {
    return searchOrders(this.store, this.core.library.settings(), keys, finished, typed);
  }

  /** By the study's UID or accession number, and the patient's ID. The number decides, since a correction keeps the UID. */
  private storedOf({ StudyInstanceUID, AccessionNumber, PatientID }: StudyKeys): StoredOrder | undefined {
    const { store } = this;
    const found = [
      ...store.having('studyUid', StudyInstanceUID),
      ...store.having('accession', AccessionNumber),
    ].filter(({ values }) => values.PatientID === PatientID);
    return (
      found.find(({ values }) => AccessionNumber && values.AccessionNumber === AccessionNumber) ?? found[0]
    );
  }

  ofStudy(study: StudyKeys): Order | undefined {
    if (!existsSync(join(this.core.root, ORDERS_FILE))) return undefined;
    const order = this.storedOf(study);
    return order && completed(order, this.core.library.settings());
  }

  priorityOf(study: StudyKeys): Priority | undefined {
    return this.opened || existsSync(join(this.core.root, ORDERS_FILE))
      ? this.store.priorityOf(study)
      : undefined;
  }

  /** The values of the orders or patients that have the number. */
  having(keyword: 'PatientID' | 'AccessionNumber', value: string): OrderValues[] {
    if (!existsSync(join(this.core.root, ORDERS_FILE))) return [];
    const { store } = this;
    if (keyword === 'AccessionNumber') return store.having('accession', value).map(({ values }) => values);
    const sql = 'SELECT json FROM patients WHERE patientId = ? AND mergedInto IS NULL';
    return store.db.all<{ json: string }>(sql, value).map(({ json }) => parseValues(json));
  }

  /** Enters a study's milestones in its order, if it has one, for the worklist to return. */
  note(studyUid: string, milestones: OrderValues): void {
    if (!existsSync(join(this.core.root, ORDERS_FILE))) return;
    const { catalog } = this.core.library;
    const study = catalog.study(studyUid);
    const order = study ? this.storedOf(study) : this.store.having('studyUid', studyUid)[0];
    if (order) this.store.update('requests', order.request, milestones);
  }

  /** What one association is offered. */
  services(serving: ServiceContext, served: readonly ServiceName[], barred: string): Service[] {
    const finished = serving.settings.orders.finishedSteps === 'listed';
    const accept = (message: KeptMessage, change: () => void): void => {
      this.store.db.durably(() => {
        change();
        this.performed.keep(message, this.core.library.settings().orders.forwardTo);
      });
      this.forward();
      for (const { values } of this.performed.ordersOf(message.uid))
        this.core.features.call('stepPerformed', values);
      this.changed();
    };
    return [
      ...(served.includes('worklist') && !barred
        ? [worklistService(serving, (keys) => this.search(keys, { finished }))]
        : []),
      ...(served.includes('mpps') ? [mppsService(serving, { steps: () => this.performed, accept })] : []),
    ];
  }

  private forward(): void {
    const { core } = this;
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
        const nodes = core.library.settings().nodes.known.filter((node) => nodeIds.includes(node.id));
        const jobs = nodes.map((node) => ({
          ...messageJob(node, message, about),
          name: `forward ${id} ${uid} ${node.id}`,
        }));
        core.jobs.add(jobs, false);
      });
    } catch (error) {
      core.notify('MPPS', `A message has yet to be forwarded. ${explain(error)}`);
    }
  }

  /** Loaded when first needed, with the HL7 library. */
  hl7(): Promise<{ inbox: Inbox; libraryUpdates: LibraryUpdates }> {
    const { core, store, log, performed } = this;
    return (this.loaded ??= Promise.all([import('./inbox'), import('./library-updates')]).then(
      ([{ Inbox }, { LibraryUpdates }]) => {
        const libraryUpdates = new LibraryUpdates({ ...core, corrector: this.corrections }, store.db, log);
        const inbox = new Inbox({
          store,
          log,
          catalog: () => core.library.catalog,
          feeds: () => core.library.settings().hl7.feeds,
          addUpdate: (message, update, file) => libraryUpdates.add(message, update, file),
          stepAdded: (id) => performed.orderAdded(id),
          notify: (subject, message) => core.notify(subject, message),
        });
        return { inbox, libraryUpdates };
      },
    ));
  }

  private async answer(frame: Frame, address: string): Promise<Uint8Array[]> {
    const { core } = this;
    const { inbox } = await this.hl7();
    await core.library.ready;
    if (this.closed) throw new Error('Viewbox is closing.');
    const { acks, newSteps } = inbox.take(frame, address);
    const failed = (error: unknown): void =>
      core.notify('Orders', `A rule failed on a new order. ${explain(error)}`);
    for (const id of newSteps) {
      const order = completed(this.store.orders('steps.id = ?', id)[0]!, core.library.settings());
      core.features.callGuarded('orderAdded', failed, order.values);
    }
    this.changed();
    if (this.hasLibraryUpdates())
      await Promise.race([this.updateLibrary(false), sleep(UPDATE_WAIT_MS, undefined, { ref: false })]);
    return acks.map((ack) => Buffer.from(ack, 'latin1'));
  }

  private hasLibraryUpdates(): boolean {
    return this.store.db.get('SELECT 1 FROM library_updates') !== undefined;
  }

  private async updateLibrary(again: boolean): Promise<void> {
    await (await this.hl7()).libraryUpdates.run(again);
    this.changed();
  }

  changed(): void {
    if (this.closed) return;
    const { library, studyChanged } = this.core;
    for (const { StudyInstanceUID = '', AccessionNumber = '' } of this.opened?.changedRequests.splice(0) ??
      [])
      unlessFull(() =>
        unrankStudiesOf(library, StudyInstanceUID, AccessionNumber).forEach((uid) => studyChanged(uid)),
      );
    this.event ??= setTimeout(() => {
      this.event = undefined;
      this.core.broadcast({ name: 'orders.changed', payload: {} });
    }, EVENT_INTERVAL_MS);
  }

  /** Takes up what a crash or a failure left, and trims the log. */
  private keepUp(): void {
    const { core } = this;
    if (!existsSync(join(core.root, ORDERS_FILE))) return;
    try {
      const { library } = core;
      this.log.expire(library.state.clock.cutoff(library.settings().hl7.logDays * DAY));
      this.forward();
      if (this.hasLibraryUpdates()) void this.updateLibrary(true);
    } catch (error) {
      core.notify('Orders', `${ORDERS_FILE} cannot be used. ${explain(error)}`);
    }
  }

  /** Call this when the settings or the station's listeners change. */
  reconcile(): Promise<void> {
    if (this.closed || this.core.station.statuses().length === 0) {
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
    await (await this.loaded)?.libraryUpdates.stop();
    this.opened?.db.close();
  }
}
