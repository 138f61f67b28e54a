import type { OrderValues } from '#app/contract/orders';
import type { Attributes } from '#app/dicom/write-data-set';
import { codeSequence } from '#app/objects/sr/code';
import type { Keyword } from '#app/dicom/dictionary';

export const STEP = 'ScheduledProcedureStepSequence';

/** What a worklist item holds within ScheduledProcedureStepSequence. */
// prettier-ignore
export const stepKeys: readonly Keyword[] = [
  'Modality', 'ScheduledStationAETitle', 'ScheduledStationName', 'ScheduledProcedureStepStartDate',
  'ScheduledProcedureStepStartTime', 'ScheduledPerformingPhysicianName', 'ScheduledProcedureStepStatus',
  'ScheduledProcedureStepID', 'ScheduledProcedureStepEndDate', 'ScheduledProcedureStepEndTime',
  'ScheduledProcedureStepDescription', 'ScheduledProtocolCodeSequence', 'ScheduledProcedureStepLocation',
  'RequestedContrastAgent', 'PreMedication', 'CommentsOnTheScheduledProcedureStep',
];

/** What it holds at its top level. */
// prettier-ignore
export const topKeys: readonly Keyword[] = [
  'StudyInstanceUID', 'RequestedProcedureID', 'ReferencedStudySequence', 'RequestedProcedureDescription',
  'RequestedProcedureCodeSequence', 'ReasonForTheRequestedProcedure', 'RequestedProcedurePriority',
  'RequestedProcedureLocation', 'RequestedProcedureComments', 'PatientTransportArrangements', 'ConfidentialityCode',
  'ReasonForStudy', 'StudyStatusID', 'StudyPriorityID', 'StudyDate', 'StudyTime', 'StudyArrivalDate',
  'StudyArrivalTime', 'StudyCompletionDate', 'StudyCompletionTime', 'StudyVerifiedDate', 'StudyVerifiedTime',
  'StudyReadDate', 'StudyReadTime',

  'AccessionNumber', 'ReferringPhysicianName', 'RequestingPhysician', 'RequestingService',
  'ImagingServiceRequestComments', 'PlacerOrderNumberImagingServiceRequest', 'FillerOrderNumberImagingServiceRequest',
  'ReasonForTheImagingServiceRequest', 'IssueDateOfImagingServiceRequest', 'IssueTimeOfImagingServiceRequest',
  'OrderEnteredBy', 'OrderEntererLocation', 'OrderCallbackPhoneNumber',

  'AdmissionID', 'IssuerOfAdmissionID', 'InstitutionName', 'VisitStatusID', 'CurrentPatientLocation',
  'ReferencedPatientSequence', 'ReferringPhysicianAddress', 'AdmittingDiagnosesDescription', 'RouteOfAdmissions',
  'DischargeDiagnosisDescription', 'AdmittingDate', 'AdmittingTime', 'ScheduledAdmissionDate',
  'ScheduledAdmissionTime', 'DischargeDate', 'DischargeTime', 'ScheduledDischargeDate', 'ScheduledDischargeTime',

  'PatientName', 'PatientID', 'IssuerOfPatientID', 'OtherPatientIDs', 'OtherPatientNames', 'PatientBirthDate',
  'PatientBirthTime', 'PatientSex', 'PatientAddress', 'PatientTelephoneNumbers', 'EthnicGroup',
  'PatientReligiousPreference', 'MedicalAlerts', 'Allergies', 'PregnancyStatus', 'PatientState', 'PatientSize',
  'PatientWeight', 'Occupation', 'PatientComments', 'ConfidentialityConstraintOnPatientDataDescription',
  'SmokingStatus', 'AdditionalPatientHistory', 'LastMenstrualDate', 'SpecialNeeds',
];

const code: Keyword[] = ['CodeValue', 'CodingSchemeDesignator', 'CodeMeaning'];
const reference: Keyword[] = ['ReferencedSOPClassUID', 'ReferencedSOPInstanceUID'];

/** What the items of each sequence hold. */
export const members: { [K in Keyword]?: readonly Keyword[] } = {
  [STEP]: stepKeys,
  ScheduledProtocolCodeSequence: code,
  RequestedProcedureCodeSequence: code,
  ReferencedStudySequence: reference,
  ReferencedPatientSequence: reference,
};

/** The keyword itself, or for a sequence each `A.B` within it. */
export const leavesOf = (keyword: Keyword): string[] =>
  members[keyword]?.flatMap(leavesOf).map((key) => `${keyword}.${key}`) ?? [keyword];

/** The name of a key among an order's values, which hold the step's attributes beside the others. */
export const flatKey = (key: string): string =>
  key.startsWith(`${STEP}.`) ? key.slice(STEP.length + 1) : key;

/** The items of one of an order's code sequences. */
export function codeItems(values: OrderValues, sequence: string): Attributes[] {
  const [value = '', scheme = '', meaning = ''] = code.map((key: string) => values[`${sequence}.${key}`]);
  return value ? codeSequence({ value, scheme, meaning }) : [];
}
