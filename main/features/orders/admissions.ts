import type { OrderValues } from '#app/contract/orders/orders';
import { keywordsOf, valueFault, type EditableKeyword } from '#app/dicom/editable';
import { isStranger } from '../../library/patient-identity';
import type { Effects } from './effects';
import { bodyMeasures } from './hl7/body-measures';
import { Fault } from './hl7/fault';
import type { Reading } from './hl7/mapping';
import { idTypeOf, isRecordNumber, recordNumber } from './hl7/repetitions';
import { UNFINISHED, type OrderStore, type StoredPatient } from './order-store';
import { writable } from './study-edits';

/** `update` may change who a patient is, `person` is of no visit, and a `merge` has a prior ID in MRG. */
type Kind = 'visit' | 'person' | 'update' | 'merge';

export const adtEvents: Record<string, [Kind, outcome: string]> = {
  A01: ['visit', 'Admitted the patient.'],
  A02: ['visit', 'Transferred the patient.'],
  A03: ['visit', 'Discharged the patient.'],
  A04: ['visit', 'Registered the patient.'],
  A05: ['visit', 'Pre-admitted the patient.'],
  A06: ['visit', 'The patient is now an inpatient.'],
  A07: ['visit', 'The patient is now an outpatient.'],
  A08: ['update', 'Updated the patient.'],
  A11: ['visit', 'Cancelled the admission.'],
  A12: ['visit', 'Cancelled the transfer.'],
  A13: ['visit', 'Cancelled the discharge.'],
  A18: ['merge', 'Merged the patients.'],
  A28: ['person', 'Added the patient.'],
  A31: ['update', 'Updated the patient.'],
  A34: ['merge', 'Merged the patients.'],
  A38: ['visit', 'Cancelled the pre-admission.'],
  A40: ['merge', 'Merged the patients.'],
  A47: ['merge', "Changed the patient's ID."],
};

/** Kept with a visit so that a transfer can be undone. It is no attribute, so no query returns it. */
const PRIOR_LOCATION = 'priorLocation';

const identities = (patient?: StoredPatient): OrderValues[] =>
  patient ? [patient.values, ...patient.formerly] : [];

/** What a correction would refuse must be refused while the sender can still hear of it. */
function checkValues(values: OrderValues, keywords: EditableKeyword[]): void {
  const fault = keywords.map((keyword) => valueFault(keyword, values[keyword] ?? '')).find(Boolean);
  if (fault) throw new Fault(102, fault);
}

/** The patient of any message but an update or a merge, which alone may turn one person into another. */
export function notePatient(store: OrderStore, values: OrderValues): number {
  checkValues(values, ['PatientBirthDate']);
  const known = store.patient(values);
  if (known && isStranger(known.values, values))
    throw new Fault(
      205,
      'The patient ID is known with another name, and the birth date differs or is missing. Send an A08 if it is the same person.',
    );
  return known?.mergedInto ?? store.savePatient(values);
}

/** A change of some other number of the patient's must not merge whoever has it as a record number. */
function checkPriorIdType({ scope, feed }: Reading): void {
  if (feed.mappings.PriorPatientID) return;
  const [prior, present] = (
    [
      ['MRG', 1],
      ['PID', 3],
    ] as const
  ).map(([name, field]) => {
    const segment = scope.find((one) => one.name === name)!;
    const [id] = recordNumber(segment, segment.repetitions(field), feed.patientIssuer);
    return idTypeOf(segment, id, feed.patientIssuer);
  });
  if (!isRecordNumber(prior!) && prior !== present)
    throw new Fault(204, `MRG-1 is a number of type ${prior}, and not the patient ID.`);
}

