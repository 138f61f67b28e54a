import { readingsOf } from '../../corrections/character-set';
import { holdersNote } from '../../corrections/holders';
import { planCorrection, showPlan } from '../../corrections/plan';
import { needStudy, studyValues } from '../../corrections/studies';
import type { Engine } from '../engine';
import { withProgress } from '../session';
import type { HandlersOf } from './all';

export function correctionHandlers(engine: Engine): HandlersOf<'corrections'> {
  const { library, corrector } = engine;
  return {
    'corrections.values': ({ studyUid }) => studyValues(library, needStudy(library.catalog, studyUid)),
    'corrections.plan': async ({ changes }) => {
      const plan = showPlan(library, await planCorrection(library, changes, ''));
      const uids = plan.studies.map(({ uid }) => uid);
      return {
        ...plan,
        notes: [
          ...plan.notes,
          ...holdersNote(
            library,
            uids.flatMap((uid) => engine.pacs.jobs.ofStudy(uid)),
            uids,
          ),
        ],
      };
    },
    'corrections.apply': (order, session) =>
      withProgress(session, 'Correcting', (task) => corrector.correct(order, session.caller, task)),
    'corrections.readings': async ({ source, uid }) => {
      await engine.sources.load(source, [uid]);
      const { catalog } = engine.sources.get(source);
      const objects = catalog.instancesOfStudy(needStudy(catalog, uid).StudyInstanceUID);
      for (const [first] of Map.groupBy(objects, ({ seriesUid }) => seriesUid).values()) {
        const readings = await readingsOf(engine.sources.pathOf(source, first!.uid));
        if (readings.some(({ isPresent }) => !isPresent)) return readings;
      }
      return [];
    },
    'corrections.characterSet': ({ studyUid, characterSet }, session) =>
      withProgress(session, 'Correcting', (task) =>
        corrector.nameCharacterSet(studyUid, characterSet, session.caller, task),
      ),
    'corrections.reject': ({ uids, rejection, why }, session) => {
      for (const uid of uids) needStudy(library.catalog, uid);
      return corrector.reject(uids, rejection, session.caller, why);
    },
    'corrections.proposals': () => corrector.proposals(),
    'corrections.settle': ({ id, accept, seal }, session) =>
      withProgress(session, 'Correcting', () => corrector.settle(id, accept, session.caller, seal)),
  };
}
