import type { Database } from './database';

/** Which node each study came from, and which objects made here have yet to go back to it. */
export class Origins {
  constructor(private readonly db: Database) {}

  /** A node's ID, or empty. */
  of(studyUid: string): string {
    return this.db.get<{ node: string }>('SELECT node FROM origins WHERE studyUid = ?', studyUid)?.node ?? '';
  }

  set(studyUid: string, nodeId: string): void {
    if (this.of(studyUid) !== nodeId)
      this.db.run('INSERT OR REPLACE INTO origins VALUES (?, ?)', studyUid, nodeId);
  }

  made(studyUid: string, instanceUid: string): void {
    this.db.run('INSERT OR REPLACE INTO unreturned VALUES (?, ?)', instanceUid, studyUid);
  }

  /** Returns whether the object was waiting to go back. */
  returned(instanceUid: string): boolean {
    return this.db.run('DELETE FROM unreturned WHERE instanceUid = ?', instanceUid) === 1;
  }

  unreturned(studyUid: string): string[] {
    const sql = 'SELECT instanceUid AS uid FROM unreturned WHERE studyUid = ? ORDER BY rowid';
    return this.db.all<{ uid: string }>(sql, studyUid).map(({ uid }) => uid);
  }
}
