import type { Keyword } from '#app/dicom/dictionary';

/** Retired from PS3.4. The instance UID of a message is the study's UID. */
export const STUDY_MANAGEMENT = '1.2.840.10008.3.1.2.3.1';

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
