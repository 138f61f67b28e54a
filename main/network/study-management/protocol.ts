import type { Keyword } from '#app/dicom/dictionary';
import type { Match } from '#app/dicom/match';

/** Retired from PS3.4. The instance UID of a message is the study's UID. */
export const STUDY_MANAGEMENT = '1.2.840.10008.3.1.2.3.1';
/** Older systems negotiate this in its place. Its other class, for study components, is not supported. */
export const STUDY_MANAGEMENT_META = '1.2.840.10008.3.1.2.5.5';
export const studyManagementClasses = [STUDY_MANAGEMENT, STUDY_MANAGEMENT_META];
export const PATIENT_MANAGEMENT = '1.2.840.10008.3.1.2.1.1';
export const VISIT_MANAGEMENT = '1.2.840.10008.3.1.2.2.1';

/** What only events tell of a study. */
// prettier-ignore
export const milestoneKeys: readonly Keyword[] = [
  'StudyStatusID', 'StudyPriorityID', 'ReasonForStudy', 'ScheduledStudyStartDate', 'ScheduledStudyStartTime',
  'StudyArrivalDate', 'StudyArrivalTime', 'StudyDate', 'StudyTime', 'StudyCompletionDate', 'StudyCompletionTime',
  'StudyVerifiedDate', 'StudyVerifiedTime', 'StudyReadDate', 'StudyReadTime',
];

/** What N-GET and every event carry. */
export const studyKeys: readonly Keyword[] = [
  'StudyInstanceUID',
  'StudyID',
  'AccessionNumber',
  ...milestoneKeys,
];

/** The study's patient and visit, which they carry too. */
export const referenceSequences = ['ReferencedPatientSequence', 'ReferencedVisitSequence'] as const;
export const referenceKeys = referenceSequences.flatMap((sequence) => [
  `${sequence}.ReferencedSOPClassUID`,
  `${sequence}.ReferencedSOPInstanceUID`,
]);

/** A study's values as a message has them. A reference that is not known is an empty sequence. */
export function toMessage(values: Match, keywords: readonly Keyword[]): Match {
  return Object.fromEntries(
    keywords.flatMap((keyword) => {
      const within = referenceKeys.filter((key) => key.startsWith(`${keyword}.`) && values[key]);
      return within.length > 0
        ? within.map((key) => [key, values[key]!])
        : [[keyword, values[keyword] ?? '']];
    }),
  );
}
