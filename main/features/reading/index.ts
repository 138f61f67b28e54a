import { LIBRARY } from '#app/contract/studies';
import { Priority } from '#app/view/reading-status';
import { openDicomFile } from '../../base/files/dicom-file';
import type { Core } from '../../core/core';
import type { Feature } from '../../core/feature';
import { rankStudies, usesRanks } from '../../library/ranking';
import { searchStudies } from '../../library/search';
import { clinicalContext } from './clinical-context';
import { remotePriors } from './remote-priors';

type ReadingCore = Pick<Core, 'library' | 'sources' | 'nodes' | 'orders'>;

/** The reading list, and what a reader needs beside the images. */
export function readingFeature({ library, sources, nodes, orders }: ReadingCore): Feature {
  return {
    handlers: {
      'reading.list': async (asked) => {
        const query = { ...asked, source: LIBRARY };
        if (usesRanks(query)) await rankStudies(library);
        return searchStudies(library.catalog, query).map(({ StudyInstanceUID, priority = 0 }) => ({
          uid: StudyInstanceUID,
          priority: Priority.options[priority]!,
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
