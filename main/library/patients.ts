import type { PatientField } from '#app/contract/settings';
import { nameGroups, valuesConflict } from '#app/dicom/matching';
import type { Patient } from '#app/view/study-row';
import { patientKeywords, type PatientValues } from './description';

const fieldNames: Record<PatientField, string> = {
  PatientName: 'name',
  PatientID: 'ID',
  PatientBirthDate: 'birth date',
  PatientSex: 'sex',
};

export function conflictingFields(
  a: PatientValues,
  b: PatientValues,
  fields: readonly PatientField[],
): PatientField[] {
  return fields.filter((field) => valuesConflict(field, a[field], b[field]));
}

/** `name and birth date` */
export function listFields(fields: readonly PatientField[]): string {
  return fields
    .map((field) => fieldNames[field])
    .join(', ')
    .replace(/, ([^,]*)$/, ' and $1');
}

export function patientValuesOf(values: PatientValues): PatientValues {
  return Object.fromEntries(patientKeywords.map((keyword) => [keyword, values[keyword]])) as PatientValues;
}

export function toPatient(values: PatientValues): Patient {
  return {
    patientName: values.PatientName,
    patientId: values.PatientID,
    issuer: values.IssuerOfPatientID,
    birthDate: values.PatientBirthDate,
    sex: values.PatientSex,
  };
}

/** Priors agree on ID, issuer, name and birth date. An empty ID matches nothing. */
export function comparePatients(a: PatientValues, b: PatientValues): 'same' | 'possible' | 'other' {
  if (!a.PatientID || !b.PatientID) return 'other';
  const named = (patient: PatientValues): boolean => nameGroups(patient.PatientName).some(Boolean);
  const sameId = a.PatientID === b.PatientID;
  const sameName = named(a) === named(b) && !valuesConflict('PatientName', a.PatientName, b.PatientName);
  const sameBirth = a.PatientBirthDate === b.PatientBirthDate;
  if (sameId && sameName && sameBirth && a.IssuerOfPatientID === b.IssuerOfPatientID) return 'same';
  return sameId || (sameName && named(a) && sameBirth && a.PatientBirthDate !== '') ? 'possible' : 'other';
}
