import type { EditedValues } from '#app/dicom/editable';
import type { Keyword } from '#app/dicom/dictionary';
import type { ChangeStep } from '#app/objects/changes/attribute-change';
import type { RejectionNote } from '#app/objects/changes/rejection-note';
import type { Database } from './database';
import type { PatientValues } from './description';

/** A correction as it bears on objects that come later. */
export interface Precedent {
  /** The study and, for a move, the series that such objects name. */
  studyUid: string;
  seriesUid?: string;
  /** Whose the study was. */
  patient: PatientValues;
  /** The values that were replaced. A move has none, since it replaces whatever there is. */
  before?: EditedValues;
  after: Partial<Record<Keyword, string>>;
}

/** An object that tells a node of a change. */
export interface Letter {
  /** Its instance UID. */
  uid: string;
  nodeIds: string[];
  title: string;
  /** A Part 10 file in base 64. */
  file: string;
}

/** An attribute-change object or rejection note that has come. */
export interface Received {
  /** Its instance UID. */
  id: string;
  studyUid: string;
  sender: string;
  receivedAt: number;
  patientName: string;
  patientId: string;
  /** The node that sent it, if that is one that exchanges attribute changes. */
  nodeId?: string | undefined;
  request: { kind: 'change'; steps: ChangeStep[] } | ({ kind: 'rejection' } & RejectionNote);
}

/** `automatic` has yet to be tried, and `waiting` needs a person. */
type InboxState = 'automatic' | 'waiting' | 'settled';

/** Corrections made, to be told and proposed. It is part of the library's state. */
export class Ledger {
  constructor(private readonly db: Database) {}

  private parsed<T>(sql: string, ...values: (string | number)[]): T[] {
    return this.db.all<{ json: string }>(sql, ...values).map(({ json }) => JSON.parse(json) as T);
  }

  /** Adding one again under its key changes nothing. */
  addPrecedent(key: string, precedent: Precedent): void {
    const sql = 'INSERT OR IGNORE INTO precedents (key, studyUid, json) VALUES (?, ?, ?)';
    this.db.run(sql, key, precedent.studyUid, JSON.stringify(precedent));
  }

  /** The study's first precedent after the one with this number. */
  nextPrecedent(studyUid: string, after: number): (Precedent & { number: number }) | undefined {
    const sql = 'SELECT id, json FROM precedents WHERE studyUid = ? AND id > ? ORDER BY id LIMIT 1';
    const row = this.db.get<{ id: number; json: string }>(sql, studyUid, after);
    return row && { ...(JSON.parse(row.json) as Precedent), number: row.id };
  }

  post(letter: Letter): void {
    this.db.run('INSERT OR IGNORE INTO outbox VALUES (?, ?)', letter.uid, JSON.stringify(letter));
  }

  letters(): Letter[] {
    return this.parsed('SELECT json FROM outbox ORDER BY rowid');
  }

  posted({ uid }: Letter): void {
    this.db.run('DELETE FROM outbox WHERE uid = ?', uid);
  }

  /** Returns false for one that has come before. */
  receive(received: Received, state: InboxState): boolean {
    const { id, studyUid } = received;
    const sql = 'INSERT OR IGNORE INTO inbox VALUES (?, ?, ?, ?)';
    return this.db.durably(() => this.db.run(sql, id, studyUid, state, JSON.stringify(received))) === 1;
  }

  /** Oldest first. */
  inbox(state: InboxState): Received[] {
    return this.parsed('SELECT json FROM inbox WHERE state = ? ORDER BY rowid', state);
  }

  waitingCount(): number {
    return this.db.get<{ count: number }>("SELECT count(*) AS count FROM inbox WHERE state = 'waiting'")!
      .count;
  }

  /** Of a settled one only the UID is kept, by which it is known if it comes again. */
  setState(id: string, state: InboxState): void {
    const sql = "UPDATE inbox SET state = ?1, json = iif(?1 = 'settled', '', json) WHERE uid = ?2";
    this.db.durably(() => this.db.run(sql, state, id));
  }
}
