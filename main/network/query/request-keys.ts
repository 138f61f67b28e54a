import type { Node, QueryLevel } from '#app/contract/nodes';
import { models, type Model } from './models';

/** Asked for by every query of the level. */
// prettier-ignore
export const usualKeys: Record<QueryLevel, readonly string[]> = {
  patient: ['PatientID', 'PatientName', 'PatientBirthDate', 'PatientSex'],
  study: [
    'StudyInstanceUID', 'StudyID', 'StudyDate', 'StudyTime', 'AccessionNumber', 'ModalitiesInStudy',
    'ReferringPhysicianName', 'StudyDescription', 'NumberOfStudyRelatedSeries', 'NumberOfStudyRelatedInstances',
  ],
  series: [
    'SeriesInstanceUID', 'SeriesNumber', 'Modality', 'SeriesDate', 'SeriesTime', 'SeriesDescription',
    'NumberOfSeriesRelatedInstances',
  ],
  instance: ['SOPInstanceUID', 'SOPClassUID', 'InstanceNumber', 'Rows', 'Columns', 'NumberOfFrames'],
};

/** A response may hold these unasked, and a request should not. */
export const volunteeredKeys = ['RetrieveAETitle', 'InstanceAvailability'];

const otherKeys: Partial<Record<QueryLevel, RegExp>> = {
  patient:
    /^(IssuerOfPatientID|OtherPatient.*|PatientBirthTime|PatientComments|EthnicGroup|NumberOfPatientRelated.*)$/,
  study:
    /^(Patient(Age|Size|Weight)|SOPClassesInStudy|ProcedureCodeSequence|NameOfPhysiciansReadingStudy|InstitutionName)$/,
  series: /^(ProtocolName|BodyPartExamined|StationName|PerformedProcedureStep.*|RequestAttributesSequence)$/,
};

/** The level whose query carries a key: its own if that is among `levels`, the top for a patient's, or else the last. */
export function levelOfKey(key: string, levels: readonly QueryLevel[]): QueryLevel {
  const name = key.split('.')[0]!;
  const holds = (level: QueryLevel): boolean =>
    usualKeys[level].includes(name) || !!otherKeys[level]?.test(name);
  return holds('patient') ? levels[0]! : (levels.find(holds) ?? levels.at(-1)!);
}

/** The models that may serve a level, best first. */
export function modelsFor({ model }: Node, level: QueryLevel): Model[] {
  const allowed = model === 'auto' ? Object.values(models) : [models[model]];
  return allowed.filter(({ levels }) => levels.includes(level));
}
