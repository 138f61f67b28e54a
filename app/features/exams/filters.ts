import type { ExamSettings } from '../../contract/exams/settings';
import { localDateTime } from '../../dicom/format';
import type { Match } from '../../dicom/match';
import { patternFor } from '../../dicom/typed-pattern';

export const dateFilters = {
  today: 'Today',
  around: 'Yesterday to tomorrow',
  week: 'The next 7 days',
  any: 'Any date',
};
const spans = { around: [-1, 1], week: [0, 6] } as const;

function datesFor(filter: ExamSettings['date'], now: Date): string {
  const day = (offset: number): string =>
    localDateTime(new Date(now.getFullYear(), now.getMonth(), now.getDate() + offset)).date;
  return filter === 'any' ? '' : filter === 'today' ? day(0) : spans[filter].map(day).join('-');
}

/** The keys on which the user may search, besides the three filters. */
export const searchKeys = {
  PatientName: 'Patient name',
  PatientID: 'Patient ID',
  AccessionNumber: 'Accession number',
  PatientBirthDate: 'Birth date',
  PatientSex: 'Sex',
  AdmissionID: 'Admission ID',
  RequestedProcedureID: 'Procedure ID',
  RequestedProcedureDescription: 'Procedure description',
  ScheduledProcedureStepID: 'Step ID',
  ScheduledProcedureStepDescription: 'Step description',
  ScheduledProcedureStepStatus: 'Step status',
  ScheduledProcedureStepStartDate: 'Start date',
  ScheduledProcedureStepStartTime: 'Start time',
  ScheduledStationName: 'Station name',
  ScheduledPerformingPhysicianName: 'Performing physician',
  ReferringPhysicianName: 'Referring physician',
  StudyInstanceUID: 'Study UID',
  'ReferencedStudySequence.ReferencedSOPInstanceUID': 'Referenced study UID',
};
export type SearchKey = keyof typeof searchKeys;

export interface Filters extends Pick<ExamSettings, 'date' | 'modality' | 'stationTitle'> {
  key: SearchKey;
  text: string;
}

export function keysFor({ date, modality, stationTitle, key, text }: Filters, now: Date): Match {
  const keys = {
    ScheduledProcedureStepStartDate: datesFor(date, now),
    Modality: modality.trim().toUpperCase(),
    ScheduledStationAETitle: stationTitle.trim(),
    ...(text.trim() && { [key]: patternFor(key, text.trim()) }),
  };
  return Object.fromEntries(Object.entries(keys).filter(([, value]) => value));
}
