import type { SeriesOf } from '../codecs/pictures/stack-windows';
import type { Catalog } from './catalog';

export const seriesInCatalog =
  (source: string, catalog: Catalog, pathOf: (uid: string) => string): SeriesOf =>
  ({ sopInstanceUid }) => {
    const instance = catalog.instance(sopInstanceUid);
    if (!instance) return undefined;
    const { seriesUid, studyUid } = instance;
    // A file that is added or replaced becomes the series' last row.
    const revision = catalog.db.get(
      `SELECT NumberOfSeriesRelatedInstances, checksum FROM series JOIN instances ON instances.series = series.id
       WHERE SeriesInstanceUID = ? ORDER BY instances.id DESC LIMIT 1`,
      seriesUid,
    );
    return {
      name: `${source} ${seriesUid}`,
      revision: JSON.stringify(revision),
      instances: () =>
        catalog.seriesOf(catalog.study(studyUid)!).find(({ uid }) => uid === seriesUid)!.instances,
      pathOf,
    };
  };
