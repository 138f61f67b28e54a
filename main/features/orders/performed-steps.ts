import { RequestError } from '#app/base/errors';
import type { ListQuery, OrderValues, PerformedStep } from '#app/contract/orders/orders';
import { localDateTime } from '#app/dicom/format';
import { disagreements, isStranger, otherIssuer } from '../../library/patient-identity';
import { foundBy } from './found-by';
import { parseValues, type OrderStore, type StoredOrder } from './order-store';

export const STATUS = 'PerformedProcedureStepStatus';
export const IN_PROGRESS = 'IN PROGRESS';
/** CID 9300. The patient who was examined is not the order's. */
const INCORRECT_WORKLIST_ENTRY = '110514';
const STEP_STATUS = 'ScheduledProcedureStepStatus';

export interface Report {
  uid: string;
  sender: string;
  values: OrderValues;
  /** The items of ScheduledStepAttributesSequence. */
  scheduled: OrderValues[];
}

/** An accepted N-CREATE or N-SET, as it came. */
export interface KeptMessage {
  uid: string;
  operation: 'N-CREATE' | 'N-SET';
  syntax: string;
  data: Uint8Array;
}

type Row = Omit<PerformedStep, 'values'> & { id: number; json: string; scheduled: string };

/** The steps that modalities report, and the orders that they fulfil. Call the changes within a transaction. */
export class PerformedSteps {
  constructor(
    private readonly store: OrderStore,
    private readonly unknownIssuer: () => string,
  ) {}

  private row(uid: string): Row | undefined {
    return this.store.db.get('SELECT * FROM performed WHERE uid = ?', uid);
  }

  values(uid: string): OrderValues | undefined {
    const row = this.row(uid);
    return row && parseValues(row.json);
  }

  ordersOf(uid: string): StoredOrder[] {
    const row = this.row(uid);
    return row ? this.linked(row.id) : [];
  }

  create({ uid, sender, values, scheduled }: Report): void {
    const sought = [
      sender,
      values.PatientName,
      values.PatientID,
      ...scheduled.flatMap((one) => Object.values(one)),
    ];
    this.store.db.insert('performed', {
      uid,
      at: Date.now(),
      sender,
      json: JSON.stringify({ ...scheduled[0], ...values }),
      scheduled: JSON.stringify(scheduled),
      unmatched: '',
      searchText: sought.join(' '),
    });
    this.link(this.row(uid)!);
  }

  set(uid: string, values: OrderValues): void {
    this.store.db.run('UPDATE performed SET json = ? WHERE uid = ?', JSON.stringify(values), uid);
    this.link(this.row(uid)!);
  }

  /** An order may be sent after its examination began. */
  orderAdded(step: number): void {
    const { AccessionNumber, StudyInstanceUID } = this.store.orders('steps.id = ?', step)[0]!.values;
    const [accession, uid] = [
      JSON.stringify(AccessionNumber || StudyInstanceUID),
      JSON.stringify(StudyInstanceUID),
    ];
    const sql = `SELECT * FROM performed WHERE unmatched <> '' AND (instr(scheduled, ?) OR instr(scheduled, ?))`;
    for (const row of this.store.db.all<Row>(sql, accession, uid)) this.link(row);
  }

  /** A person's choice of order for an unmatched step. Returns the order. */
  linkTo(uid: string, orderId: number, otherPatient: boolean): StoredOrder {
    const { store } = this;
    const row = this.row(uid);
    const [order] = store.orders('steps.id = ?', orderId);
    if (!row || !order) throw new RequestError('not-found', 'The step or the order is no longer there.');
    if (!row.unmatched) throw new RequestError('failed', 'The step has been linked to an order meanwhile.');
    if (!otherPatient && !this.isSurelyOf(order, parseValues(row.json)))
      throw new RequestError('failed', "The order is another patient's.");
    store.db.run('INSERT OR IGNORE INTO links VALUES (?, ?)', row.id, order.id);
    store.db.run(`UPDATE performed SET unmatched = '' WHERE id = ?`, row.id);
    this.advanceOrders(row);
    return order;
  }

