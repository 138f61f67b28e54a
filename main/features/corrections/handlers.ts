import { withProgress } from '../../base/session';
import type { HandlersOf } from '../../core/handlers';
import { firstUndeclared } from '../../library/character-set';
import { readingsOf } from './character-set';
import type { CorrectionsCore } from './context';
import type { Corrector } from './corrector';
import { holdersNote } from './holders';
import { planCorrection, showPlan } from './plan';
import { needStudy, studyValues } from './studies';

export function correctionHandlers(core: CorrectionsCore, corrector: Corrector): HandlersOf<'corrections'> {
  const { library } = core;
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
            uids.flatMap((uid) => core.jobs.ofStudy(uid)),
            uids,
          ),
        ],
      };
    },
    'corrections.apply': (order, session) =>
      withProgress(session, 'Correcting', (task) => corrector.correct(order, session.caller, task)),
    'corrections.readings': async ({ source, uid }) => {
      await core.sources.load(source, [uid]);
      const { catalog } = core.sources.get(source);
      const objects = catalog.instancesOfStudy(needStudy(catalog, uid).StudyInstanceUID);
      const paths = [...Map.groupBy(objects, ({ seriesUid }) => seriesUid).values()].map(([first]) =>
        core.sources.pathOf(source, first!.uid),
      );
      const undeclared = await firstUndeclared(paths);
      for (const path of undeclared ? [undeclared] : paths) {
        const readings = await readingsOf(path);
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
