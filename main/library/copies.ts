import type { Node } from '#app/contract/nodes';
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
  /** Where the node was. An edit can point the same node at another archive. */
  place: string;
  /** 1 if the node had another object under this UID first. It may keep that one, and still accept and commit. */
  rivalled: number;
}

export const placeOf = ({ protocol, url, aeTitle, host, port }: Node): string =>
  protocol === 'dicomweb' ? url : `${aeTitle}@${host.toLowerCase()}:${port}`;

/** A study whose files have gone, and where they can be had. */
export interface Purged {
  study: StudyRecord;
  node: string;
  instanceUids: string[];
}

/** What other nodes have of the library's objects. It is part of the library's state. */
export class Copies {
  constructor(private readonly db: Database) {}

  add(
    studyUid: string,
    node: Node,
    { instanceUid, checksum, how }: Pick<Copy, 'instanceUid' | 'checksum' | 'how'>,
  ): void {
    const values = [instanceUid, node.id, checksum, how, placeOf(node)];
    this.db.transaction(() => {
      // What was committed to was another version, or in another place.
      this.db.run(
        `DELETE FROM commitments WHERE instanceUid = ?1 AND node = ?2 AND EXISTS (
           SELECT 1 FROM copies WHERE instanceUid = ?1 AND node = ?2
             AND (place <> ?5 OR (checksum <> ?3 AND state = 'committed' AND ?4 <> 'retrieved')))`,
        ...values,
      );
      this.db.run(
        `INSERT INTO copies VALUES (?1, ?2, ?6, ?3, ?4, ?5, 0) ON CONFLICT DO UPDATE
         SET studyUid = ?6, checksum = ?3, how = ?4, place = ?5, rivalled = rivalled AND ?4 <> 'retrieved'`,
        ...values,
        studyUid,
      );
    });
  }

  /** For objects that now have another study or content than the nodes were given under their UIDs. */
  rival(instanceUids: readonly string[]): void {
    for (const uid of instanceUids) this.db.run('UPDATE copies SET rivalled = 1 WHERE instanceUid = ?', uid);
  }

  /** `committed` is 1 where the node has committed, -1 where it was asked and has not, and otherwise 0. */
  of(studyUid: string): Copy[] {
    return this.db.all(
      `SELECT instanceUid, node, checksum, how, place, rivalled,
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
