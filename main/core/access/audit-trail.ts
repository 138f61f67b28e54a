import type { Caller, AuditAction, AuditEntry, AuditQuery } from '#app/contract/users';
import { explain } from '../../base/files/system-errors';
import type { StudyRecord } from '../../library/catalog';
import { Database } from '../../library/database';

const MAX_DETAIL = 2000;

const migrations = [
  `CREATE TABLE entries (
     id INTEGER PRIMARY KEY, at INTEGER NOT NULL, user TEXT NOT NULL, via TEXT NOT NULL, address TEXT NOT NULL,
     action TEXT NOT NULL, detail TEXT NOT NULL, studyUid TEXT NOT NULL, patientId TEXT NOT NULL,
     accession TEXT NOT NULL, studyDate TEXT NOT NULL, modalities TEXT NOT NULL
   ) STRICT;
   CREATE INDEX entries_by_study ON entries (studyUid);`,
  `CREATE TABLE former_identities (
     studyUid TEXT NOT NULL, patientId TEXT NOT NULL, accession TEXT NOT NULL,
     PRIMARY KEY (studyUid, patientId, accession)
   ) STRICT, WITHOUT ROWID;`,
  'CREATE TABLE forwarded (id INTEGER PRIMARY KEY, lastEntry INTEGER NOT NULL) STRICT;',
];

type Subject = Pick<AuditEntry, 'studyUid' | 'patientId' | 'accession' | 'studyDate' | 'modalities'>;
const NO_STUDY: Subject = { studyUid: '', patientId: '', accession: '', studyDate: '', modalities: '' };

/** Ends the detail of an export. */
export const underProfile = (deidentification?: { profile: string }): string =>
  deidentification ? `, de-identified by "${deidentification.profile}"` : '';

export interface AuditContext {
  study(uid: string): StudyRecord | undefined;
  /** The act has happened, so a trail that cannot be written does not fail it. */
  unrecorded(reason: string, entry: Record<string, unknown>): void;
}

/** audit.db: who did what. Entries are only ever added. */
export class AuditTrail {
  private opened: Database | undefined;

  constructor(
    private readonly path: string,
    private readonly context: AuditContext,
  ) {}

  private get db(): Database {
    return (this.opened ??= new Database(this.path, migrations));
  }

  /** `detail` is a short phrase without a patient's name, such as "Sent to PACS". */
  record(caller: Caller, action: AuditAction, detail: string, studyUids: readonly string[] = []): void {
    this.write(
      caller,
      action,
      detail,
      [...new Set(studyUids)].map((uid) => this.subject(uid)),
    );
  }

  /** As `record`, for a study that may have no objects yet. */
  recordAbout(caller: Caller, action: AuditAction, detail: string, subject: Subject): void {
    this.write(caller, action, detail, [subject]);
  }

  /** As `record`, for what the library may lack. The patient ID that is given stands in until it is known. */
  recordFor(
    caller: Caller,
    action: AuditAction,
    detail: string,
    about: readonly { studyUid: string; patientId?: string }[],
  ): void {
    const distinct = new Map(about.map((one) => [one.studyUid || `ID ${one.patientId}`, one]));
    const subjects = [...distinct.values()].map(({ studyUid, patientId = '' }) => {
      const known = studyUid ? this.subject(studyUid) : NO_STUDY;
      return { ...known, patientId: known.patientId || patientId };
    });
    this.write(caller, action, detail, subjects);
  }

  /** Records a correction. `before` has its studies as they were, which can from then on be found as that too. */
  recordCorrection(
    caller: Caller,
    detail: string,
    studyUids: readonly string[],
    before: readonly StudyRecord[],
  ): void {
    const formers = new Map(before.map((study) => [study.StudyInstanceUID, study]));
    for (const studyUid of new Set(studyUids)) {
      const subject = this.subject(studyUid);
      const { PatientID: patientId = subject.patientId, AccessionNumber: accession = subject.accession } =
        formers.get(studyUid) ?? {};
      const formerly = patientId && patientId !== subject.patientId ? ` (formerly ID ${patientId})` : '';
      const sql = 'INSERT OR IGNORE INTO former_identities VALUES (?, ?, ?)';
      this.write(caller, 'changed', detail + formerly, [subject], () =>
        this.db.run(sql, studyUid, patientId, accession),
      );
    }
  }

