import { access, settingRule } from '#app/contract/access';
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
import { lockRead } from '../rules/lock';
import { Viewings } from '../users/viewings';
import { authorshipOf, personOf } from './authorship';
import { correctionHandlers } from './correction-handlers';
import { deidentifyHandlers } from './deidentify-handlers';
import type { Engine } from './engine';
import { examHandlers } from './exam-handlers';
import { exportHandlers } from './export-handlers';
import { filmHandlers } from './film-handlers';
import { demand } from './guard';
import { orderHandlers } from './order-handlers';
import { objectsMade, pacsHandlers } from './pacs-handlers';
import { readingHandlers } from './reading-handlers';
import { ruleHandlers } from './rule-handlers';
import { absolute, withProgress, type Session } from './session';
import { userHandlers } from './user-handlers';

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
  const viewings = new Viewings();
  /** The path of an object that the caller is about to see. */
  const view = async ({ caller }: Session, source: string, uid: string): Promise<string> => {
    const path = await sources.fetch(source, uid);
    const studyUid = sources.studyUidOf(source, uid);
    if (studyUid && viewings.isNew(caller.user, studyUid))
      engine.audit.record(caller, 'viewed', source === LIBRARY ? 'Opened' : 'Opened from files', [studyUid]);
    return path;
  };
  return {
    ...pacsHandlers(engine),
    ...deidentifyHandlers(engine),
    ...correctionHandlers(engine),
    ...filmHandlers(engine),
    ...examHandlers(engine),
    ...exportHandlers(engine),
    ...readingHandlers(engine),
    ...ruleHandlers(engine),
    ...orderHandlers(engine),
    ...userHandlers(engine),

    'station.ready': async () => {
      await library.ready;
      await engine.administration.reconcile();
      return engine.status();
    },
    'station.status': () => engine.status(),
    'station.listen': async (wish, session) => {
      const status = await station.listen(session, wish);
      engine.pacs.jobs.keepRunning(session.signal);
      await engine.orders.reconcile();
      session.signal.addEventListener('abort', () => void engine.orders.reconcile());
      engine.rules.keepRunning(session.signal);
      return status;
    },
    'notices.list': () => library.state.notices(),
    'notices.clear': () => library.state.clearNotices(),

    'settings.get': () => library.settings(),
    'settings.set': async ({ values }, session) => {
      const keys = Object.keys(values);
      for (const key of keys) demand(session, settingRule(key));
      const settings = await library.settingsStore.set(values);
      const guarded = keys.filter((key) => settingRule(key)[0] !== 'reader');
      if (keys.includes('rules.lock')) engine.studyChanged();
      if (guarded.length > 0)
        engine.audit.record(session.caller, 'settings', `Changed ${guarded.join(', ')}`);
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
    'studies.mark': ({ uids, clearFault, ...marks }, session) => {
      if (marks.protected === false) demand(session, access['studies.delete']);
      if (marks.read) lockRead(engine, uids);
      library.state.mark(uids, marks);
      const done = [
        marks.read !== undefined && (marks.read ? 'Marked as read' : 'Marked as unread'),
        marks.protected !== undefined && (marks.protected ? 'Protected' : 'Removed protection'),
        clearFault && 'Cleared its warning',
      ];
      engine.audit.record(session.caller, 'changed', done.filter(Boolean).join('; '), uids);
      if (marks.read) for (const uid of uids) engine.studyWatch.tell('read', uid);
      if (clearFault) library.state.clearFaults(uids);
      for (const uid of uids) engine.studyChanged(uid);
    },
    'studies.delete': async ({ uids, why }, session) => {
      const detail = `Moved to the bin${why && `: ${why}`}`;
      return {
        binIds: await engine.audit.deleting(session.caller, detail, uids, () => deleteStudies(library, uids)),
      };
    },

    'frames.get': async ({ source, uid, frame }, session) =>
      pictures.frame(await view(session, source, uid), frame),
    'frames.thumbnail': async ({ source, uid, frame, size, bare }) =>
      pictures.thumbnail(await sources.fetch(source, uid), frame, size, bare),

    'objects.read': async ({ source, uid, pixels }, session) =>
      readObjectBytes(await view(session, source, uid), pixels),
    'objects.authorship': (_, session) => authorshipOf(engine, personOf(engine, session.caller)),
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
        const report = running.finish();
        engine.audit.record(session.caller, 'added', 'Imported', report.studyUids);
        return report;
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
          settle(library, id, action, personOf(engine, session.caller)),
        ),
      );
      const kind = action === 'delete' ? 'deleted' : 'changed';
      engine.audit.record(session.caller, kind, `Settled held objects: ${action}`, report.studyUids);
      return report;
    },

    'bin.list': () => listBin(library),
    'bin.restore': async ({ id }, session) => {
      const report = await chores.run(() => withProgress(session, 'Restoring', () => restore(library, id)));
      engine.audit.record(session.caller, 'added', 'Restored from the bin', report.studyUids);
      return report;
    },
    'bin.erase': async ({ id }, session) => {
      const entry = listBin(library).find((one) => one.id === id);
      await chores.run(() => eraseEntry(library, id));
      const what = entry ? `${entry.count} objects of ${entry.date}, patient ID ${entry.patientId}` : id;
      engine.audit.record(session.caller, 'deleted', `Erased from the bin: ${what}`);
    },
  };
}
