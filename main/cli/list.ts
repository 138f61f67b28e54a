import type { QueryLevel } from '#app/contract/nodes';
import { formatDate, formatPersonName } from '#app/dicom/format';
import type { Match } from '#app/dicom/match';
import { DONE, type ExitStatus, type Invocation } from './invocation';
import { printJson, printTable, tell } from './output';

export interface ListOptions {
  level: 'study' | 'series' | 'instance';
  key?: [string, string][];
}

const patient = { Patient: 'PatientName', ID: 'PatientID', Date: 'StudyDate' };

const columns: Record<QueryLevel, Record<string, string>> = {
  patient: { Patient: 'PatientName', ID: 'PatientID', Born: 'PatientBirthDate', Sex: 'PatientSex' },
  study: {
    ...patient,
    Modalities: 'ModalitiesInStudy',
    Objects: 'NumberOfStudyRelatedInstances',
    Description: 'StudyDescription',
    'Study UID': 'StudyInstanceUID',
  },
  series: {
    ...patient,
    Series: 'SeriesNumber',
    Modality: 'Modality',
    Objects: 'NumberOfSeriesRelatedInstances',
    Description: 'SeriesDescription',
    'Series UID': 'SeriesInstanceUID',
  },
  instance: {
    ...patient,
    Series: 'SeriesNumber',
    Instance: 'InstanceNumber',
    'Instance UID': 'SOPInstanceUID',
  },
};

const formats: Record<string, (value: string) => string> = {
  PatientName: formatPersonName,
  PatientBirthDate: (value) => formatDate(value),
  StudyDate: (value) => formatDate(value),
  ModalitiesInStudy: (value) => value.replaceAll('\\', ', '),
};

export const columnKeywords = (level: QueryLevel): string[] => Object.values(columns[level]);

/** Each of `keys` that has no value only asks for its attribute, and so gets a column. */
export function printMatches(
  { json }: Invocation,
  level: QueryLevel,
  rows: Match[],
  keys: [string, string][],
): void {
  if (json) return printJson(rows);
  if (rows.length === 0) return tell('Nothing matches.');
  const asked = keys.filter(([key, value]) => !value && !columnKeywords(level).includes(key));
  const shown = {
    ...columns[level],
    ...Object.fromEntries(asked.map(([key]) => [key, key])),
    ...(rows[0]!.path && { Path: 'path' }),
  };
  printTable(
    Object.keys(shown),
    rows.map((row) =>
      Object.values(shown).map((keyword) => (formats[keyword] ?? String)(row[keyword] ?? '')),
    ),
  );
}

export async function list(
  invocation: Invocation,
  words: string[],
  { level, key = [] }: ListOptions,
): Promise<ExitStatus> {
  const library = await invocation.library();
  printMatches(
    invocation,
    level,
    await library.request('library.list', { level, keys: Object.fromEntries(key), text: words.join(' ') }),
    key,
  );
  return DONE;
}
