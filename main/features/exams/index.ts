import type { FetchedReports } from '#app/contract/exams/exams';
import type { Caller } from '#app/contract/users';
import type { Feature } from '../../core/feature';
import type { ExamsCore } from './context';
import { ExamService } from './exam-service';
import { fetchReports } from './fetch-reports';
import { examHandlers } from './handlers';

export interface ExamsFeature extends Feature {
  isOpen(studyUid: string): boolean;
  fetchReports(
    studyUid: string,
    caller: Caller,
    request: Parameters<typeof fetchReports>[4],
  ): Promise<FetchedReports>;
}

/** The station as a modality, and the status and reports of studies. */
export function examsFeature(core: ExamsCore): ExamsFeature {
  const exams = new ExamService(core);
  const { status } = exams;
  return {
    isOpen: (studyUid) => exams.isOpen(studyUid),
    fetchReports: (studyUid, caller, request) => fetchReports(core, status, studyUid, caller, request),
    handlers: examHandlers(core, exams),
    start: () => exams.queueOwedMessages(),
    services: (serving, served, barred) => status.services(serving, served, barred),
    corrected: (studyUids, changes) => exams.corrected(studyUids, changes),
    orderAdded: (order) => status.ordered(order),
    stepPerformed: (order) => status.performed(order),
    close: () => exams.records.close(),
  };
}
