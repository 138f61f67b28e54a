import { absolute, withProgress } from '../base/session';
import { likelyPatients, searchPatients } from '../library/inputs/library-patients';
import { mountedMedia } from '../library/inputs/mounted';
import type { Core } from './core';
import type { HandlersOf } from './handlers';

export function sourceHandlers({
  library,
  sources,
  audit,
}: Pick<Core, 'library' | 'sources' | 'audit'>): HandlersOf<'sources'> {
  return {
    'sources.mounted': (_, { signal }) => mountedMedia(signal),
    'sources.open': ({ paths, ...how }, session) =>
      withProgress(session, 'Reading files', (task) => sources.open(session, absolute(paths), task, how)),
    'sources.list': (_, session) => sources.list(session),
    'sources.contents': ({ source, uids }) => sources.files(source).contents(uids),
    'sources.review': ({ source, uids }, session) =>
      withProgress(session, 'Reading files', (task) => sources.files(source).review(uids, task)),
    'sources.patients': ({ text, like }) =>
      text.trim() || !like ? searchPatients(library.catalog, text) : likelyPatients(library.catalog, like),
    'sources.import': async ({ source, uids, reconciliation }, session) => {
      const files = sources.files(source);
      const choice = await withProgress(session, 'Reading files', (task) => files.choose(uids, task));
      const reconciler = reconciliation && files.reconciler(choice, reconciliation, library.catalog);
      const report = await withProgress(session, 'Importing', async (task) => {
        using running = library.beginImport();
        return await files.importInto(running, choice, task, reconciler);
      });
      const detail = reconciler ? 'Imported, with the patient reconciled' : 'Imported';
      audit.record(session.caller, 'added', detail, report.studyUids);
      return report;
    },
    'sources.close': ({ source }) => sources.close(source),
  };
}
