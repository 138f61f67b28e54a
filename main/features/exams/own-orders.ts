import { discontinuationReasons } from '#app/contract/exams/entries';
import type { Exam, ExamImage } from '#app/contract/exams/exams';
import type { ExamsCore } from './context';

/** Enters an exam among the performed steps, as another modality's would be, which sets its order's status. It can be repeated. */
export function reportToOrders(core: ExamsCore, exam: Exam, images: readonly ExamImage[]): void {
  const { id, values, state, start, end, stepId, reason } = exam;
  const pick = (...keys: string[]): Record<string, string> =>
    Object.fromEntries(keys.map((key) => [key, values[key] ?? '']));
  const sender = core.station.aeTitle();
  const step = {
    ...pick('PatientName', 'PatientID', 'IssuerOfPatientID', 'PatientBirthDate', 'PatientSex', 'Modality'),
    PerformedProcedureStepID: stepId,
    PerformedStationAETitle: sender,
    PerformedProcedureStepStatus: state,
    PerformedProcedureStepStartDate: start.date,
    PerformedProcedureStepStartTime: start.time,
    PerformedProcedureStepEndDate: end?.date ?? '',
    PerformedProcedureStepEndTime: end?.time ?? '',
  };
  const summary = {
    seriesCount: String(new Set(images.map(({ seriesUid }) => seriesUid)).size),
    imageCount: String(images.length),
    reason: reason ? discontinuationReasons[reason] : '',
    reasonCode: reason ?? '',
  };
  const scheduled = [pick('StudyInstanceUID', 'AccessionNumber', 'ScheduledProcedureStepID')];
  core.orders().recordStep({ uid: id, sender, values: step, summary, scheduled });
}
