import type { Exam } from '#app/contract/exams/exams';
import type { Match } from '#app/dicom/match';
import { Database } from '../../library/database';

const migrations = [
  `CREATE TABLE exams (id TEXT NOT NULL UNIQUE, studyUid TEXT NOT NULL, open INTEGER UNIQUE, exam TEXT NOT NULL) STRICT;
   CREATE INDEX exams_by_study ON exams (studyUid);
   CREATE TABLE owed (id INTEGER PRIMARY KEY, report TEXT NOT NULL) STRICT;
   CREATE TABLE milestones (studyUid TEXT PRIMARY KEY, attributes TEXT NOT NULL) STRICT, WITHOUT ROWID;`,
];

/** A message about an exam that has yet to be handed on. It is written together with the change that it tells of. */
export interface Owed {
  examId: string;
  operation: 'N-CREATE' | 'N-SET';
  base64: string;
}

/** exams.db: this station's exams, and the status of studies as events have told it. */
export class ExamRecords {
  private readonly db: Database;

  constructor(path: string) {
    this.db = new Database(path, migrations);
  }

  private where(condition: string, ...values: (string | number)[]): Exam[] {
    const rows = this.db.all<{ exam: string }>(`SELECT exam FROM exams WHERE ${condition}`, ...values);
    return rows.map(({ exam }) => JSON.parse(exam) as Exam);
  }

  open(): Exam | undefined {
    return this.where('open = 1')[0];
  }

  get(id: string): Exam | undefined {
    return this.where('id = ?', id)[0];
  }

  ofStudy(studyUid: string): Exam[] {
    return this.where('studyUid = ? ORDER BY rowid', studyUid);
  }

  latestClosed(limit: number): Exam[] {
    return this.where('open IS NULL ORDER BY rowid DESC LIMIT ?', limit);
  }

  save(exam: Exam, owed?: Owed): void {
    this.db.durably(() => {
      this.db.run(
        'INSERT INTO exams VALUES (?, ?, ?, ?) ON CONFLICT (id) DO UPDATE SET open = excluded.open, exam = excluded.exam',
        exam.id,
        exam.values.StudyInstanceUID!,
        exam.state === 'IN PROGRESS' ? 1 : null,
        JSON.stringify(exam),
      );
      if (owed) this.db.insert('owed', { report: JSON.stringify(owed) });
    });
  }

  /** Gives each owed message to `hand`, oldest first, and records the exam that it returns. */
  settle(hand: (exam: Exam, owed: Owed) => Exam): void {
    for (const { id, report } of this.db.all<{ id: number; report: string }>(
      'SELECT * FROM owed ORDER BY id',
    )) {
      const owed = JSON.parse(report) as Owed;
      const exam = hand(this.get(owed.examId)!, owed);
      this.db.durably(() => {
        this.db.run('UPDATE exams SET exam = ? WHERE id = ?', JSON.stringify(exam), exam.id);
        this.db.run('DELETE FROM owed WHERE id = ?', id);
      });
    }
  }

  milestones(studyUid: string): Match | undefined {
    const row = this.db.get<{ attributes: string }>(
      'SELECT attributes FROM milestones WHERE studyUid = ?',
      studyUid,
    );
    return row && (JSON.parse(row.attributes) as Match);
  }

  /** With no values, it forgets the study. */
  setMilestones(studyUid: string, values: Match | undefined): void {
    this.db.durably(() =>
      values
        ? this.db.run('REPLACE INTO milestones VALUES (?, ?)', studyUid, JSON.stringify(values))
        : this.db.run('DELETE FROM milestones WHERE studyUid = ?', studyUid),
    );
  }

  close(): void {
    this.db.close();
  }
}
