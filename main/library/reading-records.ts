import { hasWords, ReportDraft } from '#app/objects/report/draft';
import { Priority } from '#app/view/reading-status';
import type { Database } from './database';

export const REPORT_DRAFT = 'report';

/** What state.db adds to a study's reading status and priority, and a list of the studies for which that has changed. */
export class ReadingRecords {
  constructor(private readonly db: Database) {}

  hasDraft(studyUid: string): boolean {
    const sql = 'SELECT json FROM drafts WHERE studyUid = ? AND key = ?';
    const row = this.db.get<{ json: string }>(sql, studyUid, REPORT_DRAFT);
    const draft = row && ReportDraft.safeParse(JSON.parse(row.json)).data;
    return draft !== undefined && hasWords(draft);
  }

  chosenPriority(studyUid: string): Priority | undefined {
    const sql = 'SELECT priority FROM priorities WHERE studyUid = ?';
    const row = this.db.get<{ priority: string }>(sql, studyUid);
    return row && Priority.safeParse(row.priority).data;
  }

  choosePriority(studyUids: readonly string[], priority: Priority | null): void {
    this.db.durably(() => {
      for (const uid of studyUids) {
        if (priority) this.db.run('INSERT OR REPLACE INTO priorities VALUES (?, ?)', uid, priority);
        else this.db.run('DELETE FROM priorities WHERE studyUid = ?', uid);
        this.noteChange(uid);
      }
    });
  }

  /** Call it in the transaction of the change. */
  noteChange(studyUid: string): void {
    this.db.run('INSERT OR REPLACE INTO reading_changes (studyUid) VALUES (?)', studyUid);
  }

  /** The number of the latest change, which only grows. */
  lastChange(): number {
    const sql = "SELECT seq FROM sqlite_sequence WHERE name = 'reading_changes'";
    return this.db.get<{ seq: number }>(sql)?.seq ?? 0;
  }

  changedSince(change: number): string[] {
    const sql = 'SELECT studyUid FROM reading_changes WHERE id > ?';
    return this.db.all<{ studyUid: string }>(sql, change).map(({ studyUid }) => studyUid);
  }
}
