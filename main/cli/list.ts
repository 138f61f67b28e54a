import { formatDate, formatPersonName } from '#app/dicom/format';
import { DONE, type ExitStatus, type Invocation } from './invocation';
import { printJson, printTable, tell } from './output';

export interface ListOptions {
  level: 'study' | 'series' | 'instance';
  key?: [string, string][];
}

const patient = { Patient: 'PatientName', ID: 'PatientID', Date: 'StudyDate' };

const columns: Record<ListOptions['level'], Record<string, string>> = {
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
    Path: 'path',
  },
};

const formats: Record<string, (value: string) => string> = {
  PatientName: formatPersonName,
  StudyDate: (value) => formatDate(value),
  ModalitiesInStudy: (value) => value.replaceAll('\\', ', '),
};

export async function list(invocation: Invocation, { level, key = [] }: ListOptions): Promise<ExitStatus> {
  const library = await invocation.library();
  const rows = await library.request('library.list', { level, keys: Object.fromEntries(key) });
  const keywords = Object.values(columns[level]);
  if (invocation.json) printJson(rows);
  else if (rows.length === 0) tell('Nothing matches.');
  else
    printTable(
      Object.keys(columns[level]),
      rows.map((row) => keywords.map((keyword) => (formats[keyword] ?? String)(row[keyword]!))),
    );
  return DONE;
}
