import type { OrderValues } from '#app/contract/orders';
import { Fault } from '../services/hl7/fault';
import type { Reading } from '../services/hl7/mapping';
import type { Effects } from './effects';
import { isStranger } from './identity';
import type { OrderStore, StoredPatient } from './order-store';

export const adtEvents: Record<string, string> = {
  A01: 'Admitted the patient.',
  A02: 'Transferred the patient.',
  A03: 'Discharged the patient.',
  A04: 'Registered the patient.',
  A05: 'Pre-admitted the patient.',
  A08: 'Updated the patient.',
  A11: 'Cancelled the admission.',
  A12: 'Cancelled the transfer.',
  A13: 'Cancelled the discharge.',
  A40: 'Merged the patients.',
};

/** Kept with a visit so that a transfer can be undone. It is no attribute, so no query returns it. */
const PRIOR_LOCATION = 'priorLocation';

const identities = (patient?: StoredPatient): OrderValues[] =>
  patient ? [patient.values, ...patient.formerly] : [];

/** The patient of any message but an update or a merge, which alone may turn one person into another. */
export function notePatient(store: OrderStore, values: OrderValues): number {
  const known = store.patient(values);
  if (known && isStranger(known.values, values))
    throw new Fault(
      205,
      'The patient ID is known with another name, and the birth date differs or is missing. Send an A08 if it is the same person.',
    );
  return known?.mergedInto ?? store.savePatient(values);
}

function merge(reading: Reading, { store, chores }: Effects, values: OrderValues): void {
  const {
    PriorPatientID: PatientID = '',
    PriorIssuerOfPatientID: given,
    PriorPatientName,
  } = reading.demand('Merge');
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

  const into = store.savePatient(values);
  const stated: OrderValues[] = PriorPatientName ? [{ PatientName: PriorPatientName }] : [];
  store.merge(prior?.id ?? store.savePatient({ ...from, ...stated[0] }), into);
  const survivor = store.patient(values)!.values;
  // Allergies and the like that only the merged record holds must stay on the worklist.
  store.savePatient({ ...prior?.values, ...survivor });
  chores.push(
    {
      chore: { kind: 'correct', event: 'A40', from: values, known: [values, ...identities(before)], values },
    },
    {
      chore: {
        kind: 'correct',
        event: 'A40',
        from,
        known: [values, ...stated, ...identities(prior)],
        values: survivor,
      },
    },
  );
}

export function applyAdt(event: string, reading: Reading, effects: Effects): void {
  const { store } = effects;
  const values = reading.demand('Patient');
  const ofPatient = event === 'A08' || event === 'A40';
  const visit = ofPatient ? reading.values('Visit') : reading.demand('Visit');
  effects.values.push({ ...values, ...visit });
  effects.outcomes.push(adtEvents[event]!);
  if (event === 'A40') return merge(reading, effects, values);

  if (event === 'A08') {
    const before = store.patient(values);
    if (before?.mergedInto)
      throw new Fault(204, 'The patient has been merged into another. Update that one.');
    effects.chores.push({
      chore: { kind: 'correct', event, from: values, known: [values, ...identities(before)], values },
    });
  }
  const patient = ofPatient ? store.savePatient(values) : notePatient(store, values);
  if (ofPatient && !visit.AdmissionID) return;
  const id = store.visit(patient, visit.AdmissionID);
  const last = id === undefined ? {} : store.valuesOf('visits', id);
  if (event === 'A02' && visit.CurrentPatientLocation !== last.CurrentPatientLocation)
    visit[PRIOR_LOCATION] = last.CurrentPatientLocation ?? '';
  if (event === 'A12') visit.CurrentPatientLocation ??= last[PRIOR_LOCATION] ?? '';
  if (event === 'A11') Object.assign(visit, { AdmittingDate: '', AdmittingTime: '' });
  if (event === 'A13') Object.assign(visit, { DischargeDate: '', DischargeTime: '' });
  store.saveVisit(patient, visit);
}
