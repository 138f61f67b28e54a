import type { QueryLevel } from '#app/contract/nodes';
import type { Match } from '#app/dicom/match';
import { withIsoDates } from '#app/dicom/search-words';
import { storageClasses } from '#app/dicom/sop-classes';
import { dateRange } from './date-range';
import type { Search } from './store';

export interface Filter {
  label: string;
  level: Exclude<QueryLevel, 'patient'>;
  /** `words` are sought anywhere in the value. A date is one day or a range, and a time a range, as in a query. Otherwise it is the whole value. */
  kind: 'words' | 'whole' | 'date' | 'time' | Record<string, string>;
}

const at = (level: Filter['level'], table: Record<string, [string, Filter['kind']]>): [string, Filter][] =>
  Object.entries(table).map(([key, [label, kind]]) => [key, { label, level, kind }]);

/** The attributes that a search can be narrowed by. */
export const filters = new Map([
  ...at('study', {
    StudyDate: ['Study date', 'date'],
    StudyTime: ['Study time', 'time'],
    StudyDescription: ['Description', 'words'],
    PatientName: ['Patient name', 'words'],
    PatientID: ['Patient ID', 'whole'],
    IssuerOfPatientID: ['Issuer of the ID', 'whole'],
    PatientBirthDate: ['Birth date', 'date'],
    PatientSex: ['Sex', { F: 'Female', M: 'Male', O: 'Other' }],
    PatientAge: ['Stated age, as 054Y', 'whole'],
    AccessionNumber: ['Accession number', 'whole'],
    ReferringPhysicianName: ['Referring physician', 'words'],
    InstitutionName: ['Institution', 'words'],
    StationName: ['Station', 'words'],
    StudyID: ['Study ID', 'whole'],
    StudyInstanceUID: ['Study UID', 'whole'],
  }),
  ...at('series', {
    SeriesDescription: ['Series description', 'words'],
    Modality: ['Series modality', 'whole'],
    BodyPartExamined: ['Body part', 'words'],
    ProtocolName: ['Protocol', 'words'],
    SeriesNumber: ['Series number', 'whole'],
    SeriesDate: ['Series date', 'date'],
    SeriesTime: ['Series time', 'time'],
    PerformedProcedureStepStartDate: ['Step date', 'date'],
    PerformedProcedureStepStartTime: ['Step time', 'time'],
    'RequestAttributesSequence.RequestedProcedureID': ['Procedure ID', 'whole'],
    'RequestAttributesSequence.ScheduledProcedureStepID': ['Step ID', 'whole'],
    SeriesInstanceUID: ['Series UID', 'whole'],
  }),
  ...at('instance', {
    SOPClassUID: ['Kind of object', Object.fromEntries(storageClasses.map(({ uid, name }) => [uid, name]))],
    InstanceNumber: ['Image number', 'whole'],
    ContentDate: ['Content date', 'date'],
    ContentTime: ['Content time', 'time'],
    'ConceptNameCodeSequence.CodeMeaning': ['Words of a document’s title', 'words'],
    'ReferencedRequestSequence.AccessionNumber': ['A report’s accession number', 'whole'],
    Rows: ['Rows', 'whole'],
    Columns: ['Columns', 'whole'],
    NumberOfFrames: ['Frames', 'whole'],
    SOPInstanceUID: ['Object UID', 'whole'],
  }),
]);

/** The filters that have a value, as query keys. */
export function keysOf({ keys = {} }: Pick<Search, 'keys'>): Match {
  return Object.fromEntries(
    Object.entries(keys).flatMap(([key, typed]) => {
      const [kind, text] = [filters.get(key)?.kind, typed.trim()];
      if (!kind || text === '') return [];
      const isPlain = kind === 'words' && !/[*?]/.test(text);
      return [[key, isPlain ? `*${text.split(/[\s,\\]+/).join('*')}*` : text]];
    }),
  );
}

/** What a search asks of the library and of nodes. A range of study dates takes the place of the date chip. */
export function wantedBy(
  search: Search,
  now: Date,
): { text: string; modalities: string[]; from?: string; to?: string; keys?: Match } {
  const { StudyDate, ...keys } = keysOf(search);
  const [from, to = from] = StudyDate?.split('-') ?? [];
  return {
    text: withIsoDates(search.text, navigator.language),
    modalities: search.modalities,
    ...(StudyDate ? { from: from || undefined, to: to || undefined } : dateRange(search.date, now)),
    ...(Object.keys(keys).length > 0 && { keys }),
  };
}
