import { priorityRank, statusRank } from '#app/view/reading-status';
import type { Database } from './database';
import type { Description } from './description';

/** What an object, or all of a study's, says of the report and the priority. Each is a rank, and 0 says nothing. */
export interface StatedRanks {
  reportRank: number;
  statedPriority: number;
}

/** An object's columns in the index. */
export const ranksOf = ({ report, priority }: Description): StatedRanks & { replaces: string } => ({
  reportRank: report ? statusRank(report.stage) : 0,
  replaces: JSON.stringify(report?.replaces ?? []),
  statedPriority: priorityRank(priority ?? 'routine'),
});

export const statesAnything = ({ reportRank, statedPriority }: StatedRanks): boolean =>
  reportRank > 0 || statedPriority > 0;

/** A study has the furthest of its reports that no other supersedes, and the highest priority of its objects. */
export function restateStudy(db: Database, id: number): void {
  const reports = db.all<{ uid: string; reportRank: number; replaces: string }>(
    `SELECT SOPInstanceUID AS uid, reportRank, replaces FROM series
     CROSS JOIN instances INDEXED BY instances_reporting ON instances.series = series.id
     WHERE study = ? AND reportRank > 0`,
    id,
  );
  const replaced = new Set(reports.flatMap(({ replaces }) => JSON.parse(replaces) as string[]));
  const reportRank = reports.reduce(
    (most, one) => (replaced.has(one.uid) ? most : Math.max(most, one.reportRank)),
    0,
  );
  const { priority } = db.get<{ priority: number | null }>(
    `SELECT max((SELECT max(statedPriority) FROM instances INDEXED BY instances_urgent
       WHERE instances.series = series.id AND statedPriority > 0)) AS priority FROM series WHERE study = ?`,
    id,
  )!;
  db.run(
    `UPDATE studies SET reportRank = ?1, status = ?1, statedPriority = ?2, priority = ?2, unranked = 1
     WHERE id = ?3 AND (reportRank <> ?1 OR statedPriority <> ?2)`,
    reportRank,
    priority ?? 0,
    id,
  );
}
