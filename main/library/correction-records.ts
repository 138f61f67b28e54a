import type { Change } from '#app/dicom/change-records';
import type { Keyword } from '#app/dicom/dictionary';
import type { EditedValues } from '#app/dicom/editable';
import type { NamedSet } from '#app/dicom/name-character-set';
import type { ChangeStep } from '#app/objects/changes/attribute-change';
import type { RejectionCode, RejectionNote } from '#app/objects/changes/rejection-note';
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
  removed?: Keyword[];
  person?: Change['person'];
  /** Without this it covers any object of that patient. Format 1 made no lists, so its corrections cover what is `stored`. */
  covers?: 'listed' | 'stored';
  /** The list. It is kept in a table of its own. */
  instanceUids?: string[];
  /** A correction to another patient says nothing of objects that it does not cover: they may be either's. */
  holdsTheRest?: boolean;
}

export type NumberedPrecedent = Precedent & { number: number };

/** Objects that a rejection note withdraws. */
export interface Withdrawal {
  code: RejectionCode;
  instanceUids: string[];
}

/** The one note after which objects may be stored again (IHE RAD-66). */
const RETENTION_EXPIRED: RejectionCode = '113039';

/** An object that tells a node of a change. */
export interface ChangeMessage {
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

/** The corrections that were made, the messages about them that wait to be sent, and those that other nodes propose. */
export class CorrectionRecords {
  constructor(private readonly db: Database) {}

  private parsed<T>(sql: string, ...values: (string | number)[]): T[] {
    return this.db.all<{ json: string }>(sql, ...values).map(({ json }) => JSON.parse(json) as T);
  }

  /** Adding one again under its key changes nothing. */
  addPrecedent(key: string, { instanceUids, ...precedent }: Precedent): void {
    if (this.db.get('SELECT 1 FROM precedents WHERE key = ?', key)) return;
    const json = JSON.stringify({ ...precedent, ...(instanceUids && { covers: 'listed' }) });
    const id = this.db.insert('precedents', { key, studyUid: precedent.studyUid, json });
    for (const uid of instanceUids ?? []) this.db.run('INSERT OR IGNORE INTO covered VALUES (?, ?)', id, uid);
  }

  isListed({ number }: NumberedPrecedent, instanceUid: string): boolean {
    return !!this.db.get(
      'SELECT 1 FROM covered WHERE precedent = ? AND instanceUid = ?',
      number,
      instanceUid,
    );
  }

  withdraw({ code, instanceUids }: Withdrawal): void {
    if (code === RETENTION_EXPIRED) return;
    for (const uid of instanceUids) this.db.run('INSERT OR REPLACE INTO rejected VALUES (?, ?)', uid, code);
  }

  rejectionOf(instanceUid: string): RejectionCode | undefined {
    const sql = 'SELECT code FROM rejected WHERE instanceUid = ?';
    return this.db.get<{ code: RejectionCode }>(sql, instanceUid)?.code;
  }

  reinstate(instanceUid: string): void {
    if (this.rejectionOf(instanceUid)) this.db.run('DELETE FROM rejected WHERE instanceUid = ?', instanceUid);
  }

  /** What a person has said that a study's text is in. It holds for the objects that come later, too. */
  characterSetOf(studyUid: string): NamedSet | undefined {
    return this.parsed<NamedSet>('SELECT json FROM character_sets WHERE studyUid = ?', studyUid)[0];
  }

  setCharacterSet(studyUid: string, named: NamedSet): void {
    const sql = 'INSERT OR REPLACE INTO character_sets VALUES (?, ?)';
    this.db.durably(() => this.db.run(sql, studyUid, JSON.stringify(named)));
  }

  /** The study's first precedent after the one with this number. */
  nextPrecedent(studyUid: string, after: number): NumberedPrecedent | undefined {
    const sql = 'SELECT id, json FROM precedents WHERE studyUid = ? AND id > ? ORDER BY id LIMIT 1';
    const row = this.db.get<{ id: number; json: string }>(sql, studyUid, after);
    return row && { ...(JSON.parse(row.json) as Precedent), number: row.id };
  }

  /** The number of the last correction that gave a study or series to another person, or 0. Format 1's do not count. */
  lastReassignment(uid: string): number {
    const sql = `SELECT max(id) AS id FROM precedents INDEXED BY precedents_reassigning
      WHERE coalesce(json ->> 'seriesUid', studyUid) = ? AND json ->> 'holdsTheRest' AND json ->> 'covers' = 'listed'`;
    return this.db.get<{ id: number | null }>(sql, uid)!.id ?? 0;
  }

  addToOutbox(message: ChangeMessage): void {
    this.db.run('INSERT OR IGNORE INTO outbox VALUES (?, ?)', message.uid, JSON.stringify(message));
  }

  outbox(): ChangeMessage[] {
    return this.parsed('SELECT json FROM outbox ORDER BY rowid');
  }

  removeFromOutbox({ uid }: ChangeMessage): void {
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
