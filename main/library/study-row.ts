import { LIBRARY } from '#app/contract/studies';
import { Priority, ReadingStatus } from '#app/view/reading-status';
import { UNMARKED, type StudyRow } from '#app/view/study-row';
import type { StudyRecord } from './catalog';
import { toPatient } from './patients';
import { ownKey } from './study-owner';

/** A study as the worklist shows it, without the marks that only the library keeps. */
export function toStudyRow(source: string, study: StudyRecord): StudyRow {
  return {
    source,
    uid: study.StudyInstanceUID,
    ...toPatient(study),
    date: study.StudyDate,
    time: study.StudyTime,
    age: study.PatientAge,
    description: study.StudyDescription,
    accessionNumber: study.AccessionNumber,
    referringPhysician: study.ReferringPhysicianName,
    institution: study.InstitutionName,
    modalities: study.ModalitiesInStudy.split('\\').filter(Boolean),
    seriesCount: study.NumberOfStudyRelatedSeries,
    instanceCount: study.NumberOfStudyRelatedInstances,
    receivedAt: study.receivedAt,
    synthetic: study.synthetic === 1,
    ...(study.textInDoubt === 1 && { textInDoubt: true }),
    ...UNMARKED,
    status: ReadingStatus.options[study.reportRank ?? 0]!,
    priority: Priority.options[study.statedPriority ?? 0]!,
    ...(source !== LIBRARY && { draftKey: ownKey(study.StudyInstanceUID, toPatient(study)) }),
  };
}
