import { unlessFull } from '../base/files/system-errors';
import type { Catalog } from './catalog';
import type { Database } from './database';
import type { Description } from './description';

export interface SeriesSize {
  seriesUid: string;
  studyUid: string;
  size: number;
}

const SIZES = `SELECT SeriesInstanceUID AS seriesUid, StudyInstanceUID AS studyUid, NumberOfSeriesRelatedInstances AS size
  FROM series JOIN studies ON studies.id = series.study`;

/** How many objects each series has. It is kept apart from the index, so that a rebuild can tell what is gone. */
export class SeriesSizes {
  constructor(private readonly db: Database) {}

  /** It never lowers a count, since a rebuild adds a series one object at a time. */
  added(catalog: Catalog, { study, series }: Description): void {
    const sql = `INSERT INTO series_sizes VALUES (?, ?, ?) ON CONFLICT DO UPDATE
      SET studyUid = excluded.studyUid, size = excluded.size WHERE excluded.size > size`;
    const uid = series.SeriesInstanceUID;
    unlessFull(() => this.db.run(sql, uid, study.StudyInstanceUID, catalog.seriesSize(uid)));
  }

  /** For studies that have lost objects on purpose or, with none named, for the whole library. */
  recount(catalog: Catalog, studyUids?: readonly string[]): void {
    const sizes = studyUids
      ? studyUids.flatMap((uid) => catalog.db.all<SeriesSize>(`${SIZES} WHERE StudyInstanceUID = ?`, uid))
      : catalog.db.all<SeriesSize>(SIZES);
    unlessFull(() =>
      this.db.transaction(() => {
        if (!studyUids) this.db.run('DELETE FROM series_sizes');
        for (const uid of studyUids ?? []) this.db.run('DELETE FROM series_sizes WHERE studyUid = ?', uid);
        for (const { seriesUid, studyUid, size } of sizes)
          this.db.run('INSERT OR REPLACE INTO series_sizes VALUES (?, ?, ?)', seriesUid, studyUid, size);
      }),
    );
  }

  isEmpty(): boolean {
    return !this.db.get('SELECT 1 FROM series_sizes LIMIT 1');
  }

  /** The series that the index has fewer objects of, each with how many fewer. */
  shortSeries(catalog: Catalog): SeriesSize[] {
    return this.db
      .all<SeriesSize>('SELECT * FROM series_sizes')
      .map((series) => ({ ...series, size: series.size - catalog.seriesSize(series.seriesUid) }))
      .filter(({ size }) => size > 0);
  }
}
