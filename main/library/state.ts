import type { Notice } from '#app/contract/station';
import { counted } from '#app/base/counted';
import { SeriesSizes } from './series-sizes';
import { Clock } from './clock';
import { Commitments } from './commitments';
import { CommitmentsGiven } from './commitments-given';
import { Copies } from './copies';
import { Database } from './database';
import { CorrectionRecords } from './correction-records';
import { Drafts } from './drafts';
import { stateMigrations } from './migrations';
import { Origins } from './origins';
import { OutsideStudies } from './outside-studies';
import { PersonalSettings } from './personal-settings';
import { ReadingRecords } from './reading-records';
import { RuleRecords } from './rule-records';
import type { Transfer } from './series-transfer';

const MAX_NOTICES = 1000;
const LOST_OR_DAMAGED = 'Its file was found lost or damaged; send or import it again.';
/** Sorts after every UID, so that what a retrieval says of a study comes first. */
const RETRIEVAL = 'retrieval ';

/** The tables that say something of a study, by its UID. Corrections and rejections outlast it, and are not among them. */
// prettier-ignore
const STUDY_TABLES = [
  'marks', 'shortfalls', 'transfers', 'drafts', 'commitments', 'origins', 'unreturned', 'promised', 'arrivals', 'routed',
  'locks', 'verdicts', 'usage', 'copies', 'purged', 'outside', 'clashes', 'accepted_clashes', 'histories', 'priorities',
];

export interface Marks {
  read: boolean;
  protected: boolean;
}

/** What is known of studies beyond their files. It outlives a rebuild of the index. */
export class State {
  readonly seriesSizes: SeriesSizes;
  readonly clock: Clock;
  readonly commitments: Commitments;
  readonly copies: Copies;
  readonly rules: RuleRecords;
  readonly corrections: CorrectionRecords;
  readonly origins: Origins;
  readonly outside: OutsideStudies;
  readonly commitmentsGiven: CommitmentsGiven;
  readonly reading: ReadingRecords;
  readonly drafts: Drafts;
  readonly personal: PersonalSettings;
  readonly db: Database;

  constructor(path: string) {
    this.db = new Database(path, stateMigrations);
    this.seriesSizes = new SeriesSizes(this.db);
    this.clock = new Clock(this.db);
    this.commitments = new Commitments(this.db);
    this.copies = new Copies(this.db);
    this.rules = new RuleRecords(this.db);
    this.corrections = new CorrectionRecords(this.db);
    this.origins = new Origins(this.db);
    this.outside = new OutsideStudies(this.db);
    this.commitmentsGiven = new CommitmentsGiven(this.db);
    this.reading = new ReadingRecords(this.db);
    this.drafts = new Drafts(this.db, this.reading);
    this.personal = new PersonalSettings(this.db);
  }

  durably(work: () => void): void {
    this.db.durably(work);
  }

  marks(studyUid: string): Marks {
    const row = this.db.get<{ read: number; protected: number }>(
      'SELECT read, protected FROM marks WHERE studyUid = ?',
      studyUid,
    );
    return { read: row?.read === 1, protected: row?.protected === 1 };
  }

  mark(studyUids: readonly string[], marks: Partial<Marks>): void {
    this.db.durably(() => {
      for (const uid of studyUids) {
        const { read, protected: isProtected } = this.marks(uid);
        this.db.run(
          'INSERT OR REPLACE INTO marks VALUES (?, ?, ?)',
          uid,
          Number(marks.read ?? read),
          Number(marks.protected ?? isProtected),
        );
        if ((marks.read ?? read) !== read) this.reading.noteChange(uid);
      }
    });
  }

  /** A later image clears the read mark. */
  imageAdded(studyUid: string): void {
    if (this.marks(studyUid).read) this.mark([studyUid], { read: false });
  }

  /** Notes an instance that the study should have and does not. It is cleared when the instance comes. */
  addShortfall(studyUid: string, instanceUid: string, message: string): void {
    this.db.run('INSERT OR REPLACE INTO shortfalls VALUES (?, ?, ?, 0)', studyUid, instanceUid, message);
  }

  /** As `addShortfall`, for an instance that the library once had. */
  addLoss(studyUid: string, instanceUid: string): void {
    this.db.run(
      'INSERT OR REPLACE INTO shortfalls VALUES (?, ?, ?, 1)',
      studyUid,
      instanceUid,
      LOST_OR_DAMAGED,
    );
  }

  lossCount(studyUid: string): number {
    const sql = 'SELECT count(*) AS count FROM shortfalls WHERE studyUid = ? AND lost';
    return this.db.get<{ count: number }>(sql, studyUid)!.count;
  }

  instanceArrived(instanceUid: string): void {
    if (this.db.get('SELECT 1 FROM shortfalls WHERE instanceUid = ?', instanceUid))
      this.db.run('DELETE FROM shortfalls WHERE instanceUid = ?', instanceUid);
  }

  /** Returns false if an earlier transfer of the series is still unfinished. */
  transferStarted(studyUid: string, seriesUid: string, message: string): boolean {
    return (
      this.db.run('INSERT OR IGNORE INTO transfers VALUES (?, ?, ?)', studyUid, seriesUid, message) === 1
    );
  }

