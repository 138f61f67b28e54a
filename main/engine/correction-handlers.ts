import { planCorrection, showPlan } from '../corrections/plan';
import { needStudy, studyValues } from '../corrections/studies';
import { personOf } from './authorship';
import type { Engine } from './engine';
import type { Handlers } from './handlers';
import { audit, withProgress } from './session';

export function correctionHandlers(
  engine: Engine,
): Pick<Handlers, Extract<keyof Handlers, `corrections.${string}`>> {
  const { library, corrector } = engine;
  return {
    'corrections.values': ({ studyUid }) => studyValues(library, needStudy(library.catalog, studyUid)),
    'corrections.plan': async ({ changes }) => showPlan(library, await planCorrection(library, changes, '')),
    'corrections.apply': (order, session) =>
      withProgress(session, 'Correcting', (task) =>
        corrector.correct({ ...order, reason: 'CORRECT', who: personOf(engine, session) }, task),
      ),
    'corrections.reject': async ({ uids, rejection, why }, session) => {
      for (const uid of uids) needStudy(library.catalog, uid);
      const jobs = await corrector.reject(uids, rejection, personOf(engine, session), why);
      audit(engine.root, session, 'delete', { studyUids: uids, ...rejection, why: why || undefined });
      return jobs;
    },
    'corrections.proposals': () => corrector.proposals(),
    'corrections.settle': ({ id, accept, seal }, session) =>
      withProgress(session, 'Correcting', () =>
        corrector.settle(id, accept, personOf(engine, session), seal),
      ),
  };
}
