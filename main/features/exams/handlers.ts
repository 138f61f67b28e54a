import { RequestError } from '#app/base/errors';
import { OWN_ORDERS } from '#app/contract/exams/settings';
import type { HandlersOf } from '../../core/handlers';
import { getStudy } from '../../network/study-management/request';
import { findTypedWorklist } from '../../network/worklist/typed-request';
import type { ExamsCore } from './context';
import type { ExamService } from './exam-service';
import { fetchReports } from './fetch-reports';

export function examHandlers(
  core: ExamsCore,
  exams: ExamService,
): HandlersOf<'exams' | 'reports' | 'studyStatus'> {
  const { nodes } = core;
  return {
    'exams.worklist': ({ source, keys }, { signal }) =>
      source === OWN_ORDERS
        ? { matches: core.orders().search(keys, { typed: true, asServed: true }), incomplete: '' }
        : findTypedWorklist(nodes.peer(source), keys, signal),
    'exams.list': () => exams.list(),
    'exams.doubts': (admission) => exams.doubts(admission),
    'exams.start': (admission, { caller }) => exams.start(admission, caller),
    'exams.close': ({ exam, state, reason }, { caller }) => exams.close(exam, state, reason, caller),
    'exams.acquire': ({ exam, ...acquisition }, { caller }) => exams.acquire(exam, acquisition, caller),
    'exams.subtract': ({ exam, live, mask, shift }, { caller }) =>
      exams.subtract(exam, [live, mask], shift, caller),

    'reports.fetch': ({ studyUid, node, keys }, { caller, signal }) =>
      fetchReports(core, exams.status, studyUid, caller, { node, keys, signal }),

    'studyStatus.get': async ({ studyUid, node }, { signal }) => {
      const values = node
        ? await getStudy(nodes.peer(node), studyUid, signal)
        : exams.status.valuesOf(studyUid);
      if (!values) throw new RequestError('not-found', 'This station does not know the study.');
      return values;
    },
    'studyStatus.tell': ({ studyUid, event }, { caller }) => {
      if (!exams.status.valuesOf(studyUid))
        throw new RequestError('not-found', 'This station does not know the study.');
      exams.status.happened(event, studyUid);
      core.audit.record(caller, 'changed', `Set the status to ${event}`, [studyUid]);
      core.studyChanged(studyUid);
    },
  };
}
