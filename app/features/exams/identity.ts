import type { Exam } from '../../contract/exams/exams';
import { DEFAULT_CHARACTER_SET, isKnownCharacterSet } from '../../dicom/decode-text';
import type { Keyword } from '../../dicom/dictionary';
import type { Match } from '../../dicom/match';
import { MPPS_CLASS } from '../../dicom/sop-classes';
import { CODE_PARTS, REFERENCE_PARTS } from '../../dicom/worklist-keys';
import type { Attributes } from '../../dicom/write-data-set';

/** Type 2: a worklist's values are carried over as they are, and the rest are empty. */
export const always = (values: Match, ...keywords: Keyword[]): Attributes =>
  Object.fromEntries(keywords.map((keyword) => [keyword, { value: values[keyword] ?? '', copied: true }]));

export const ifKnown = (values: Match, ...keywords: Keyword[]): Attributes =>
  always(values, ...keywords.filter((keyword) => values[keyword]));

/** The whole items of a sequence of codes or references, from a match's flattened values. */
export function itemsOf(values: Match, sequence: Keyword): Attributes[] {
  const parts = sequence.endsWith('CodeSequence') ? [...CODE_PARTS] : [...REFERENCE_PARTS];
  const columns = parts.map((part) => (values[`${sequence}.${part}`] ?? '').split('\\'));
  return columns[0]!
    .map((_, i): Match => Object.fromEntries(parts.map((part, n) => [part, columns[n]![i] ?? ''])))
    .filter((item) => parts.every((part) => item[part] || part === 'CodingSchemeVersion'))
    .map(({ CodeValue = '', ...item }) =>
      ifKnown(
        { ...item, [CodeValue.length > 16 ? 'LongCodeValue' : 'CodeValue']: CodeValue },
        'LongCodeValue',
        ...parts,
      ),
    );
}

export const characterSetOf = ({ SpecificCharacterSet: stated }: Match): string =>
  stated && stated !== 'ISO_IR 6' && isKnownCharacterSet(stated) ? stated : DEFAULT_CHARACTER_SET;

export const descriptionOf = ({ values }: Exam): string =>
  values.ScheduledProcedureStepDescription || values.StudyDescription || '';

/** PS3.4 table F.7.2-1 demands one for each series. */
export const protocolOf = (exam: Exam, stated: string): string =>
  stated || descriptionOf(exam) || 'Unspecified';

const some = (items: Attributes[]): Attributes[] | undefined => (items.length > 0 ? items : undefined);

/** The patient, study and request of every object that an exam makes. */
export function identityOf(exam: Exam): Attributes {
  const { values, start } = exam;
  const otherIds = (values.OtherPatientIDs ?? '').split('\\').filter(Boolean);
  const protocols = some(itemsOf(values, 'ScheduledProtocolCodeSequence'));
  // prettier-ignore
  const request = ifKnown(
    values, 'RequestedProcedureID', 'RequestedProcedureDescription', 'ScheduledProcedureStepID',
    'ScheduledProcedureStepDescription',
    // No module of an image has these two, but the reports that are written on it take them from here.
    'PlacerOrderNumberImagingServiceRequest', 'FillerOrderNumberImagingServiceRequest',
  );
  return {
    SpecificCharacterSet: characterSetOf(values),
    // prettier-ignore
    ...always(
      values, 'PatientName', 'PatientID', 'PatientBirthDate', 'PatientSex', 'StudyInstanceUID', 'StudyID', 'StudyDate',
      'StudyTime', 'AccessionNumber', 'ReferringPhysicianName',
    ),
    // prettier-ignore
    ...ifKnown(
      values, 'IssuerOfPatientID', 'OtherPatientNames', 'EthnicGroup', 'PatientComments', 'PatientSize', 'PatientWeight',
      'Occupation', 'AdditionalPatientHistory', 'AdmittingDiagnosesDescription', 'StudyDescription', 'AdmissionID',
      'InstitutionName', 'RequestingService',
    ),
    OtherPatientIDsSequence: some(
      otherIds.map((PatientID) => ({ ...always({ PatientID }, 'PatientID'), TypeOfPatientID: 'TEXT' })),
    ),
    ReferencedPatientSequence: some(itemsOf(values, 'ReferencedPatientSequence')),
    ReferencedStudySequence: some(itemsOf(values, 'ReferencedStudySequence')),
    ProcedureCodeSequence: some(itemsOf(values, 'RequestedProcedureCodeSequence')),
    RequestAttributesSequence: exam.source
      ? [
          {
            ...request,
            RequestedProcedureCodeSequence: some(itemsOf(values, 'RequestedProcedureCodeSequence')),
            ScheduledProtocolCodeSequence: protocols,
          },
        ]
      : undefined,
    PerformedProcedureStepID: exam.stepId,
    PerformedProcedureStepStartDate: start.date,
    PerformedProcedureStepStartTime: start.time,
    ...ifKnown(
      { PerformedProcedureStepDescription: descriptionOf(exam) },
      'PerformedProcedureStepDescription',
    ),
    PerformedProtocolCodeSequence: protocols,
    ReferencedPerformedProcedureStepSequence: [
      { ReferencedSOPClassUID: MPPS_CLASS, ReferencedSOPInstanceUID: exam.id },
    ],
  };
}
