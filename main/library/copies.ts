import type { StudyRecord } from './catalog';
import type { Database } from './database';

export interface Copy {
  instanceUid: string;
  node: string;
  /** Of the library's file when the node had the same. */
  checksum: string;
  /** `warned` drew a warning from the node. */
  how: 'sent' | 'warned' | 'retrieved';
  committed: number;
}

/** A study whose files have gone, and where they can be had. */
export interface Purged {
  study: StudyRecord;
  node: string;
  instanceUids: string[];
}

/** What other nodes have of the library's objects. It is part of the library's state. */
export class Copies {
  constructor(private readonly db: Database) {}

  add(studyUid: string, { instanceUid, node, checksum, how }: Omit<Copy, 'committed'>): void {
    this.db.transaction(() => {
      // What the node committed to was another version.
      this.db.run(
        `DELETE FROM commitments WHERE instanceUid = ?1 AND node = ?2 AND state = 'committed' AND ?4 <> 'retrieved'
         AND EXISTS (SELECT 1 FROM copies WHERE instanceUid = ?1 AND node = ?2 AND checksum <> ?3)`,
        instanceUid,
        node,
        checksum,
        how,
      );
      const values = [instanceUid, node, studyUid, checksum, how];
      this.db.run('INSERT OR REPLACE INTO copies VALUES (?, ?, ?, ?, ?)', ...values);
    });
  }

  /** `committed` is 1 where the node has committed, -1 where it was asked and has not, and otherwise 0. */
  of(studyUid: string): Copy[] {
    return this.db.all(
      `SELECT instanceUid, node, checksum, how,
         CASE WHEN state IS NULL THEN 0 WHEN state = 'committed' THEN 1 ELSE -1 END AS committed
       FROM copies LEFT JOIN commitments USING (instanceUid, node) WHERE copies.studyUid = ?`,
      studyUid,
    );
  }

  purged(studyUid: string): Purged | undefined {
    const row = this.db.get<Record<keyof Purged, string>>(
      'SELECT study, node, instanceUids FROM purged WHERE studyUid = ? AND NOT binned',
      studyUid,
    );
    return (
      row && {
        node: row.node,
        study: JSON.parse(row.study) as StudyRecord,
        instanceUids: JSON.parse(row.instanceUids) as string[],
      }
    );
  }

  isPurged(studyUid: string): boolean {
    return !!this.db.get('SELECT 1 FROM purged WHERE studyUid = ? AND NOT binned', studyUid);
  }

  purgedUids(): string[] {
    const sql = 'SELECT studyUid AS uid FROM purged WHERE NOT binned';
    return this.db.all<{ uid: string }>(sql).map(({ uid }) => uid);
  }

  anyPurged(): boolean {
    return !!this.db.get('SELECT 1 FROM purged LIMIT 1');
  }

  markPurged({ study, node, instanceUids }: Purged): void {
    const values = [study.StudyInstanceUID, node, JSON.stringify(study), JSON.stringify(instanceUids)];
    this.db.durably(() => this.db.run('INSERT OR REPLACE INTO purged VALUES (?, ?, ?, ?, 0)', ...values));
  }

  /** For a study that has been corrected. */
  revise(study: StudyRecord): void {
    const purged = this.purged(study.StudyInstanceUID);
    if (purged) this.markPurged({ ...purged, study });
  }

  setBinned(studyUid: string, binned: boolean): void {
    const sql = 'UPDATE purged SET binned = ? WHERE studyUid = ?';
    this.db.durably(() => this.db.run(sql, Number(binned), studyUid));
  }

  recalled(studyUid: string): void {
    this.db.run('DELETE FROM purged WHERE studyUid = ?', studyUid);
  }
}