function merge(
  event: string,
  reading: Reading,
  { store, libraryUpdates }: Effects,
  values: OrderValues,
): void {
  const {
    PriorPatientID: PatientID = '',
    PriorIssuerOfPatientID: given,
    PriorPatientName,
  } = reading.demand('Merge');
  checkPriorIdType(reading);
  const bare = store.patient({ PatientID }) !== undefined;
  const issuer = given || reading.feed.patientIssuer || (bare ? '' : values.IssuerOfPatientID!);
  const from = { PatientID, IssuerOfPatientID: issuer };
  if (PatientID === values.PatientID && issuer === values.IssuerOfPatientID)
    throw new Fault(205, 'MRG-1 and PID-3 name the same patient.');
  const [prior, before] = [store.patient(from), store.patient(values)];
  if (prior?.mergedInto && prior.mergedInto !== before?.id)
    throw new Fault(205, 'The patient of MRG-1 has already been merged into another.');
  if (before?.mergedInto && before.mergedInto !== prior?.id)
    throw new Fault(204, 'The patient of PID-3 has been merged into another.');
  if (event === 'A47' && before && isStranger(before.values, values))
    throw new Fault(205, "The new ID in PID-3 is already another patient's.");

  const into = store.savePatient(values);
  const stated: OrderValues[] = PriorPatientName ? [{ PatientName: PriorPatientName }] : [];
  store.merge(prior?.id ?? store.savePatient({ ...from, ...stated[0] }), into);
  const survivor = store.patient(values)!.values;
  // Allergies and the like that only the merged record holds must stay on the worklist.
  store.savePatient({ ...prior?.values, ...survivor });
  libraryUpdates.push(
    {
      update: { kind: 'correct', event: 'A40', from: values, known: [values, ...identities(before)], values },
    },
    {
      update: {
        kind: 'correct',
        event: 'A40',
        from,
        known: [values, ...stated, ...identities(prior)],
        values: writable(survivor),
      },
    },
  );
}

function changeVisit(store: OrderStore, event: string, id: number, given: OrderValues): void {
  const [visit, last] = [{ ...given }, store.valuesOf('visits', id)];
  if (['A02', 'A06', 'A07'].includes(event) && visit.CurrentPatientLocation !== last.CurrentPatientLocation)
    visit[PRIOR_LOCATION] = last.CurrentPatientLocation ?? '';
  if (event === 'A12') visit.CurrentPatientLocation ??= last[PRIOR_LOCATION] ?? '';
  if (event === 'A11') Object.assign(visit, { AdmittingDate: '', AdmittingTime: '' });
  if (event === 'A13') Object.assign(visit, { DischargeDate: '', DischargeTime: '' });
  if (event === 'A38')
    Object.assign(visit, {
      AdmittingDate: '',
      AdmittingTime: '',
      ScheduledAdmissionDate: '',
      ScheduledAdmissionTime: '',
    });
  store.update('visits', id, visit);
}

export function applyAdt(event: string, reading: Reading, effects: Effects): void {
  const { store } = effects;
  const [kind, outcome] = adtEvents[event]!;
  const values = reading.demand('Patient');
  const visit = kind === 'visit' ? reading.demand('Visit') : reading.values('Visit');
  const measures = bodyMeasures(reading.scope, effects.warnings);
  effects.values.push({ ...values, ...visit, ...measures });
  effects.outcomes.push(outcome);
  if (kind === 'merge' || kind === 'update') checkValues(values, keywordsOf('patient'));
  if (kind === 'merge') return merge(event, reading, effects, values);

  if (kind === 'update') {
    const before = store.patient(values);
    if (before?.mergedInto)
      throw new Fault(204, 'The patient has been merged into another. Update that one.');
    effects.libraryUpdates.push({
      update: { kind: 'correct', event, from: values, known: [values, ...identities(before)], values },
    });
  }
  const patient = kind === 'update' ? store.savePatient(values) : notePatient(store, values);
  // A weight holds for this visit and the orders that wait, and not for those of years to come.
  if (Object.keys(measures).length > 0)
    for (const { request } of store.orders(`requests.patient = ? AND ${UNFINISHED}`, patient))
      store.update('requests', request, measures);
  if (!visit.AdmissionID) {
    for (const id of kind === 'visit' ? store.unnumberedVisits(patient) : [])
      changeVisit(store, event, id, visit);
    return;
  }
  const id =
    store.visit(patient, visit.AdmissionID) ?? store.saveVisit(patient, { AdmissionID: visit.AdmissionID });
  // A change of class may come with a new visit number, and the orders go on under that.
  const prior = ['A06', 'A07'].includes(event)
    ? store.visit(patient, reading.values('Merge').PriorAdmissionID)
    : undefined;
  if (prior !== undefined && prior !== id) {
    store.update('visits', id, { ...store.valuesOf('visits', prior), ...store.valuesOf('visits', id) });
    store.db.run('UPDATE requests SET visit = ? WHERE patient = ? AND visit = ?', id, patient, prior);
  }
  changeVisit(store, event, id, { ...visit, ...measures });
}
