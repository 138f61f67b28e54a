import {
  TypedValues,
  type LibraryPatient,
  type Reconciliation,
  type ReviewedPatient,
} from '#app/contract/importing';
import { typedFault } from '#app/dicom/editable';
import type { Patient } from '#app/view/study-row';

export const fields = {
  PatientName: { label: 'Name', of: 'patientName', hint: 'Family, Given' },
  PatientID: { label: 'ID', of: 'patientId', hint: '' },
  PatientBirthDate: { label: 'Birth date', of: 'birthDate', hint: '' },
  PatientSex: { label: 'Sex', of: 'sex', hint: 'F, M or O' },
} as const satisfies Record<string, { label: string; of: keyof Patient; hint: string }>;
export type Field = keyof typeof fields;

/** Which patient the user wants the objects filed under. */
export interface PatientPlan {
  mode: 'files' | 'directory' | 'library' | 'typed';
  assigned?: LibraryPatient | undefined;
  /** Only the fields that were touched. */
  typed: Partial<Record<Field | 'AccessionNumber', string>>;
}

export const AS_IN_FILES: PatientPlan = { mode: 'files', typed: {} };

export const differ = (patients: readonly ReviewedPatient[]): boolean =>
  patients.some(({ differences }) => differences.length > 0);

function valuesOf({ mode, typed: { AccessionNumber, ...patient } }: PatientPlan): Record<string, string> {
  const values: Record<string, string> = mode === 'typed' ? { ...patient } : {};
  if (values.PatientSex) values.PatientSex = values.PatientSex.trim().toUpperCase();
  return AccessionNumber?.trim() ? { ...values, AccessionNumber } : values;
}

/** By keyword. */
export function faultsOf(plan: PatientPlan): Record<string, string> {
  const values = valuesOf(plan);
  const issues = TypedValues.safeParse(values).error?.issues ?? [];
  const faults = Object.fromEntries(issues.map(({ path, message }) => [String(path[0]), `${message}.`]));
  for (const keyword of ['PatientName', 'PatientBirthDate'] as const) {
    const fault = typedFault(keyword, values[keyword] ?? '');
    if (fault) faults[keyword] = fault;
  }
  return faults;
}

/** Undefined while the plan is incomplete or faulty. */
export function reconciliationOf(plan: PatientPlan): Reconciliation | undefined {
  const values = TypedValues.safeParse(valuesOf(plan)).data;
  if (!values || Object.keys(faultsOf(plan)).length > 0 || (plan.mode === 'library' && !plan.assigned))
    return undefined;
  return {
    prefer: plan.mode === 'directory' ? 'directory' : 'files',
    assignTo: plan.mode === 'library' ? plan.assigned?.studyUid : undefined,
    values,
  };
}