  /** Orders to choose from for a step. With no words they are its patient's, or else the unfinished ones. */
  candidates(uid: string, query: ListQuery): (StoredOrder & { samePatient: boolean })[] {
    const { store } = this;
    const values = this.values(uid) ?? {};
    const own = query.text
      ? []
      : store.orders('patientId = ? ORDER BY steps.id DESC LIMIT ?', values.PatientID ?? '', query.limit);
    const orders = own.length > 0 ? own : store.list({ ...query, narrow: !query.text });
    return orders.map((order) => ({ ...order, samePatient: this.isSurelyOf(order, values) }));
  }

  /** The order of one scheduled item, or why there is none. */
  private match(item: OrderValues, values: OrderValues): StoredOrder | string {
    const { store } = this;
    const stepId = item.ScheduledProcedureStepID;
    const isNamed = (order: StoredOrder): boolean => {
      const { ScheduledProcedureStepID, RequestedProcedureID, AccessionNumber } = order.values;
      return !stepId || (ScheduledProcedureStepID || RequestedProcedureID || AccessionNumber) === stepId;
    };
    const ofStudy = store.having('studyUid', item.StudyInstanceUID);
    const found =
      ofStudy.length === 1
        ? ofStudy
        : (ofStudy.length > 0 ? ofStudy : store.having('accession', item.AccessionNumber)).filter(isNamed);
    const [order, second] = found;
    if (!order) return 'No order has its study UID, or its accession number and step ID.';
    if (second) return 'It fits several steps.';
    return this.isPatientOf(order, values) ? order : "Its order is another patient's.";
  }

  private isPatientOf(order: StoredOrder, values: OrderValues): boolean {
    const issuer =
      values.IssuerOfPatientID === this.unknownIssuer()
        ? order.values.IssuerOfPatientID!
        : values.IssuerOfPatientID!;
    const person = { ...values, IssuerOfPatientID: issuer };
    const same =
      values.PatientID === order.values.PatientID &&
      !otherIssuer(person, order.values) &&
      !isStranger(person, order.values);
    return same || this.store.patient(person)?.mergedInto === order.patient;
  }

  /** With no study UID or accession number to vouch for it, any other name or birth date is a doubt. */
  private isSurelyOf(order: StoredOrder, values: OrderValues): boolean {
    const doubts = disagreements(values, order.values).filter((field) => field !== 'PatientID');
    return doubts.length === 0 && this.isPatientOf(order, values);
  }

  private linked(id: number): StoredOrder[] {
    return this.store.orders('steps.id IN (SELECT step FROM links WHERE performed = ?)', id);
  }

  private link(row: Row): void {
    const { store } = this;
    const { id, json, scheduled, unmatched } = row;
    const { [STATUS]: status, reasonCode } = parseValues(json);
    if (status === 'DISCONTINUED' && reasonCode === INCORRECT_WORKLIST_ENTRY) return this.unlink(row);
    const items = JSON.parse(scheduled) as OrderValues[];
    const count = this.linked(id).length;
    // A step that a person has linked stays as it is.
    if (count < items.length && (unmatched || count === 0)) {
      const matches = items.map((item) => this.match(item, parseValues(json)));
      for (const order of matches)
        if (typeof order !== 'string')
          store.db.run('INSERT OR IGNORE INTO links VALUES (?, ?)', id, order.id);
      store.db.run(
        'UPDATE performed SET unmatched = ? WHERE id = ?',
        matches.find((one) => typeof one === 'string') ?? '',
        id,
      );
    }
    this.advanceOrders(row);
  }

