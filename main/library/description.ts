import { createHash } from 'node:crypto';
import { PLACEHOLDER } from '#app/contract/studies';
import { markOf, type Mark } from '#app/objects/identifying';
import { isTextInDoubt } from '#app/dicom/character-sets';
import type { DataSet } from '#app/dicom/data-set';
import { standardVr, tagOf, type Keyword } from '#app/dicom/dictionary';
import { normalizeDate } from '#app/dicom/format';
import { IMPLEMENTATION_CLASS_UID } from '#app/dicom/identity';
import type { DicomFile } from '#app/dicom/parse-file';
import { findStorageClass } from '#app/dicom/sop-classes';
import { createUid } from '#app/dicom/uid';
import { lacksPixels } from '#app/imaging/layout';
import { placeFrames, type FramePlacement } from '#app/imaging/placement';
import { readStagedReport, type StagedReport } from '#app/objects/report/stage';
import { priorityNamedBy, type Priority } from '#app/view/reading-status';
import { videoCodecOf } from '#app/objects/video/video';
import { isIndexedSequence, packItems } from './sequences';

export const patientKeywords = [
  'PatientName',
  'PatientID',
  'IssuerOfPatientID',
  'PatientBirthDate',
  'PatientSex',
] as const satisfies Keyword[];

/** The attributes that the index keeps, each in a column of that name. */
// prettier-ignore
export const indexedKeywords = {
  study: [
    ...patientKeywords, 'PatientAge', 'StudyInstanceUID', 'StudyID', 'StudyDate', 'StudyTime', 'AccessionNumber',
    'ReferringPhysicianName', 'StudyDescription', 'InstitutionName', 'StationName',
  ],
  series: [
    'SeriesInstanceUID', 'SeriesNumber', 'Modality', 'SeriesDate', 'SeriesTime', 'SeriesDescription', 'ProtocolName',
    'BodyPartExamined', 'StationName', 'PerformedProcedureStepStartDate', 'PerformedProcedureStepStartTime',
    'RequestAttributesSequence',
  ],
  instance: [
    'SOPInstanceUID', 'SOPClassUID', 'InstanceNumber', 'ContentDate', 'ContentTime', 'ObservationDateTime', 'Rows',
    'Columns', 'BitsAllocated', 'NumberOfFrames', 'TransferSyntaxUID', 'ConceptNameCodeSequence',
    'ReferencedRequestSequence',
  ],
} as const satisfies Record<string, Keyword[]>;

export type Level = keyof typeof indexedKeywords;
export type Values<L extends Level> = Record<(typeof indexedKeywords)[L][number], string>;
export type PatientValues = Record<(typeof patientKeywords)[number], string>;

/** What the index keeps of one object. */
export interface Description {
  study: Values<'study'>;
  series: Values<'series'>;
  instance: Values<'instance'>;
  frames: FramePlacement[];
  synthetic: boolean;
  /** Of a de-identified copy that may still identify. */
  mark?: Mark | undefined;
  /** A report, state or derived image that a Viewbox made. */
  isAnnotation?: boolean;
  /** An image that ends before its pixels. */
  isCutOff?: boolean;
  textInDoubt?: boolean;
  report?: StagedReport | undefined;
  priority?: Priority | undefined;
}

/** Far past any VR's limit. The file keeps the whole value. */
const MAX_INDEXED_BYTES = 1024;

/** A UID that is the same whenever its parts are, so that related objects agree on it with no record kept. */
export function derivedUid(...parts: string[]): string {
  const bytes = createHash('sha256').update(JSON.stringify(parts)).digest().subarray(0, 16);
  // A version 8 UUID (RFC 9562).
  bytes[6] = (bytes[6]! & 0x0f) | 0x80;
  bytes[8] = (bytes[8]! & 0x3f) | 0x80;
  return `2.25.${BigInt(`0x${bytes.toString('hex')}`).toString()}`;
}

