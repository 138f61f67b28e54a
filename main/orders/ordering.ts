import type { OrderValues } from '#app/contract/orders';
import { localDateTime } from '#app/dicom/format';
import { createUid } from '#app/dicom/uid';
import { Fault } from '../services/hl7/fault';
import type { Reading } from '../services/hl7/mapping';
import { notePatient } from './admissions';
import type { Effects } from './effects';
import { disagreements } from './identity';
import type { StoredOrder } from './order-store';

export const PLACER = 'PlacerOrderNumberImagingServiceRequest';
export const FILLER = 'FillerOrderNumberImagingServiceRequest';
export const CODE = 'RequestedProcedureCodeSequence.CodeValue';
const STATUS = 'ScheduledProcedureStepStatus';
/** A message that lacks one of these gives the filler's number in its place. */
const NUMBERS = ['AccessionNumber', 'RequestedProcedureID', 'ScheduledProcedureStepID'];

/** Those with the same value, if any have it. */
export function preferring(orders: StoredOrder[], key: string, values: OrderValues): StoredOrder[] {
  const same = orders.filter((order) => values[key] && order.values[key] === values[key]);
  return same.length > 0 ? same : orders;
}

function checkStudyUid({ store, catalog }: Effects, values: OrderValues, patient: number): void {
  const uid = values.StudyInstanceUID;
  const study = uid ? catalog.study(uid) : undefined;
  const owner =
    study && store.survivor({ PatientID: study.PatientID, IssuerOfPatientID: study.IssuerOfPatientID });
  const foreign =
    study && values.PatientID && owner?.id !== patient && disagreements(study, values).includes('PatientID');
  if (foreign || store.having('studyUid', uid).some((order) => order.patient !== patient))
    throw new Fault(205, 'The study UID belongs to another patient.');
}

function create(reading: Reading, effects: Effects): void {
  const { store, at } = effects;
  const [person, stay] = [reading.demand('Patient'), reading.demand('Visit')];
  const [request, step] = [reading.demand('Request', 'Procedure'), reading.demand('Step')];
  const values = { ...person, ...stay, ...request, ...step };
  effects.values.push(values);
  const patient = notePatient(store, person);
  const related = [
    ...store.having('placer', request[PLACER]),
    ...store.having('accession', request.AccessionNumber),
  ];
  if (related.some((order) => order.patient !== patient))
    throw new Fault(205, "The placer order number or accession number belongs to another patient's order.");
  checkStudyUid(effects, values, patient);

  const visit = store.saveVisit(patient, stay);
  const same = (order: StoredOrder, keys: string[]): boolean =>
    keys.every((key) => (order.values[key] ?? '') === (values[key] ?? ''));
  const siblings = related.filter((order) =>
    same(order, [PLACER, 'AccessionNumber', 'RequestedProcedureID', CODE]),
  );
  if (siblings.some((order) => same(order, ['ScheduledProcedureStepID'])))
    return void effects.outcomes.push('The order is already known, and stays as it is. XO changes one.');
  const { date, time } = localDateTime(at);
  const requestId =
    siblings[0]?.request ??
    store.add(
      'requests',
      { patient, visit },
      {
        IssueDateOfImagingServiceRequest: date,
        IssueTimeOfImagingServiceRequest: time,
        StudyStatusID: 'SCHEDULED',
        ...request,
        StudyInstanceUID: request.StudyInstanceUID || createUid(),
      },
    );
  const owners = { request: requestId, receivedAt: at.getTime() };
  effects.newSteps.push(store.add('steps', owners, { ...step, [STATUS]: step[STATUS] || 'SCHEDULED' }));
  effects.outcomes.push('Created the order.');
}

/** The steps that a change speaks of. They must be those of the patient that it names. */
function targets(reading: Reading, { store }: Effects, values: OrderValues): StoredOrder[] {
  if (!values[PLACER] && !values[FILLER] && !values.AccessionNumber) throw reading.missing(PLACER);
  let orders = values[PLACER]
    ? store.having('placer', values[PLACER])
    : values[FILLER]
      ? store.having('filler', values[FILLER])
      : store.having('accession', values.AccessionNumber);
  for (const key of [FILLER, ...NUMBERS, 'StudyInstanceUID', CODE]) orders = preferring(orders, key, values);
  for (const key of NUMBERS.slice(1)) {
    const stated = (one: OrderValues): boolean => Boolean(one[key]) && one[key] !== one[FILLER];
    if (stated(values))
      orders = orders.filter((order) => !stated(order.values) || order.values[key] === values[key]);
  }
  if (orders.length === 0) throw new Fault(204, 'There is no such order.');
  if (values.PatientID && orders.some(({ patient }) => patient !== store.survivor(values)?.id))
    throw new Fault(205, 'The order belongs to another patient.');
  return orders;
}

function change(
  reading: Reading,
  effects: Effects,
  values: OrderValues,
  [order, second]: StoredOrder[],
): void {
  const { store } = effects;
  if (second) throw new Fault(204, 'Several steps have this order number. Name one in OBR-19 and OBR-20.');
  const { id, patient, request } = order!;
  if (values.PatientID) notePatient(store, reading.values('Patient'));
  checkStudyUid(effects, values, patient);
  const [stay, ofRequest, ofStep] = [
    reading.values('Visit'),
    reading.values('Request', 'Procedure'),
    reading.values('Step'),
  ];
  const begun = store.db.get('SELECT 1 FROM links WHERE step = ?', id) !== undefined;
  for (const part of [ofRequest, ofStep]) {
    for (const key of NUMBERS)
      if (!part[key] || (part[key] === values[FILLER] && order!.values[key] !== order!.values[FILLER]))
        delete part[key];
    for (const key of [PLACER, 'StudyInstanceUID', STATUS]) if (!part[key]) delete part[key];
    // The sender may not have heard that a modality has taken the step.
    for (const key of [STATUS, 'StudyStatusID']) if (begun && part[key] === 'SCHEDULED') delete part[key];
  }
  if (store.having('accession', ofRequest.AccessionNumber).some((other) => other.patient !== patient))
    throw new Fault(205, "The accession number belongs to another patient's order.");
  if (stay.AdmissionID) store.update('requests', request, {}, { visit: store.saveVisit(patient, stay) });
  else store.update('visits', order!.visit, stay);
  store.update('requests', request, ofRequest);
  store.update('steps', id, ofStep);
  effects.outcomes.push('Changed the order.');
}

export function applyOrder(reading: Reading, effects: Effects): void {
  const control = reading.scope
    .find(({ name }) => name === 'ORC')
    ?.value(1)
    .toUpperCase();
  if (!control) throw new Fault(101, 'The order control code is missing (ORC-1).');
  if (control === 'NW') return create(reading, effects);
  if (!['XO', 'SC', 'CA', 'DC'].includes(control))
    throw new Fault(103, `ORC-1 is "${control.slice(0, 8)}". Only NW, XO, SC, CA and DC are supported.`);
  const values = reading.values('Patient', 'Visit', 'Request', 'Procedure', 'Step');
  effects.values.push(values);
  const orders = targets(reading, effects, values);
  if (control === 'XO') return change(reading, effects, values, orders);
  const status = values[STATUS];
  if (!status) throw new Fault(103, 'The order status (ORC-5) is missing, or is not in the status lookup.');
  for (const { id, request } of orders) {
    effects.store.update('steps', id, { [STATUS]: status });
    effects.store.update('requests', request, { StudyStatusID: values.StudyStatusID || status });
  }
  effects.outcomes.push(`The order is now ${status.toLowerCase()}.`);
}
