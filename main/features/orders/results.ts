import { createHash } from 'node:crypto';
import type { OrderValues } from '#app/contract/orders/orders';
import { localDateTime } from '#app/dicom/format';
import { createUid } from '#app/dicom/uid';
import { ENCAPSULATED_PDF } from '#app/objects/pdf/pdf';
import { BASIC_TEXT_SR, type Result } from '#app/objects/result/result';
import type { Evidence } from '#app/objects/sr/references';
import { cleanLine } from '#app/objects/sr/write';
import type { StudyRecord } from '../../library/catalog';
import { disagreements, type Person } from '../../library/patient-identity';
import { listFields } from '../../library/patients';
import type { Effects } from './effects';
import { Fault } from './hl7/fault';
import type { Reading } from './hl7/mapping';
import { isWithdrawn, observationsOf } from './hl7/observations';
import type { StoredOrder } from './order-store';
import { CODE, FILLER, PLACER, preferring } from './ordering';

/** Of the orders or studies that a result's numbers lead to, those of its patient. It is refused if none is. */
function agreeing<One>(found: One[], personOf: (one: One) => Person, patient: Person, what: string): One[] {
  const own = found.filter((one) => disagreements(personOf(one), patient).length === 0);
  if (own.length > 0 || found.length === 0) return own;
  const fields = listFields(disagreements(personOf(found[0]!), patient));
  throw new Fault(205, `The result was not filed: its patient differs from the ${what}'s in ${fields}.`);
}

function orderOf({ store }: Effects, values: OrderValues, patient: Person): StoredOrder | undefined {
  const found = [
    store.having('studyUid', values.StudyInstanceUID),
    store.having('accession', values.AccessionNumber),
    store.having('placer', values[PLACER]),
    store.having('filler', values[FILLER]),
  ].find((orders) => orders.length > 0);
  // An order under another accession number is another examination.
  const stated = values.AccessionNumber && values.AccessionNumber !== values[FILLER];
  let orders = agreeing(found ?? [], (order) => order.values, patient, 'order').filter(
    (order) =>
      !stated ||
      order.values.AccessionNumber === values.AccessionNumber ||
      order.values.StudyInstanceUID === values.StudyInstanceUID,
  );
  for (const key of [PLACER, FILLER, 'RequestedProcedureID', CODE]) orders = preferring(orders, key, values);
  if (new Set(orders.map((order) => order.values.StudyInstanceUID)).size > 1)
    throw new Fault(204, 'The result was not filed: it fits several orders. Name one in OBR-19 or ZDS-1.');
  return orders[0];
}

function studyOf(
  effects: Effects,
  values: OrderValues,
  order: StoredOrder | undefined,
  patient: Person,
): StudyRecord | undefined {
  const { catalog, store } = effects;
  const named = [values.StudyInstanceUID, order?.values.StudyInstanceUID].flatMap(
    (uid) => catalog.study(uid ?? '') ?? [],
  );
  const accession = order?.values.AccessionNumber || values.AccessionNumber || values[FILLER];
  // A study that bears another order's UID is that order's.
  const numbered = (): StudyRecord[] =>
    catalog.db
      .all<StudyRecord>('SELECT * FROM studies WHERE AccessionNumber = ?', accession ?? '')
      .filter((study) => !order || store.having('studyUid', study.StudyInstanceUID).length === 0);
  const found = named.length > 0 ? named.slice(0, 1) : accession ? numbered() : [];
  const studies = agreeing(found, (study) => study, patient, 'study');
  if (studies.length > 1)
    throw new Fault(
      204,
      'The result was not filed: several studies have its accession number. Name one in ZDS-1.',
    );
  return studies[0];
}

/** A result under a merged ID is the survivor's, if it describes either of the two. */
function patientOf({ store }: Effects, values: OrderValues): OrderValues {
  const known = store.patient(values);
  if (!known?.mergedInto) return values;
  const survivor = store.survivor(values)!.values;
  const { PatientID, IssuerOfPatientID } = values;
  const people = [known.values, survivor].map((one) => ({ ...one, PatientID, IssuerOfPatientID }));
  agreeing(people, (one) => one, values, 'merged record');
  return survivor;
}

const CANCELLED = 'The sender has cancelled this report. Do not rely on its earlier versions.';

/** A cancelled result is not filed. Each report that was filed from it gets a next version that says so. */
function cancellations(
  { store, outcomes, warnings }: Effects,
  studyUid: string,
  subject: string | number,
): { kind: string; file: undefined; findings: string; impressions: string }[] {
  const sql = 'SELECT DISTINCT name ->> 0 AS kind FROM results WHERE studyUid = ? AND name ->> 1 = ?';
  const filed = store.db.all<{ kind: string }>(sql, studyUid, subject);
  if (filed.length === 0) outcomes.push('The result is cancelled, so nothing was filed.');
  else warnings.push('The sender has cancelled a report that was filed. Its next version says so.');
  return filed.map(({ kind }) => ({ kind, file: undefined, findings: CANCELLED, impressions: '' }));
}

