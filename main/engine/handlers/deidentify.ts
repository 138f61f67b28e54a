import { survey, preview } from '../../deidentify/preview';
import { copyDeidentified } from '../../deidentify/selection';
import { deidentifierFor } from '../../deidentify/station';
import { gather, rowsUnder } from '../../jobs/selection';
import { underProfile } from '../../users/audit-trail';
import type { Engine } from '../engine';
import { absolute, withProgress } from '../session';
import type { HandlersOf } from './all';

export function deidentifyHandlers(engine: Engine): HandlersOf<'deidentify'> {
  const { library, sources } = engine;
  return {
    'deidentify.survey': async ({ source, uids }, session) => {
      await withProgress(session, 'Reading files', (task) => sources.load(source, uids, task));
      const { catalog } = sources.get(source);
      const instances = new Set(
        uids.flatMap((uid) => rowsUnder(catalog, uid).map((row) => row.SOPInstanceUID)),
      );
      return survey(
        [...instances].map((uid) => ({ uid, path: sources.pathOf(source, uid) })),
        session.signal,
      );
    },
    'deidentify.preview': ({ source, uid, deidentification, profile }) =>
      preview(sources.pathOf(source, uid), deidentifierFor(library, deidentification, { profile })),
    'deidentify.copy': ({ selection, deidentification }, session) =>
      withProgress(session, 'De-identifying', async (task) => {
        const deidentifier = deidentifierFor(library, deidentification);
        if ('paths' in selection) absolute(selection.paths);
        const gathered = await gather(engine, selection, task);
        const detail = `Copied into the library${underProfile(deidentification)}`;
        engine.audit.record(session.caller, 'exported', detail, gathered.studyUids);
        return copyDeidentified(library, gathered, deidentifier, task);
      }),
  };
}
