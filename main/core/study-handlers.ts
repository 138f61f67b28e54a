import { requests } from '#app/contract/requests';
import { LIBRARY } from '#app/contract/studies';
import { priorityLabels } from '#app/view/reading-status';
import { demand } from '../base/guard';
import { withProgress } from '../base/session';
import { deleteStudies } from '../library/bin';
import { historyOf, libraryHistoryOf } from '../library/history';
import { rankStudies, usesRanks } from '../library/ranking';
import { countStudies, listModalities, relatedStudies, searchStudies } from '../library/search';
import type { Core } from './core';
import type { HandlersOf } from './handlers';

export function studyHandlers(core: Core): HandlersOf<'studies'> {
  const { library, sources } = core;
  return {
    'studies.search': async (query) => {
      if (query.source === LIBRARY && usesRanks(query)) await rankStudies(library);
      const source = sources.get(query.source);
      return searchStudies(sources.searchable(query.source), query).map((study) => source.toRow(study));
    },
    'studies.count': async (filter) => {
      if (filter.source === LIBRARY && usesRanks(filter)) await rankStudies(library);
      return countStudies(sources.searchable(filter.source), filter);
    },
    'studies.modalities': ({ source }) => listModalities(sources.searchable(source)),
    'studies.get': async (study, session) =>
      (await withProgress(session, 'Reading files', (task) => sources.detail(study, task))) ?? null,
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
      if (source === LIBRARY) return libraryHistoryOf(library, uid);
      return historyOf(
        sources
          .get(source)
          .catalog.instancesOfStudy(uid)
          .map((instance) => sources.pathOf(source, instance.uid)),
      );
    },
    'studies.mark': ({ uids, clearFault, priority, ...marks }, session) => {
      if (marks.protected === false) demand(session, requests['studies.delete'].access);
      if (marks.read) core.features.call('markingRead', uids);
      library.state.mark(uids, marks);
      if (priority !== undefined) library.state.reading.choosePriority(uids, priority);
      const done = [
        marks.read !== undefined && (marks.read ? 'Marked as read' : 'Marked as unread'),
        marks.protected !== undefined && (marks.protected ? 'Protected' : 'Removed protection'),
        clearFault && 'Cleared its warning',
        priority !== undefined && `Priority set to ${priority ? priorityLabels[priority] : 'as ordered'}`,
      ];
      core.audit.record(session.caller, 'changed', done.filter(Boolean).join('; '), uids);
      if (marks.read) for (const uid of uids) core.studyWatch.tell('read', uid);
      if (clearFault) library.state.clearFaults(uids);
      for (const uid of uids) core.studyChanged(uid);
    },
    'studies.delete': async ({ uids, why }, session) => {
      const detail = `Moved to the bin${why && `: ${why}`}`;
      return {
        binIds: await core.audit.deleting(session.caller, detail, uids, () => deleteStudies(library, uids)),
      };
    },
  };
}
