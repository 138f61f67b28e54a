import type { SQLInputValue } from 'node:sqlite';
import { FINISHED, ON_HOLD, type ListQuery, type Order, type OrderValues } from '#app/contract/orders/orders';
import { priorityNamedBy, type Priority } from '#app/view/reading-status';
import type { StudyKeys } from '../../core/order-book';
import { Database } from '../../library/database';
import { foundBy } from './found-by';
import { orderMigrations } from './schema';

export interface StoredOrder extends Order {
  patient: number;
  visit: number;
  request: number;
}

export interface StoredPatient {
  id: number;
  values: OrderValues;
  /** Earlier names and birth dates. */
  formerly: OrderValues[];
  mergedInto: number | null;
}

type Table = 'visits' | 'requests' | 'steps';
type Row = Omit<StoredOrder, 'values'> & Record<'p' | 'v' | 'r' | 's', string>;

const MAX_FORMER_IDENTITIES = 20;
export const ON_WORKLIST = `status NOT IN (${[...FINISHED, ON_HOLD].map((status) => `'${status}'`).join()})`;
export const UNFINISHED = `status NOT IN (${FINISHED.map((status) => `'${status}'`).join()})`;
export const parseValues = (json: string): OrderValues => JSON.parse(json) as OrderValues;

/** The columns that repeat attributes. */
const columns: Record<Table, Record<string, string>> = {
  visits: { admissionId: 'AdmissionID' },
  requests: {
    placer: 'PlacerOrderNumberImagingServiceRequest',
    filler: 'FillerOrderNumberImagingServiceRequest',
    accession: 'AccessionNumber',
    studyUid: 'StudyInstanceUID',
  },
  steps: { status: 'ScheduledProcedureStepStatus', date: 'ScheduledProcedureStepStartDate' },
};

const rowOf = (table: Table, values: OrderValues): Record<string, string> => ({
  ...Object.fromEntries(Object.entries(columns[table]).map(([name, key]) => [name, values[key] ?? ''])),
  json: JSON.stringify(values),
});

const bearsOnPriority = (values: OrderValues): boolean =>
  Object.keys(values).some((key) => /Priority|^AccessionNumber$|^StudyInstanceUID$/.test(key));

/** Patients, their visits, requests and scheduled steps. */
export class OrderStore {
  readonly db: Database;
  /** The requests that were added or changed, as they were and as they are. Whoever follows them empties it. */
  readonly changedRequests: OrderValues[] = [];

  constructor(path: string) {
    this.db = new Database(path, orderMigrations);
  }

  /** `condition` is our own SQL, never a peer's. */
  orders(condition: string, ...values: SQLInputValue[]): StoredOrder[] {
    const sql = `SELECT steps.id, receivedAt, request, visit, requests.patient,
        patients.json AS p, visits.json AS v, requests.json AS r, steps.json AS s
      FROM steps JOIN requests ON requests.id = request JOIN visits ON visits.id = visit
        JOIN patients ON patients.id = requests.patient WHERE ${condition}`;
    return this.db.all<Row>(sql, ...values).map(({ p, v, r, s, ...row }) => ({
      ...row,
      values: Object.assign(parseValues(p), parseValues(v), parseValues(r), parseValues(s)),
    }));
  }

  having(column: 'placer' | 'filler' | 'accession' | 'studyUid', value = ''): StoredOrder[] {
    return value ? this.orders(`${column} = ? ORDER BY steps.id`, value) : [];
  }

  /** Of the request that has the study's accession number, else its UID, and also its patient's ID. */
  priorityOf({ StudyInstanceUID, AccessionNumber, PatientID }: StudyKeys): Priority | undefined {
    const sql = `SELECT requests.json ->> 'RequestedProcedurePriority' AS requested,
        requests.json ->> 'StudyPriorityID' AS study
      FROM requests CROSS JOIN patients ON patients.id = patient
      WHERE (studyUid = ?1 OR (accession = ?2 AND ?2 <> '')) AND patientId = ?3
      ORDER BY NOT (accession = ?2 AND ?2 <> ''), studyUid <> ?1, requests.id LIMIT 1`;
    const row = this.db.get<OrderValues>(sql, StudyInstanceUID, AccessionNumber, PatientID);
    return row && priorityNamedBy(row.requested, row.study);
  }

  /** Newest first. */
  list({ text, narrow, limit }: ListQuery): StoredOrder[] {
    const found = foundBy(this.db, text, {
      names: ["patients.json ->> 'PatientName'"],
      numbers: ['patientId', 'accession', 'placer', 'filler'],
      descriptions: [
        "requests.json ->> 'RequestedProcedureDescription'",
        "steps.json ->> 'ScheduledProcedureStepDescription'",
      ],
      dates: ["patients.json ->> 'PatientBirthDate'", 'date'],
    });
    return this.orders(`${narrow ? UNFINISHED : 1} AND ${found} ORDER BY steps.id DESC LIMIT ?`, limit);
  }

