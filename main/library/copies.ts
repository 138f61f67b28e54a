import type { Node } from '#app/contract/nodes';
import type { DifferenceKind } from '#app/view/study-row';
import type { StudyRecord } from './catalog';
import type { Database } from './database';

export interface Copy {
  instanceUid: string;
  node: string;
  /** Of the library's file when the node was given it, or was found to have the same. Empty if that is not known. */
  checksum: string;
  /** `warned` drew a warning from the node. */
  how: 'sent' | 'warned' | 'retrieved';
  committed: number;
  /** Where the node was. An edit can point the same node at another archive. */
  place: string;
  /** Empty unless there is reason to doubt that the node has the object as the library does. */
  difference: DifferenceKind | '';
  /** 1 if the library may purge on the strength of it: the node is its archive, or the object was retrieved from it. */
  archived: number;
}

export type NewCopy = Pick<Copy, 'instanceUid' | 'checksum' | 'how'> & { archived?: boolean };

/** What a node was found to have of one object. */
export interface Finding {
  instanceUid: string;
  /** Of the library's file that it was compared with. */
  checksum: string;
  difference: '' | 'different' | 'absent';
  /** Of a copy that is the same, by which a recall knows it again. */
  fingerprint?: string | undefined;
}

export const placeOf = ({ protocol, url, aeTitle, host, port }: Node): string =>
  protocol === 'dicomweb' ? url : `${aeTitle}@${host.toLowerCase()}:${port}`;

/** A study whose files have gone, and where they can be had. */
export interface Purged {
  study: StudyRecord;
  node: string;
  instanceUids: string[];
}

const INTO_COPIES = 'INTO copies (instanceUid, node, checksum, how, place, studyUid, archived, difference)';

/** What other nodes have of the library's objects. It is part of the library's state. */
export class Copies {
  constructor(private readonly db: Database) {}

  /** A node that is sent a second version under a UID may keep the first, and still accept and commit. */
  add(studyUid: string, node: Node, { instanceUid, checksum, how, archived = true }: NewCopy): void {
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
        `INSERT ${INTO_COPIES} VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, '') ON CONFLICT DO UPDATE
         SET studyUid = ?6, checksum = ?3, place = ?5,
           how = iif(how = 'retrieved' AND checksum = ?3 AND place = ?5, how, ?4),
           archived = ?7 OR (archived AND checksum = ?3 AND place = ?5),
           difference = iif(?4 = 'retrieved' OR difference = 'absent' OR (difference = '' AND checksum IN (?3, '')), '', 'unsure')`,
        ...values,
        studyUid,
        Number(archived),
      );
    });
  }

  /** For objects that have been corrected, moved or replaced, and so are no longer what any node was given. */
  outdate(instanceUids: readonly string[]): void {
    for (const uid of instanceUids) {
      this.db.run('INSERT OR IGNORE INTO revised VALUES (?)', uid);
      this.db.run(
        "UPDATE copies SET difference = 'outdated' WHERE instanceUid = ? AND difference <> 'absent'",
        uid,
      );
    }
  }

  /** Whether the object has had another version, which may have reached a node by any way at all. */
  wasRevised(instanceUid: string): boolean {
    return !!this.db.get('SELECT 1 FROM revised WHERE instanceUid = ?', instanceUid);
  }

  /** For an object that enters the library, which nodes may have been given before it was deleted. */
  arrived(instanceUid: string, checksum: string): void {
    const where = "WHERE instanceUid = ? AND checksum NOT IN (?, '') AND difference = ''";
    if (this.db.get(`SELECT 1 FROM copies ${where}`, instanceUid, checksum))
      this.db.run(`UPDATE copies SET difference = 'unsure' ${where}`, instanceUid, checksum);
  }

  /** Undefined if the node is not known to have had the object. */
  differenceAt(nodeId: string, instanceUid: string): Copy['difference'] | undefined {
    const sql = 'SELECT difference FROM copies WHERE instanceUid = ? AND node = ?';
    return this.db.get<Pick<Copy, 'difference'>>(sql, instanceUid, nodeId)?.difference;
  }

  setDifference(nodeId: string, instanceUid: string, difference: Copy['difference']): void {
    const sql = 'UPDATE copies SET difference = ? WHERE instanceUid = ? AND node = ?';
    this.db.run(sql, difference, instanceUid, nodeId);
  }

  found(studyUid: string, node: Node, findings: readonly Finding[]): void {
    this.db.durably(() => {
      for (const { instanceUid, checksum, difference, fingerprint = '' } of findings) {
        const values = [instanceUid, node.id, checksum, placeOf(node), studyUid];
        // A node need not have what it was never given.
        if (difference !== 'absent')
          this.db.run(`INSERT OR IGNORE ${INTO_COPIES} VALUES (?, ?, ?, 'sent', ?, ?, 0, '')`, ...values);
        this.setDifference(node.id, instanceUid, difference);
        if (difference) continue;
        const sql = 'UPDATE copies SET checksum = ?, fingerprint = ? WHERE instanceUid = ? AND node = ?';
        this.db.run(sql, checksum, fingerprint, instanceUid, node.id);
      }
    });
  }

  /** Empty for an object that was purged without one. */
  fingerprintAt(nodeId: string, instanceUid: string): string {
    const sql = 'SELECT fingerprint FROM copies WHERE instanceUid = ? AND node = ?';
    return this.db.get<{ fingerprint: string }>(sql, instanceUid, nodeId)?.fingerprint ?? '';
  }

  /** What the archive was found to have of an object, if its study is purged. */
  purgedObject(instanceUid: string): { studyUid: string; fingerprint: string } | undefined {
    return this.db.get(
      'SELECT studyUid, fingerprint FROM copies JOIN purged USING (studyUid, node) WHERE instanceUid = ? AND NOT binned',
      instanceUid,
    );
  }

  differences(studyUid: string): { node: string; kind: DifferenceKind; count: number }[] {
    return this.db.all(
      `SELECT node, difference AS kind, count(*) AS count FROM copies INDEXED BY copies_differing
       WHERE studyUid = ? AND difference <> '' GROUP BY node, difference`,
      studyUid,
    );
  }

  /** One object each of some of the studies that differ at a node, chosen at random so that all get a turn. */
  someDiffering(limit: number): (Pick<Copy, 'node' | 'instanceUid' | 'difference'> & { studyUid: string })[] {
    return this.db.all(
      `SELECT studyUid, node, instanceUid, difference, min(random() % 1000000) AS lot FROM copies INDEXED BY copies_differing
       WHERE difference <> '' AND studyUid NOT IN (SELECT studyUid FROM purged)
       GROUP BY studyUid, node ORDER BY random() LIMIT ?`,
      limit,
    );
  }

  /** At a person's request. Returns the number of objects. */
  dismissDifferences(studyUid: string, nodeId: string): number {
    const sql = "UPDATE copies SET difference = '' WHERE studyUid = ? AND node = ? AND difference <> ''";
    return this.db.durably(() => this.db.run(sql, studyUid, nodeId));
  }

  /** `committed` is 1 where the node has committed, -1 where it was asked and has not, and otherwise 0. */
  of(studyUid: string): Copy[] {
    return this.db.all(
      `SELECT instanceUid, node, checksum, how, place, difference, archived,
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
