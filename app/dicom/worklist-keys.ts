import type { Keyword } from './dictionary';

export const STEP = 'ScheduledProcedureStepSequence';

/** Every key that a worklist query asks for. Those of the first group lie within the step's sequence. */
// prettier-ignore
export const worklistKeys = {
  step: [
    'Modality', 'ScheduledStationAETitle', 'ScheduledStationName', 'ScheduledProcedureStepStartDate',
    'ScheduledProcedureStepStartTime', 'ScheduledPerformingPhysicianName', 'ScheduledProcedureStepStatus',
    'ScheduledProcedureStepID', 'ScheduledProcedureStepEndDate', 'ScheduledProcedureStepEndTime',
    'ScheduledProcedureStepDescription', 'ScheduledProtocolCodeSequence', 'ScheduledProcedureStepLocation',
    'RequestedContrastAgent', 'PreMedication', 'CommentsOnTheScheduledProcedureStep',
  ],
  procedure: [
    'StudyInstanceUID', 'RequestedProcedureID', 'ReferencedStudySequence', 'RequestedProcedureDescription',
    'RequestedProcedureCodeSequence', 'ReasonForTheRequestedProcedure', 'RequestedProcedurePriority',
    'RequestedProcedureLocation', 'RequestedProcedureComments', 'PatientTransportArrangements', 'ConfidentialityCode',
    'ReasonForStudy', 'StudyStatusID', 'StudyPriorityID', 'StudyDate', 'StudyTime', 'StudyArrivalDate',
    'StudyArrivalTime', 'StudyCompletionDate', 'StudyCompletionTime', 'StudyVerifiedDate', 'StudyVerifiedTime',
    'StudyReadDate', 'StudyReadTime',
  ],
  request: [
    'AccessionNumber', 'ReferringPhysicianName', 'RequestingPhysician', 'RequestingService',
    'ImagingServiceRequestComments', 'PlacerOrderNumberImagingServiceRequest', 'FillerOrderNumberImagingServiceRequest',
    'ReasonForTheImagingServiceRequest', 'IssueDateOfImagingServiceRequest', 'IssueTimeOfImagingServiceRequest',
    'OrderEnteredBy', 'OrderEntererLocation', 'OrderCallbackPhoneNumber',
  ],
  visit: [
    'AdmissionID', 'IssuerOfAdmissionID', 'InstitutionName', 'VisitStatusID', 'CurrentPatientLocation',
    'ReferencedPatientSequence', 'ReferringPhysicianAddress', 'AdmittingDiagnosesDescription', 'RouteOfAdmissions',
    'DischargeDiagnosisDescription', 'AdmittingDate', 'AdmittingTime', 'ScheduledAdmissionDate',
    'ScheduledAdmissionTime', 'DischargeDate', 'DischargeTime', 'ScheduledDischargeDate', 'ScheduledDischargeTime',
  ],
  patient: [
    'PatientName', 'PatientID', 'IssuerOfPatientID', 'OtherPatientIDs', 'OtherPatientNames', 'PatientBirthDate',
    'PatientBirthTime', 'PatientSex', 'PatientAddress', 'PatientTelephoneNumbers', 'EthnicGroup',
    'PatientReligiousPreference', 'MedicalAlerts', 'Allergies', 'PregnancyStatus', 'PatientState', 'PatientSize',
    'PatientWeight', 'Occupation', 'PatientComments', 'ConfidentialityConstraintOnPatientDataDescription',
    'SmokingStatus', 'AdditionalPatientHistory', 'LastMenstrualDate', 'SpecialNeeds',
  ],
} as const satisfies Record<string, readonly Keyword[]>;

export const allWorklistKeys: readonly Keyword[] = Object.values(worklistKeys).flat();

export const CODE_PARTS = [
  'CodeValue',
  'CodingSchemeDesignator',
  'CodingSchemeVersion',
  'CodeMeaning',
] as const;
export const REFERENCE_PARTS = ['ReferencedSOPClassUID', 'ReferencedSOPInstanceUID'] as const;

/** The names under which a key's values are in a match: its own, or for a sequence `Sequence.Keyword`. */
export function partsOf(key: string): string[] {
  if (!key.endsWith('Sequence') || !allWorklistKeys.includes(key as Keyword)) return [key];
  return (key.endsWith('CodeSequence') ? CODE_PARTS : REFERENCE_PARTS).map((part) => `${key}.${part}`);
}

export const isOfStep = (key: string): boolean =>
  (worklistKeys.step as readonly string[]).includes(key.split('.')[0]!);
