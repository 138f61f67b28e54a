import { dotted } from '#app/base/bidi';
import { formatAge, formatDate, formatPersonName, localDateTime } from '#app/dicom/format';
import type { Match } from '#app/dicom/match';

export const nameIn = ({ PatientName = '' }: Match): string => formatPersonName(PatientName) || 'No name';

export function factsIn({ PatientID, PatientBirthDate: born, PatientSex, AccessionNumber }: Match): string {
  const age = born && formatAge(born, localDateTime(new Date()).date);
  return dotted([
    `ID ${PatientID}`,
    born && `born ${formatDate(born)}`,
    age,
    PatientSex,
    AccessionNumber && `accession ${AccessionNumber}`,
  ]);
}

export const procedureIn = (values: Match): string =>
  values.ScheduledProcedureStepDescription ||
  values.RequestedProcedureDescription ||
  values.StudyDescription ||
  '';

/** What the worklist says that bears on the patient's safety. */
export function alertsIn(values: Match): string[] {
  const pregnancy = { 2: 'Possibly pregnant', 3: 'Pregnant' }[values.PregnancyStatus ?? ''];
  const labels = {
    Allergies: 'Allergies',
    MedicalAlerts: 'Alerts',
    SpecialNeeds: 'Needs',
    PatientState: 'State',
    PreMedication: 'Premedication',
    RequestedContrastAgent: 'Contrast',
  };
  const stated = Object.entries(labels).flatMap(([key, label]) =>
    values[key] ? `${label}: ${values[key].replaceAll('\\', ', ')}` : [],
  );
  return pregnancy ? [pregnancy, ...stated] : stated;
}
