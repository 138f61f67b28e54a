import type { OrderValues } from '#app/contract/orders/orders';
import type { DataSet } from '#app/dicom/data-set';
import { UNICODE } from '#app/dicom/decode-text';
import { EXPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { encodeDataSet, type Attributes } from '#app/dicom/write-data-set';
import { encodeFile } from '#app/dicom/write-file';
import type { Authorship } from '#app/objects/common-modules';
import { writePdfResult, writeTextResult, type Result } from '#app/objects/result/result';
import { personName } from '#app/objects/sr/write';
import { encodingOf, readDataSet } from '../../dimse/identifier';
import type { StudyRecord } from '../../library/catalog';
import { patientKeywords } from '../../library/description';
import { storeOwn } from '../../library/intake';
import type { Library } from '../../library/library';
import { disagreements } from '../../library/patient-identity';
import { openRepresentative } from '../corrections';
import { codeItems } from './worklist-keys';

export interface Filing {
  kind: 'file';
  from: OrderValues;
  /** The values of its order, or else of its message. */
  request: OrderValues;
  result: Result;
  at: number;
}

// prettier-ignore
const requestKeys = [
  'StudyInstanceUID', 'AccessionNumber', 'PlacerOrderNumberImagingServiceRequest',
  'FillerOrderNumberImagingServiceRequest', 'RequestedProcedureID', 'RequestedProcedureDescription',
];
const studyKeys = ['PatientID', 'IssuerOfPatientID', 'PatientName', 'PatientBirthDate', 'PatientSex'];

const indexedKeys = [
  ...patientKeywords,
  'StudyID',
  'StudyDate',
  'StudyTime',
  'AccessionNumber',
  'ReferringPhysicianName',
  'StudyDescription',
] as const;

const picked = (values: OrderValues, keys: string[]): Attributes =>
  Object.fromEntries(keys.map((key) => [key, values[key] || undefined]));

const requestOf = (values: OrderValues): Attributes => ({
  ...Object.fromEntries(requestKeys.map((key) => [key, { value: values[key] ?? '', copied: true }])),
  ReferencedStudySequence: [],
  RequestedProcedureCodeSequence: codeItems(values, 'RequestedProcedureCodeSequence'),
});

/** Stands in for an image of a study that has yet to arrive, or is in the archive. */
function sourceOf(values: OrderValues, study: StudyRecord | undefined): Promise<DataSet> {
  const attributes: Attributes = {
    ...requestOf(values),
    ...picked(values, studyKeys),
    SpecificCharacterSet: UNICODE,
    ReferringPhysicianName: values.ReferringPhysicianName && personName(values.ReferringPhysicianName),
    StudyID: values.RequestedProcedureID,
    StudyDescription: values.RequestedProcedureDescription,
    StudyDate: values.StudyDate || values.ScheduledProcedureStepStartDate,
    StudyTime: values.StudyDate ? values.StudyTime : values.ScheduledProcedureStepStartTime,
    ...(study && Object.fromEntries(indexedKeys.map((key) => [key, { value: study[key], copied: true }]))),
  };
  return readDataSet(encodeDataSet(attributes, encodingOf(EXPLICIT_LITTLE_ENDIAN)), EXPLICIT_LITTLE_ENDIAN);
}

/** Doing it twice stores one object. Returns a warning, or nothing. */
export async function fileResult(
  library: Library,
  { from, request, result, at }: Filing,
  pdf: Uint8Array | undefined,
  authorship: Omit<Authorship, 'at'>,
): Promise<string> {
  const { studyUid, uid } = result.identity;
  if (library.catalog.instance(uid)) return '';
  const study = library.catalog.study(studyUid);
  if (study && disagreements(study, from).length > 0)
    return "The report was not filed: the study is now another patient's.";
  // A purged study keeps its row, and has no file to copy from.
  const hasFiles = library.catalog.instancesOfStudy(studyUid).length > 0;
  using representative = hasFiles ? await openRepresentative(library, studyUid) : undefined;
  const source = representative?.dataSet ?? (await sourceOf(request, study));
  const numbers = study ? library.catalog.seriesOf(study).map((series) => Number(series.number) || 0) : [];
  const context = {
    authorship: { ...authorship, at: new Date(at) },
    seriesNumber: Math.min(Math.max(899, ...numbers) + 1, 2 ** 31 - 1),
  };
  const attributes = pdf
    ? writePdfResult(source, result, pdf, context)
    : { ...writeTextResult(source, result, context), ReferencedRequestSequence: [requestOf(request)] };
  await storeOwn(library, encodeFile(attributes));
  return '';
}
