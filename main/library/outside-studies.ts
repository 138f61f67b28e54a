import type { Clash } from '#app/contract/transfer/clashes';
import type { Database } from './database';

/** Which studies were imported, and what stands in the way of sending them. It is part of the library's state. */
export class OutsideStudies {
  constructor(private readonly db: Database) {}

  has(studyUid: string): boolean {
    return !!this.db.get('SELECT 1 FROM outside WHERE studyUid = ?', studyUid);
  }

  add(studyUid: string): void {
    if (!this.has(studyUid)) this.db.run('INSERT INTO outside VALUES (?)', studyUid);
  }

  /** As found by the last attempt to send the study to the node. */
  clashes(studyUid: string, node: string): Clash[] {
    const sql = 'SELECT json FROM clashes WHERE studyUid = ? AND node = ?';
    return JSON.parse(this.db.get<{ json: string }>(sql, studyUid, node)?.json ?? '[]') as Clash[];
  }

  setClashes(studyUid: string, node: string, clashes: readonly Clash[]): void {
    if (clashes.length === 0)
      this.db.run('DELETE FROM clashes WHERE studyUid = ? AND node = ?', studyUid, node);
    else
      this.db.run('INSERT OR REPLACE INTO clashes VALUES (?, ?, ?)', studyUid, node, JSON.stringify(clashes));
  }

  isAccepted({ studyUid, seal }: Clash): boolean {
    return !!this.db.get('SELECT 1 FROM accepted_clashes WHERE studyUid = ? AND seal = ?', studyUid, seal);
  }

  accept(clashes: readonly Clash[]): void {
    this.db.durably(() => {
      for (const { studyUid, seal } of clashes)
        this.db.run('INSERT OR IGNORE INTO accepted_clashes VALUES (?, ?)', studyUid, seal);
    });
  }
}