export function shortValue(dataSet: DataSet, keyword: Keyword): string {
  const element = dataSet.element(keyword);
  if (!element) return '';
  if (element.length > 1024 * MAX_INDEXED_BYTES) return '(too long)';
  const text = dataSet.string(keyword).slice(0, MAX_INDEXED_BYTES).replaceAll('\0', ' ').toWellFormed();
  const vr = standardVr(tagOf(keyword));
  if (vr === 'UI') return text.slice(0, 200);
  if (vr === 'TM') return text.replaceAll(':', '');
  return vr === 'DA' ? normalizeDate(text) || text : text;
}

function valuesOf<L extends Level>(dataSet: DataSet, level: L): Values<L> {
  return Object.fromEntries(
    indexedKeywords[level].map((keyword) => [
      keyword,
      isIndexedSequence(keyword) ? packItems(dataSet, keyword, shortValue) : shortValue(dataSet, keyword),
    ]),
  ) as Values<L>;
}

export function isNonPatient(sopClassUid: string): boolean {
  return findStorageClass(sopClassUid)?.kind === 'non-patient';
}

const priorityIn = (dataSet: DataSet): Priority | undefined =>
  priorityNamedBy(
    ...[dataSet, ...dataSet.items('RequestAttributesSequence').slice(0, 8)].map((one) =>
      shortValue(one, 'RequestedProcedurePriority'),
    ),
    shortValue(dataSet, 'ReportingPriority'),
    shortValue(dataSet, 'StudyPriorityID'),
  );

export function describe({ dataSet, meta, transferSyntaxUid }: DicomFile): Description {
  const [study, series, instance] = [
    valuesOf(dataSet, 'study'),
    valuesOf(dataSet, 'series'),
    valuesOf(dataSet, 'instance'),
  ];
  instance.TransferSyntaxUID = transferSyntaxUid;
  instance.SOPClassUID ||= (meta && shortValue(meta, 'MediaStorageSOPClassUID')) ?? '';
  instance.SOPInstanceUID ||=
    (meta && shortValue(meta, 'MediaStorageSOPInstanceUID')) || PLACEHOLDER + createUid();
  if (!study.StudyInstanceUID && isNonPatient(instance.SOPClassUID)) {
    study.StudyDescription = 'Objects that belong to no patient';
    series.SeriesDescription = findStorageClass(instance.SOPClassUID)!.name;
  }
  const { PatientName, PatientID, PatientBirthDate, StudyDate, StudyID, StudyDescription } = study;
  study.StudyInstanceUID ||=
    PLACEHOLDER + derivedUid(PatientName, PatientID, PatientBirthDate, StudyDate, StudyID, StudyDescription);
  series.SeriesInstanceUID ||=
    PLACEHOLDER +
    derivedUid(study.StudyInstanceUID, series.SeriesNumber, series.Modality, instance.SOPClassUID);
  const isAnnotation =
    shortValue(dataSet, 'InstanceCreatorUID') === IMPLEMENTATION_CLASS_UID &&
    !shortValue(dataSet, 'ImageType').startsWith('ORIGINAL');
  // These say where it was read, not where the study was done.
  if (isAnnotation) study.InstitutionName = study.StationName = '';
  const frames = placeFrames(dataSet);
  if (frames[0] && videoCodecOf(transferSyntaxUid)) frames[0].video = true;
  return {
    study,
    series,
    instance,
    frames,
    synthetic: shortValue(dataSet, 'SyntheticData') === 'YES',
    mark: markOf(dataSet),
    isAnnotation,
    isCutOff: lacksPixels(dataSet),
    textInDoubt: isTextInDoubt(dataSet, [...Object.values(study), ...Object.values(series)]),
    report: readStagedReport(dataSet),
    // What is made here copies the priority, and would keep it after the images' was corrected.
    priority: isAnnotation ? undefined : priorityIn(dataSet),
  };
}