  /** Puts the step's orders back as they would be without it. */
  private unlink({ id, json }: Row): void {
    const { store } = this;
    const [orders, step] = [this.linked(id), parseValues(json)];
    store.db.run('DELETE FROM links WHERE performed = ?', id);
    store.db.run(
      "UPDATE performed SET unmatched = 'The wrong worklist entry was chosen for it.' WHERE id = ?",
      id,
    );
    for (const order of orders.filter(({ values }) => values[STEP_STATUS] === 'STARTED')) {
      store.update('steps', order.id, { [STEP_STATUS]: 'SCHEDULED' });
      const begun = store.orders("request = ? AND status IN ('STARTED', 'COMPLETED')", order.request);
      const isOurs = order.values.StudyTime === step.PerformedProcedureStepStartTime;
      if (begun.length === 0)
        store.update('requests', order.request, {
          StudyStatusID: 'SCHEDULED',
          ...(isOurs && { StudyDate: '', StudyTime: '' }),
        });
      const sql =
        'SELECT * FROM performed WHERE id IN (SELECT performed FROM links WHERE step = ?) ORDER BY id';
      for (const other of store.db.all<Row>(sql, order.id)) this.advanceOrders(other);
    }
  }

  private advanceOrders({ id, json }: Row): void {
    const { store } = this;
    const values = parseValues(json);
    const status = values[STATUS] === IN_PROGRESS ? 'STARTED' : values[STATUS]!;
    for (const order of this.linked(id)) {
      // A step that is appended to a finished examination does not put it back on the worklist.
      if (status !== 'COMPLETED' && ['COMPLETED', 'CANCELLED'].includes(order.values[STEP_STATUS]!)) continue;
      store.update('steps', order.id, { [STEP_STATUS]: status });
      const { date, time } = localDateTime(new Date());
      const open =
        store.orders(`request = ? AND status IN ('SCHEDULED', 'STARTED')`, order.request).length > 0;
      store.update('requests', order.request, {
        StudyStatusID: open ? 'STARTED' : status,
        StudyDate: order.values.StudyDate || values.PerformedProcedureStepStartDate || date,
        StudyTime: order.values.StudyTime || values.PerformedProcedureStepStartTime || time,
        ...(status === 'COMPLETED' &&
          !open && {
            StudyCompletionDate: values.PerformedProcedureStepEndDate || date,
            StudyCompletionTime: values.PerformedProcedureStepEndTime || time,
          }),
      });
    }
  }

  /** Newest first. */
  list({ text, narrow, limit }: ListQuery): PerformedStep[] {
    const value = (keyword: string): string => `json ->> '${keyword}'`;
    const condition = foundBy(this.store.db, text, {
      names: [value('PatientName')],
      numbers: ['PatientID', 'AccessionNumber'].map(value),
      descriptions: ['searchText'],
      dates: ['PatientBirthDate', 'PerformedProcedureStepStartDate'].map(value),
    });
    const sql = `SELECT * FROM performed WHERE ${condition} AND ${narrow ? `unmatched <> ''` : 1} ORDER BY id DESC LIMIT ?`;
    return this.store.db.all<Row>(sql, limit).map(({ id, uid, at, sender, json, unmatched }) => ({
      uid,
      at,
      sender,
      values: parseValues(json),
      unmatched,
      orders: this.linked(id).map(({ values }) => values.AccessionNumber ?? ''),
    }));
  }

  keep(message: KeptMessage, nodeIds: readonly string[]): void {
    this.store.db.insert('performed_messages', { ...message, owedTo: JSON.stringify(nodeIds) });
  }

  /** Hands over, oldest first, the messages that are still to be forwarded. One that `queue` throws on stays. */
  forward(queue: (message: KeptMessage & { id: number }, nodeIds: string[]) => void): void {
    const { db } = this.store;
    const sql = `SELECT * FROM performed_messages WHERE owedTo <> '[]' ORDER BY id`;
    for (const row of db.all<KeptMessage & { id: number; owedTo: string }>(sql)) {
      queue(row, JSON.parse(row.owedTo) as string[]);
      db.durably(() => db.run(`UPDATE performed_messages SET owedTo = '[]' WHERE id = ?`, row.id));
    }
  }
}
