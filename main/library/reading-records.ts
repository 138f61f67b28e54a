import { hasWords, ReportDraft } from '#app/objects/report/draft';
import { Priority } from '#app/view/reading-status';
import type { Database } from './database';

export const REPORT_DRAFT = 'report';

export function isWrittenReport(value: unknown): boolean {
  const draft = ReportDraft.safeParse(value).data;
  return draft !== undefined && hasWords(draft);
}

/** What state.db adds to a study's reading status and priority, and a list of the studies for which that has changed. */
export class ReadingRecords {
  constructor(private readonly db: Database) {}

  /** Anyone's. */
  hasDraft(studyUid: string): boolean {
    const sql = 'SELECT json FROM drafts WHERE studyUid = ? AND key = ?';
    const rows = this.db.all<{ json: string }>(sql, studyUid, REPORT_DRAFT);
    return rows.some(({ json }) => isWrittenReport(JSON.parse(json)));
  }

  draftAuthors(): { studyUid: string; owner: string }[] {
    const sql = `SELECT studyUid, owner, json FROM drafts WHERE key = '${REPORT_DRAFT}' AND owner <> ''`;
    return this.db
      .all<{ studyUid: string; owner: string; json: string }>(sql)
      .filter(({ json }) => isWrittenReport(JSON.parse(json)));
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