  transferCompleted(studyUid: string, seriesUid: string): void {
    this.db.run('DELETE FROM transfers WHERE studyUid = ? AND seriesUid = ?', studyUid, seriesUid);
  }

  /** `part` is the UID of what was asked for. With no message, it came whole. */
  markRetrieval(studyUid: string, part: string, message?: string): void {
    this.db.transaction(() => {
      if (message === undefined && part === studyUid)
        this.db.run('DELETE FROM transfers WHERE studyUid = ?', studyUid);
      this.transferCompleted(studyUid, RETRIEVAL + part);
      if (message === undefined) this.transferCompleted(studyUid, part);
      else this.transferStarted(studyUid, RETRIEVAL + part, message);
    });
  }

  isRetrievalUnfinished(studyUid: string): boolean {
    return !!this.db.get(
      'SELECT 1 FROM transfers WHERE studyUid = ? AND seriesUid >= ?',
      studyUid,
      RETRIEVAL,
    );
  }

  /** Why the study may be incomplete, or empty. */
  fault(studyUid: string, transferUnderWay: boolean): string {
    const broken = transferUnderWay
      ? undefined
      : this.db.get<{ message: string }>(
          'SELECT message FROM transfers WHERE studyUid = ? ORDER BY seriesUid DESC',
          studyUid,
        );
    const missing = this.db
      .all<{ message: string; count: number }>(
        'SELECT message, count(*) AS count FROM shortfalls WHERE studyUid = ? GROUP BY message LIMIT 5',
        studyUid,
      )
      .map(({ message, count }) => `${counted(count, 'object is', 'objects are')} missing. ${message}`);
    return [...(broken ? [broken.message] : []), ...missing].join(' ');
  }

  clearFaults(studyUids: readonly string[]): void {
    this.db.durably(() => {
      for (const uid of studyUids) {
        this.db.run('DELETE FROM shortfalls WHERE studyUid = ?', uid);
        this.db.run('DELETE FROM transfers WHERE studyUid = ?', uid);
      }
    });
  }

  /** Call it in a transaction. */
  transfer({ from, to, seriesUids, instanceUids, draftKeys }: Transfer): void {
    const move = (table: string, column: string, keys: readonly string[]): void => {
      const sql = `UPDATE OR REPLACE ${table} SET studyUid = ? WHERE studyUid = ? AND ${column} = ?`;
      for (const key of keys) this.db.run(sql, to, from, key);
    };
    for (const table of ['commitments', 'promised', 'unreturned', 'arrivals', 'copies', 'routed'])
      move(table, 'instanceUid', instanceUids);
    this.copies.outdate(instanceUids);
    move('transfers', 'seriesUid', seriesUids);
    if (this.outside.has(from)) this.outside.add(to);
    move('drafts', 'key', draftKeys);
    this.db.run('UPDATE marks SET read = 0 WHERE studyUid = ?', to);
    for (const uid of [from, to]) this.reading.noteChange(uid);
  }

  /** For a study whose last file has been erased. */
  forget(studyUid: string): void {
    this.db.transaction(() => {
      for (const table of [...STUDY_TABLES, 'pending_actions', 'owners', 'series_sizes', 'reading_changes'])
        this.db.run(`DELETE FROM ${table} WHERE studyUid = ?`, studyUid);
    });
  }

  /** The patient to whom the state under a UID belongs, while no study in the library has that UID. */
  owner(studyUid: string): string | undefined {
    return this.db.get<{ owner: string }>('SELECT owner FROM owners WHERE studyUid = ?', studyUid)?.owner;
  }

  setOwner(studyUid: string, owner: string): void {
    this.db.run('INSERT OR REPLACE INTO owners VALUES (?, ?)', studyUid, owner);
  }

  clearOwner(studyUid: string): void {
    if (this.owner(studyUid)) this.db.run('DELETE FROM owners WHERE studyUid = ?', studyUid);
  }

  /** Puts all that is known of a study under another key, but for the mark of a series that is arriving. */
  rekey(from: string, to: string, arrivingSeriesUid = ''): void {
    this.db.transaction(() => {
      for (const table of STUDY_TABLES)
        this.db.run(`UPDATE OR REPLACE ${table} SET studyUid = ? WHERE studyUid = ?`, to, from);
      const back = 'UPDATE transfers SET studyUid = ? WHERE studyUid = ? AND seriesUid = ?';
      if (arrivingSeriesUid) this.db.run(back, from, to, arrivingSeriesUid);
      this.db.run('DELETE FROM pending_actions WHERE studyUid = ?', from);
      this.clearOwner(from);
    });
  }

  addNotice(notice: Omit<Notice, 'id'>): Notice {
    const id = this.db.insert('notices', notice);
    this.db.run('DELETE FROM notices WHERE id <= ?', id - MAX_NOTICES);
    return { id, ...notice };
  }

  /** Newest first. */
  notices(): Notice[] {
    return this.db.all('SELECT * FROM notices ORDER BY id DESC');
  }

  clearNotices(): void {
    this.db.run('DELETE FROM notices');
  }

  close(): void {
    this.db.close();
  }
}