export function applyResult(reading: Reading, effects: Effects): void {
  const { store, catalog, at } = effects;
  const { feed, scope } = reading;
  const values = { ...reading.demand('Patient'), ...reading.values('Request', 'Procedure', 'Result') };
  effects.values.push(values);
  const { findings, impressions, pdfs, unread } = observationsOf(reading);
  const isEmpty = !findings && !impressions && pdfs.length === 0;
  const isCancelled =
    /^(X|D|W|Cancell?ed)$/i.test(values.ResultStatus ?? '') || (isEmpty && scope.some(isWithdrawn));
  if (isEmpty && !isCancelled) throw new Fault(101, 'The result has no text and no PDF (OBX-5).');
  if (unread > 0) effects.warnings.push('An attachment that is not a PDF was left out.');

  const patient = patientOf(effects, values);
  const order = orderOf(effects, values, patient);
  const study = studyOf(effects, values, order, patient);
  const studyUid = study?.StudyInstanceUID ?? order?.values.StudyInstanceUID;
  if (!studyUid) throw new Fault(204, 'The result was not filed: no order or study matches it.');

  const facility = cleanLine(scope.find(({ name }) => name === 'MSH')!.value(4));
  const content = {
    procedure:
      order?.values.RequestedProcedureDescription ||
      values.RequestedProcedureDescription ||
      study?.StudyDescription ||
      '',
    final: isCancelled || /^(F|C|Final|Corrected)$/i.test(values.ResultStatus ?? ''),
    // Nobody verifies the note of a cancellation.
    author: isCancelled ? '' : (values.ResultAuthor ?? ''),
    signedAt: values.ResultDateTime ?? '',
    organization: feed.organization || facility || 'Unknown',
    language: feed.language,
    feed: feed.name,
  };
  const request = { ...values, ...order?.values, StudyInstanceUID: studyUid };
  const subject = order?.request ?? values[CODE] ?? '';
  const documents = isCancelled
    ? cancellations(effects, studyUid, subject)
    : [
        ...(findings || impressions ? [{ kind: 'text', file: undefined, findings, impressions }] : []),
        ...pdfs.map((file, i) => ({ kind: `PDF ${i}`, file, findings: '', impressions: '' })),
      ];
  for (const { kind, file, ...texts } of documents) {
    const name = JSON.stringify([kind, subject]);
    const { final, author, signedAt } = content;
    const digest = createHash('sha256')
      .update(JSON.stringify([final, author, signedAt, texts]))
      .update(file ?? '')
      .digest('hex');
    const earlier = store.db
      .all<{ digest: string; json: string }>(
        'SELECT * FROM results WHERE studyUid = ? AND name = ? ORDER BY id',
        studyUid,
        name,
      )
      .map((row) => ({
        digest: row.digest,
        ...(JSON.parse(row.json) as { identity: Evidence; final: boolean; isCancelled?: boolean }),
      }));
    const last = earlier.at(-1);
    // A final text with no time may be a true return to an earlier wording.
    const twin = (
      (final && !signedAt) || isCancelled || last?.isCancelled ? earlier.slice(-1) : earlier
    ).findLast((one) => one.digest === digest);
    const isWaiting = (uid: string): boolean =>
      store.db.get('SELECT 1 FROM library_updates WHERE instr(json, ?)', uid) !== undefined;
    if (twin && (catalog.instance(twin.identity.uid) || isWaiting(twin.identity.uid))) {
      effects.outcomes.push('The report is already filed.');
      continue;
    }
    if (last?.final && !final && !last.isCancelled)
      effects.warnings.push('A preliminary report came after a final one.');
    const sopClassUid = file ? ENCAPSULATED_PDF : BASIC_TEXT_SR;
    const identity = { studyUid, seriesUid: createUid(), sopClassUid, uid: createUid() };
    const result: Result = {
      ...content,
      ...texts,
      identity,
      version: earlier.length + 1,
      predecessor: last?.identity,
    };
    store.db.insert('results', {
      studyUid,
      name,
      digest,
      json: JSON.stringify({ identity, final, isCancelled }),
    });
    effects.libraryUpdates.push({
      update: { kind: 'file', from: patient, request, result, at: at.getTime() },
      file,
    });
    effects.outcomes.push(`Took version ${result.version} of the ${file ? 'PDF' : 'text'} report.`);
  }
  if (order && isCancelled) store.update('requests', order.request, { StudyReadDate: '', StudyReadTime: '' });
  else if (order && content.final) {
    const { date, time } = localDateTime(at);
    const [day, hour] = content.signedAt
      ? [content.signedAt.slice(0, 8), content.signedAt.slice(8)]
      : [date, time];
    store.update('requests', order.request, { StudyReadDate: day, StudyReadTime: hour });
  }
}
