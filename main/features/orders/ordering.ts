import { FINISHED, ON_HOLD, type OrderValues } from '#app/contract/orders/orders';
import { localDateTime } from '#app/dicom/format';
import { createUid } from '#app/dicom/uid';
import { disagreements } from '../../library/patient-identity';
import { notePatient } from './admissions';
import type { Effects } from './effects';
import { bodyMeasures } from './hl7/body-measures';
import { Fault } from './hl7/fault';
import type { Reading } from './hl7/mapping';
import type { StoredOrder } from './order-store';

export const PLACER = 'PlacerOrderNumberImagingServiceRequest';
export const FILLER = 'FillerOrderNumberImagingServiceRequest';
export const CODE = 'RequestedProcedureCodeSequence.CodeValue';
const STATUS = 'ScheduledProcedureStepStatus';
const [START_DATE, START_TIME] = ['ScheduledProcedureStepStartDate', 'ScheduledProcedureStepStartTime'];
/** Kept with a step whose start is a fallback: its place in `startSources`. It is no attribute. */
const START_RANK = 'startRank';
/** A message that lacks one of these gives the filler's number in its place. */
const NUMBERS = ['AccessionNumber', 'RequestedProcedureID', 'ScheduledProcedureStepID'];

/** HL7 table 0119: what each does, or the status that it sets. SC takes its status from ORC-5. */
// prettier-ignore
const controls: Record<string, string> = {
  XO: 'change', XX: 'change', XR: 'change', SC: '', CA: 'CANCELLED', OC: 'CANCELLED', CR: 'CANCELLED',
  DC: 'DISCONTINUED', OD: 'DISCONTINUED', DR: 'DISCONTINUED', HD: ON_HOLD, OH: ON_HOLD, HR: ON_HOLD,
  RL: 'release', OE: 'release', OR: 'release',
};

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

/** A step's values, without a start that comes from a weaker source than the one that it has. */
function timed(reading: Reading, step: OrderValues, before: OrderValues = {}): OrderValues {
  if (!(START_DATE in step)) return step;
  const { stated, used } = reading.startRanks();
  const values = { ...step };
  if (before[START_DATE] && stated > Number(before[START_RANK] ?? 0))
    for (const key of [START_DATE, START_TIME]) delete values[key];
  else if (used > 0 || before[START_RANK]) values[START_RANK] = String(used);
  return values;
}

function create(reading: Reading, effects: Effects): void {
  const { store, at } = effects;
  const [person, stay] = [reading.demand('Patient'), reading.demand('Visit')];
  const request = {
    ...reading.demand('Request', 'Procedure'),
    ...bodyMeasures(reading.scope, effects.warnings),
  };
  const step = reading.demand('Step');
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

  if (stay.AdmissionID) store.saveVisit(patient, stay);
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
      { patient, visit: store.saveVisit(patient, stay) },
      {
        IssueDateOfImagingServiceRequest: date,
        IssueTimeOfImagingServiceRequest: time,
        StudyStatusID: 'SCHEDULED',
        ...request,
        StudyInstanceUID: request.StudyInstanceUID || createUid(),
      },
    );
  const owners = { request: requestId, receivedAt: at.getTime() };
  effects.newSteps.push(
    store.add('steps', owners, { ...timed(reading, step), [STATUS]: step[STATUS] || 'SCHEDULED' }),
  );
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
  if (second)
    throw new Fault(204, 'Several steps have this order number. Name one in OBR-19 and OBR-20, or IPC.');
  const { id, patient, request } = order!;
  if (values.PatientID) notePatient(store, reading.values('Patient'));
  checkStudyUid(effects, values, patient);
  const [stay, ofRequest, ofStep] = [
    reading.values('Visit'),
    { ...reading.values('Request', 'Procedure'), ...bodyMeasures(reading.scope, effects.warnings) },
    timed(reading, reading.values('Step'), store.valuesOf('steps', id)),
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
  // An earlier order that is quoted with its results.
  if (control === 'PR') return;
  if (control === 'NW') return create(reading, effects);
  if (!Object.hasOwn(controls, control))
    throw new Fault(103, `ORC-1 is "${control.slice(0, 8)}", which is not supported.`);
  const action = controls[control]!;
  const values = reading.values('Patient', 'Visit', 'Request', 'Procedure', 'Step');
  effects.values.push(values);
  const orders = targets(reading, effects, values);
  if (action === 'change') return change(reading, effects, values, orders);
  const mapped = ['SC', 'CA', 'DC'].includes(control) ? values[STATUS] : undefined;
  const status = mapped || (action === 'release' ? 'SCHEDULED' : action);
  if (!status) throw new Fault(103, 'The order status (ORC-5) is missing, or is not in the status lookup.');
  const applies = ({ values: { [STATUS]: now = '' } }: StoredOrder): boolean =>
    action === 'release' ? now === ON_HOLD : status !== ON_HOLD || !FINISHED.includes(now);
  const concerned = orders.filter(applies);
  for (const { id, request } of concerned) {
    effects.store.update('steps', id, { [STATUS]: status });
    effects.store.update('requests', request, { StudyStatusID: (mapped && values.StudyStatusID) || status });
  }
  effects.outcomes.push(
    concerned.length > 0 ? `The order is now ${status.toLowerCase()}.` : 'The order stays as it is.',
  );
}