  private patientWhere(condition: string, ...values: SQLInputValue[]): StoredPatient | undefined {
    const row = this.db.get<{ id: number; json: string; formerly: string; mergedInto: number | null }>(
      `SELECT * FROM patients WHERE ${condition}`,
      ...values,
    );
    if (!row) return undefined;
    const formerly = JSON.parse(row.formerly) as OrderValues[];
    return { id: row.id, values: parseValues(row.json), formerly, mergedInto: row.mergedInto };
  }

  patient({ PatientID = '', IssuerOfPatientID = '' }: OrderValues): StoredPatient | undefined {
    return this.patientWhere('patientId = ? AND issuer = ?', PatientID, IssuerOfPatientID);
  }

  /** The patient who now has this ID, after any merge. */
  survivor(values: OrderValues): StoredPatient | undefined {
    const patient = this.patient(values);
    return patient?.mergedInto ? this.patientWhere('id = ?', patient.mergedInto) : patient;
  }

  savePatient(values: OrderValues): number {
    const known = this.patient(values);
    if (!known) {
      const { PatientID: patientId = '', IssuerOfPatientID: issuer = '' } = values;
      return this.db.insert('patients', { patientId, issuer, json: JSON.stringify(values), formerly: '[]' });
    }
    const next = { ...known.values, ...values };
    const { PatientName = '', PatientBirthDate = '' } = known.values;
    if (PatientName !== next.PatientName || PatientBirthDate !== (next.PatientBirthDate ?? ''))
      known.formerly.push({ PatientName, PatientBirthDate });
    const formerly = JSON.stringify(known.formerly.slice(-MAX_FORMER_IDENTITIES));
    this.db.run(
      'UPDATE patients SET json = ?, formerly = ? WHERE id = ?',
      JSON.stringify(next),
      formerly,
      known.id,
    );
    return known.id;
  }

  /** No chain of merges is left, so one hop finds any survivor. */
  merge(from: number, into: number): void {
    this.db.run('UPDATE patients SET mergedInto = NULL WHERE id = ?', into);
    this.db.run('UPDATE patients SET mergedInto = ? WHERE id = ? OR mergedInto = ?', into, from, from);
    for (const visit of this.db.all<{ id: number; admissionId: string }>(
      'SELECT * FROM visits WHERE patient = ?',
      from,
    )) {
      const twin = this.visit(into, visit.admissionId);
      if (twin === undefined) continue;
      this.db.run('UPDATE requests SET visit = ? WHERE patient = ? AND visit = ?', twin, from, visit.id);
      this.db.run('DELETE FROM visits WHERE id = ?', visit.id);
    }
    for (const table of ['visits', 'requests'])
      this.db.run(`UPDATE ${table} SET patient = ? WHERE patient = ?`, into, from);
  }

  /** Visits with no number are never taken for one another. */
  visit(patient: number, admissionId = ''): number | undefined {
    if (!admissionId) return undefined;
    const sql = 'SELECT id FROM visits WHERE patient = ? AND admissionId = ?';
    return this.db.get<{ id: number }>(sql, patient, admissionId)?.id;
  }

  /** Those of the patient's unfinished orders that came with no visit number. */
  unnumberedVisits(patient: number): number[] {
    const orders = this.orders(`requests.patient = ? AND admissionId = '' AND ${UNFINISHED}`, patient);
    return [...new Set(orders.map(({ visit }) => visit))];
  }

  saveVisit(patient: number, values: OrderValues): number {
    const id = this.visit(patient, values.AdmissionID);
    if (id === undefined) return this.add('visits', { patient }, values);
    this.update('visits', id, values);
    return id;
  }

  add(table: Table, owners: Record<string, number>, values: OrderValues): number {
    if (table === 'requests') this.changedRequests.push(values);
    return this.db.insert(table, { ...owners, ...rowOf(table, values) });
  }

  valuesOf(table: Table, id: number): OrderValues {
    return parseValues(this.db.get<{ json: string }>(`SELECT json FROM ${table} WHERE id = ?`, id)!.json);
  }

  /** Attributes that are not named stay as they are. */
  update(table: Table, id: number, values: OrderValues, owners: Record<string, number> = {}): void {
    const before = this.valuesOf(table, id);
    const row = { ...owners, ...rowOf(table, { ...before, ...values }) };
    if (table === 'requests' && (Object.keys(owners).length > 0 || bearsOnPriority(values)))
      this.changedRequests.push(before, { ...before, ...values });
    const assignments = Object.keys(row).map((name) => `${name} = ?`);
    this.db.run(`UPDATE ${table} SET ${assignments.join()} WHERE id = ?`, ...Object.values(row), id);
  }
}
