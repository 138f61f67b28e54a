import type { Mark } from '#app/objects/identifying';
import type { Catalog } from './catalog';

/** The objects of a study or series, or the one object, that has this UID. */
export function rowsUnder(catalog: Catalog, uid: string): Row[] {
  for (const column of ['SOPInstanceUID', 'SeriesInstanceUID', 'StudyInstanceUID']) {
    const rows = catalog.db.all<Row>(
      `SELECT path, checksum, StudyInstanceUID, SOPInstanceUID, SOPClassUID, TransferSyntaxUID, SeriesNumber, InstanceNumber, Rows,
         nullif(nullif(identifying, ''), '?') AS mark
       FROM instances JOIN series ON series.id = instances.series JOIN studies ON studies.id = series.study
       WHERE ${column} = ? ORDER BY CAST(SeriesNumber AS REAL), series.id, CAST(InstanceNumber AS REAL), instances.id`,
      uid,
    );
    if (rows.length > 0) return rows;
  }
  return [];
}

export interface Row {
  path: string;
  checksum: string;
  StudyInstanceUID: string;
  SOPInstanceUID: string;
  SOPClassUID: string;
  TransferSyntaxUID: string;
  SeriesNumber: string;
  InstanceNumber: string;
  Rows: string;
  mark: Mark | null;
}
