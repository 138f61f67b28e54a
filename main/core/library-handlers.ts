import { Mutex } from 'async-mutex';
import { isoDate } from '#app/dicom/typed-dates';
import { counted } from '#app/base/counted';
import { absolute, withProgress } from '../base/session';
import { eraseEntry, listBin, restore } from '../library/bin';
import { makeDemoFiles } from '../library/demo/demo-thread';
import { listMatches } from '../library/list';
import { listHeld, settle } from '../library/settle';
import { personOf } from './authorship';
import type { Core } from './core';
import type { HandlersOf } from './handlers';

export function libraryHandlers(core: Core): HandlersOf<'library' | 'held' | 'bin'> {
  const { library } = core;
  /** Settling, restoring and erasing span many changes, and must not work on the same files at once. */
  const maintenance = new Mutex();
  return {
    'library.list': ({ level, keys, text }) => {
      const rows = listMatches(library.catalog, level, keys, text);
      for (const row of rows) if (row.path) row.path = library.store.absolute(row.path);
      return rows;
    },
    'library.import': ({ paths }, session) =>
      withProgress(session, 'Importing', async (task) => {
        using running = library.beginImport();
        await running.addPaths(absolute(paths), task);
        const report = running.finish();
        core.audit.record(session.caller, 'added', 'Imported', report.studyUids);
        return report;
      }),
    'library.demo': (_, session) =>
      withProgress(session, 'Making the demo patient', async () => {
        const files = await makeDemoFiles();
        using running = library.beginImport();
        for (const file of files) await running.add('Demo patient', [file]);
        return running.finish();
      }),
    'library.check': ({ repair }, session) =>
      maintenance.runExclusive(() =>
        withProgress(session, 'Checking the library', (task) => library.check(repair, task)),
      ),

    'held.list': () => listHeld(library.catalog, (study) => library.toRow(study)),
    'held.settle': async ({ id, action }, session) => {
      const group = listHeld(library.catalog, (study) => library.toRow(study)).find((one) => one.id === id);
      const report = await maintenance.runExclusive(() =>
        withProgress(session, 'Settling held objects', () =>
          settle(library, id, action, personOf(core, session.caller)),
        ),
      );
      const kind = action === 'delete' ? 'deleted' : 'changed';
      // Deleted objects join no study, so the report names none.
      const uids = report.studyUids.length === 0 && group ? [group.arrived.studyUid] : report.studyUids;
      const whose = group ? ` of patient ID ${group.arrived.patientId}` : '';
      core.audit.record(session.caller, kind, `Settled held objects${whose}: ${action}`, uids);
      return report;
    },

    'bin.list': () => listBin(library),
    'bin.restore': async ({ id }, session) => {
      const report = await maintenance.runExclusive(() =>
        withProgress(session, 'Restoring', () => restore(library, id)),
      );
      core.audit.record(session.caller, 'added', 'Restored from the bin', report.studyUids);
      return report;
    },
    'bin.erase': async ({ id }, session) => {
      const { count, date, patientId } = await maintenance.runExclusive(() => eraseEntry(library, id));
      const what = `${counted(count, 'object')}${date && ` of ${isoDate(date)}`}, patient ID ${patientId}`;
      core.audit.record(session.caller, 'deleted', `Erased from the bin: ${what}`);
    },
  };
}
