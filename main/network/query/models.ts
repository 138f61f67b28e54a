import type { QueryLevel } from '#app/contract/nodes';
import type { Keyword } from '#app/dicom/dictionary';

export interface Model {
  name: string;
  find: string;
  move: string;
  get: string;
  /** From the top down. */
  levels: readonly QueryLevel[];
}

const model = (name: string, number: number, levels: QueryLevel[]): Model => {
  const root = `1.2.840.10008.5.1.4.1.2.${number}`;
  return { name, find: `${root}.1`, move: `${root}.2`, get: `${root}.3`, levels };
};

/** PS3.4 C.6 */
export const models = {
  study: model('study root', 2, ['study', 'series', 'instance']),
  patient: model('patient root', 1, ['patient', 'study', 'series', 'instance']),
  'patient-study': model('patient/study only', 3, ['patient', 'study']),
} as const;

export const levelNames = {
  patient: 'PATIENT',
  study: 'STUDY',
  series: 'SERIES',
  instance: 'IMAGE',
} as const satisfies Record<QueryLevel, string>;

export const uniqueKeys = {
  patient: 'PatientID',
  study: 'StudyInstanceUID',
  series: 'SeriesInstanceUID',
  instance: 'SOPInstanceUID',
} as const satisfies Record<QueryLevel, Keyword>;