  /** Runs `work`, and records each of the studies that lost objects by it, even if it fails part way. */
  async deleting<T>(
    caller: Caller,
    detail: string,
    studyUids: readonly string[],
    work: () => Promise<T>,
  ): Promise<T> {
    const sizeOf = (uid: string): number => this.context.study(uid)?.NumberOfStudyRelatedInstances ?? 0;
    const before = [...new Set(studyUids)].map((uid) => ({ subject: this.subject(uid), size: sizeOf(uid) }));
    try {
      return await work();
    } finally {
      const reduced = before.filter(({ subject, size }) => sizeOf(subject.studyUid) < size);
      if (reduced.length > 0)
        this.write(
          caller,
          'deleted',
          detail,
          reduced.map(({ subject }) => subject),
        );
    }
  }

  private write(
    { user, via, address = '' }: Caller,
    action: AuditAction,
    detail: string,
    subjects: Subject[],
    also?: () => unknown,
  ): void {
    const entry = { at: Date.now(), user, via, address, action, detail: detail.slice(0, MAX_DETAIL) };
    try {
      this.db.transaction(() => {
        for (const subject of subjects.length > 0 ? subjects : [NO_STUDY])
          this.db.insert('entries', { ...entry, ...subject });
        also?.();
      });
    } catch (error) {
      this.context.unrecorded(explain(error), {
        ...entry,
        studyUids: subjects.map(({ studyUid }) => studyUid),
      });
    }
  }

  /** A study that has gone is described as the trail last knew it. */
  private subject(studyUid: string): Subject {
    try {
      const study = this.context.study(studyUid);
      if (study)
        return {
          studyUid,
          patientId: study.PatientID,
          accession: study.AccessionNumber,
          studyDate: study.StudyDate,
          modalities: study.ModalitiesInStudy,
        };
      const sql = `SELECT ${Object.keys(NO_STUDY).join()} FROM entries WHERE studyUid = ? ORDER BY id DESC LIMIT 1`;
      return this.db.get<Subject>(sql, studyUid) ?? { ...NO_STUDY, studyUid };
    } catch {
      return { ...NO_STUDY, studyUid };
    }
  }

  /**
   * Newest first. A patient ID or accession number finds every entry of a study that has ever had it, which takes in
   * `studyUids`, those that have it now.
   */
  search({ text, action, from, until, limit }: AuditQuery, studyUids: readonly string[] = []): AuditEntry[] {
    const named = 'instr(lower(patientId || char(10) || accession), lower(?4)) > 0';
    const entries = this.db.all<AuditEntry>(
      `SELECT * FROM entries WHERE at >= ?1 AND at < ?2 AND action = coalesce(?3, action)
       AND (instr(lower(concat_ws(char(10), user, patientId, accession, studyUid, detail)), lower(?4)) > 0
         OR studyUid IN (
           SELECT studyUid FROM entries WHERE studyUid <> '' AND ${named}
           UNION SELECT studyUid FROM former_identities WHERE ${named}
           UNION SELECT value FROM json_each(?5)))
       ORDER BY id DESC LIMIT ?6`,
      from,
      until,
      action ?? null,
      text,
      JSON.stringify(studyUids),
      limit,
    );
    return this.completed(entries);
  }

  /** The oldest entries that the collector is not known to have. */
  unforwarded(limit: number): AuditEntry[] {
    const sql = `SELECT * FROM entries WHERE id > coalesce((SELECT lastEntry FROM forwarded), 0) ORDER BY id LIMIT ?`;
    return this.completed(this.db.all<AuditEntry>(sql, limit));
  }

  noteForwarded(lastEntry: number): void {
    this.db.durably(() => this.db.run('INSERT OR REPLACE INTO forwarded VALUES (1, ?)', lastEntry));
  }

  /** A retrieval is recorded before its study is here. */
  private completed(entries: AuditEntry[]): AuditEntry[] {
    return entries.map((entry) => {
      if (!entry.studyUid || entry.modalities) return entry;
      const known = this.subject(entry.studyUid);
      const blank = Object.entries(known).filter(([field]) => !entry[field as keyof Subject]);
      return { ...entry, ...Object.fromEntries(blank) };
    });
  }

  close(): void {
    this.opened?.close();
  }
}
