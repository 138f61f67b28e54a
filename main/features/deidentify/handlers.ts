import { absolute, withProgress } from '../../base/session';
import { underProfile } from '../../core/access/audit-trail';
import type { Core } from '../../core/core';
import type { HandlersOf } from '../../core/handlers';
import { gather } from '../../jobs/selection';
import { rowsUnder } from '../../library/rows-under';
import { survey, preview } from './preview';
import { copyDeidentified } from './selection';
import { deidentifierFor } from './station';

/** What this feature may use of the core. */
export type DeidentifyCore = Pick<Core, 'library' | 'sources' | 'audit' | 'viewings'>;

export function deidentifyHandlers(core: DeidentifyCore): HandlersOf<'deidentify'> {
  const { library, sources } = core;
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
    'deidentify.preview': ({ source, uid, deidentification, profile }, { caller }) => {
      const path = sources.pathOf(source, uid);
      core.viewings.previewed(caller, 'Before de-identifying', sources.studyUidOf(source, uid) ?? '');
      return preview(path, deidentifierFor(library, deidentification, { profile }));
    },
    'deidentify.copy': ({ selection, deidentification }, session) =>
      withProgress(session, 'De-identifying', async (task) => {
        const deidentifier = deidentifierFor(library, deidentification);
        if ('paths' in selection) absolute(selection.paths);
        const gathered = await gather(core, selection, task);
        const detail = `Copied into the library${underProfile(deidentification)}`;
        core.audit.record(session.caller, 'exported', detail, gathered.studyUids);
        return copyDeidentified(library, gathered, deidentifier, task);
      }),
  };
}
