import { RequestError } from '#app/base/errors';
import { OWN_ORDERS } from '#app/contract/exams/settings';
import { fetchReports } from '../../exams/fetch-reports';
import { getStudy } from '../../services/study-management/request';
import { findTypedWorklist } from '../../services/worklist/typed-request';
import type { Engine } from '../engine';
import type { HandlersOf } from './all';

export function examHandlers(engine: Engine): HandlersOf<'exams' | 'reports' | 'studyStatus'> {
  const { exams, orders, pacs } = engine;
  return {
    'exams.worklist': ({ source, keys }, { signal }) =>
      source === OWN_ORDERS
        ? {
            matches: orders
              .search(keys, {
                finished: engine.library.settings().orders.finishedSteps === 'listed',
                typed: true,
              })
              .map(({ values }) => values),
            incomplete: '',
          }
        : findTypedWorklist(pacs.nodes.peer(source), keys, signal),
    'exams.list': () => exams.list(),
    'exams.doubts': (admission) => exams.doubts(admission),
    'exams.start': (admission, { caller }) => exams.start(admission, caller),
    'exams.close': ({ exam, state, reason }, { caller }) => exams.close(exam, state, reason, caller),
    'exams.acquire': ({ exam, ...acquisition }, { caller }) => exams.acquire(exam, acquisition, caller),
    'exams.subtract': ({ exam, live, mask, shift }, { caller }) =>
      exams.subtract(exam, [live, mask], shift, caller),

    'reports.fetch': ({ studyUid, node, keys }, { caller, signal }) =>
      fetchReports(engine, studyUid, caller, { node, keys, signal }),

    'studyStatus.get': async ({ studyUid, node }, { signal }) => {
      const values = node
        ? await getStudy(pacs.nodes.peer(node), studyUid, signal)
        : exams.status.valuesOf(studyUid);
      if (!values) throw new RequestError('not-found', 'This station does not know the study.');
      return values;
    },
    'studyStatus.tell': ({ studyUid, event }, { caller }) => {
      if (!exams.status.valuesOf(studyUid))
        throw new RequestError('not-found', 'This station does not know the study.');
      exams.status.happened(event, studyUid);
      engine.audit.record(caller, 'changed', `Set the status to ${event}`, [studyUid]);
      engine.studyChanged(studyUid);
    },
  };
}
