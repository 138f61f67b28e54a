import { LIBRARY } from '#app/contract/studies';
import { Priority } from '#app/view/reading-status';
import { openDicomFile } from '../../base/files/dicom-file';
import type { Core } from '../../core/core';
import type { Feature } from '../../core/feature';
import { rankStudies, usesRanks } from '../../library/ranking';
import { searchStudies } from '../../library/search';
import { clinicalContext } from './clinical-context';
import { Readers } from './readers';
import { remotePriors } from './remote-priors';

type ReadingCore = Pick<Core, 'library' | 'sources' | 'nodes' | 'orders' | 'accounts' | 'broadcast'>;

/** The reading list, and what a reader needs beside the images. */
export function readingFeature(core: ReadingCore): Feature {
  const { library, sources, nodes, orders } = core;
  const readers = new Readers(core);
  return {
    handlers: {
      'reading.open': ({ uids }, session) => readers.setOpen(session, uids),
      'reading.readers': (_, session) => readers.colleaguesOf(session),
      'reading.list': async (asked, session) => {
        const query = { ...asked, source: LIBRARY };
        if (usesRanks(query)) await rankStudies(library);
        const taken = new Set(readers.openByColleagues(session).map(({ studyUid }) => studyUid));
        return searchStudies(library.catalog, query).map(({ StudyInstanceUID, priority = 0 }) => ({
          uid: StudyInstanceUID,
          priority: Priority.options[priority]!,
          ...(taken.has(StudyInstanceUID) && { isTaken: true as const }),
        }));
      },
      'reading.context': async ({ source, uid }) => {
        const { catalog } = sources.get(source);
        const study = catalog.study(uid);
        const first = study && catalog.firstInstanceOf(study);
        // A file that cannot be read is reported where its image is shown.
        using file = first
          ? await openDicomFile(sources.pathOf(source, first)).catch(() => undefined)
          : undefined;
        return clinicalContext(
          study,
          source === LIBRARY && study ? orders().ofStudy(study) : undefined,
          file?.dataSet,
        );
      },
      'reading.remotePriors': ({ uid, node }, { signal }) =>
        remotePriors(library, nodes.peer(node, 'query'), uid, signal),
    },
  };
}
