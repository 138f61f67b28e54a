import type { CheckedInput, RequestName, RequestOutput } from '#app/contract/requests';
import { LIBRARY, type StudyDetail, type StudyRef } from '#app/contract/studies';
import { readObjectBytes } from '../files/object-bytes';
import { deleteStudies, eraseEntry, listBin, restore } from '../library/bin';
import { historyOf } from '../library/history';
import { storeOwn } from '../library/intake';
import { listMatches } from '../library/list';
import { Queue } from '../library/queue';
import { countStudies, listModalities, relatedStudies, searchStudies } from '../library/search';
import { listHeld, settle } from '../library/settle';
import { authorshipOf, personOf } from './authorship';
import { correctionHandlers } from './correction-handlers';
import { deidentifyHandlers } from './deidentify-handlers';
import type { Engine } from './engine';
import { exportHandlers } from './export-handlers';
import { filmHandlers } from './film-handlers';
import { objectsMade, pacsHandlers } from './pacs-handlers';
import { readingHandlers } from './reading-handlers';
import { absolute, audit, withProgress, type Session } from './session';

export type Handlers = {
  [N in RequestName]: (
    input: CheckedInput<N>,
    session: Session,
  ) => RequestOutput<N> | Promise<RequestOutput<N>>;
};

export function createHandlers(engine: Engine): Handlers {
  const { library, sources, station, pictures } = engine;
  /** Settling, restoring and erasing span many changes, and must not work on the same files at once. */
  const chores = new Queue();

  const studyDetail = async (study: StudyRef, session: Session): Promise<StudyDetail | null> =>
    (await withProgress(session, 'Reading files', (task) => sources.detail(study, task))) ?? null;
  return {
    ...pacsHandlers(engine),
    ...deidentifyHandlers(engine),
    ...correctionHandlers(engine),
    ...filmHandlers(engine),
    ...exportHandlers(engine),
    ...readingHandlers(engine),

    'station.status': () => engine.status(),
    'station.listen': async (wish, session) => {
      const status = await station.listen(session, wish);
      engine.pacs.jobs.keepRunning(session.signal);
      return status;
    },
    'notices.list': () => library.state.notices(),
    'notices.clear': () => library.state.clearNotices(),

    'settings.get': () => library.settings(),
    'settings.set': async ({ values }) => {
      const settings = await library.settingsStore.set(values);
      await engine.settingsChanged();
      return settings;
    },

    'studies.search': (query) => {
      const source = sources.get(query.source);
      return searchStudies(sources.searchable(query.source), query).map((study) => source.toRow(study));
    },
    'studies.count': (filter) => countStudies(sources.searchable(filter.source), filter),
    'studies.modalities': ({ source }) => listModalities(sources.searchable(source)),
    'studies.get': studyDetail,
    'studies.getJson': async (study, session) => JSON.stringify(await studyDetail(study, session)),
    'studies.related': async ({ source: id, uid }) => {
      if (id !== LIBRARY) await sources.files(id).loadPriors(uid);
      const study = sources.get(id).catalog.study(uid);
      if (!study) return [];
      const found = [...new Set([id, LIBRARY])]
        .map((one) => sources.get(one))
        .flatMap((source) =>
          relatedStudies(source.catalog, study).map((related) => ({ ...related, source })),
        );
      return found
        .filter(
          (one, i) =>
            found.findIndex((other) => other.study.StudyInstanceUID === one.study.StudyInstanceUID) === i,
        )
        .sort((a, b) => a.study.id - b.study.id)
        .map(({ source, study: other, match }) => ({ study: source.toRow(other), match }));
    },
    'studies.local': ({ uids }) =>
      uids.flatMap((uid) => library.catalog.study(uid) ?? []).map((study) => library.toRow(study)),
    'studies.commitments': ({ uid }) => library.state.commitments.ofStudy(uid),
    'studies.history': async ({ source, uid }) => {
      await sources.load(source, [uid]);
      return historyOf(
        sources
          .get(source)
          .catalog.instancesOfStudy(uid)
          .map((instance) => sources.pathOf(source, instance.uid)),
      );
    },
    'studies.mark': ({ uids, clearFault, ...marks }) => {
      library.state.mark(uids, marks);
      if (clearFault) library.state.clearFaults(uids);
      for (const uid of uids) engine.studyChanged(uid);
    },
    'studies.delete': async ({ uids, why }, session) => {
      const binIds = await deleteStudies(library, uids);
      audit(engine.root, session, 'delete', { studyUids: uids, why: why || undefined });
      return { binIds };
    },

    'frames.get': async ({ source, uid, frame }) => pictures.frame(await sources.fetch(source, uid), frame),
    'frames.thumbnail': async ({ source, uid, frame, size, bare }) =>
      pictures.thumbnail(await sources.fetch(source, uid), frame, size, bare),

    'objects.read': async ({ source, uid, pixels }) =>
      readObjectBytes(await sources.fetch(source, uid), pixels),
    'objects.authorship': (_, session) => authorshipOf(engine, personOf(engine, session)),
    'objects.store': async ({ files }, session) => {
      const uids: string[] = [];
      for (const file of files) uids.push(await storeOwn(library, file));
      await objectsMade(engine, session, uids);
      return uids;
    },

    'drafts.get': ({ studyUid }) => library.state.drafts(studyUid),
    'drafts.put': ({ studyUid, values }) => {
      library.state.putDrafts(studyUid, values);
      engine.broadcast({ name: 'drafts.changed', payload: { studyUid, values } });
    },

    'library.list': ({ level, keys }) => {
      const rows = listMatches(library.catalog, level, keys);
      for (const row of rows) if (row.path) row.path = library.store.absolute(row.path);
      return rows;
    },
    'library.import': ({ paths }, session) =>
      withProgress(session, 'Importing', async (task) => {
        using running = library.beginImport();
        await running.addPaths(absolute(paths), task);
        return running.finish();
      }),
    'library.demo': (_, session) =>
      withProgress(session, 'Making the demo patient', async () => {
        const { generateDemo } = await import('../demo/demo');
        using running = library.beginImport();
        for (const file of generateDemo()) await running.add('Demo patient', [file]);
        return running.finish();
      }),
    'library.check': ({ repair }, session) =>
      chores.run(() => withProgress(session, 'Checking the library', (task) => library.check(repair, task))),

    'held.list': () => listHeld(library.catalog, (study) => library.toRow(study)),
    'held.settle': async ({ id, action }, session) => {
      const report = await chores.run(() =>
        withProgress(session, 'Settling held objects', () =>
          settle(library, id, action, personOf(engine, session)),
        ),
      );
      audit(engine.root, session, `settle: ${action}`, { studyUids: report.studyUids });
      return report;
    },

    'bin.list': () => listBin(library),
    'bin.restore': ({ id }, session) =>
      chores.run(() => withProgress(session, 'Restoring', () => restore(library, id))),
    'bin.erase': async ({ id }, session) => {
      await chores.run(() => eraseEntry(library, id));
      audit(engine.root, session, 'erase', { id });
    },
  };
}
