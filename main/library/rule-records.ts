import type { Route, RuleEntry, RuleKind, Via } from '#app/contract/rules/rules';
import type { Database } from './database';

const MAX_ENTRIES_PER_KIND = 10_000;

/** Where an object came from. What does not apply is empty. */
export interface Provenance {
  via: Via;
  callingTitle: string;
  calledTitle: string;
  /** The ID of the node that it was retrieved from. */
  node: string;
  /** 1 if it may be an object that this station sent out, back under new UIDs. */
  echo: number;
}

export const Stage = { Stored: 0, Seen: 1, Completed: 2 } as const;

export interface Arrival extends Provenance {
  instanceUid: string;
  studyUid: string;
  at: number;
  stage: number;
}

/** A study's arrivals that the rules have not finished with. `stage` is the earliest. */
export interface Unfinished {
  studyUid: string;
  count: number;
  lastAt: number;
  stage: number;
}

/** Work that a rule has yet to hand to the job queue, or to see through. */
export interface Chore<Detail = unknown> {
  kind: 'archive' | 'prefetch' | 'record';
  key: string;
  studyUid: string;
  detail: Detail;
  attempts: number;
  dueAt: number;
}

/** What a route's job has to deliver. `node` is an ID. */
export interface Debt extends Pick<Route, 'deidentify'> {
  route: string;
  node: string;
  studyUid: string;
  uids: string[];
}

/** What the rules owe and have done. It is part of the library's state. */
export class RuleRecords {
  constructor(private readonly db: Database) {}

  arrived(arrival: Arrival): void {
    const { instanceUid, studyUid, via, callingTitle, calledTitle, node, echo, at, stage } = arrival;
    const values = [instanceUid, studyUid, via, callingTitle, calledTitle, node, echo, at, stage];
    this.db.run('INSERT OR REPLACE INTO arrivals VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)', ...values);
  }

  arrival(instanceUid: string): Arrival | undefined {
    return this.db.get('SELECT * FROM arrivals WHERE instanceUid = ?', instanceUid);
  }

  arrivalsOf(studyUid: string): Arrival[] {
    return this.db.all('SELECT * FROM arrivals WHERE studyUid = ? ORDER BY rowid', studyUid);
  }

  unfinished(): Unfinished[] {
    return this.db.all(
      `SELECT studyUid, count(*) AS count, max(at) AS lastAt, min(stage) AS stage
       FROM arrivals INDEXED BY arrivals_unfinished
       WHERE stage < 2 GROUP BY studyUid ORDER BY min(rowid)`,
    );
  }

  /** An object that has come again meanwhile keeps its new record. */
  advance(arrivals: readonly Arrival[], stage: number): void {
    this.db.transaction(() => {
      for (const { instanceUid, at } of arrivals)
        this.db.run('UPDATE arrivals SET stage = ? WHERE instanceUid = ? AND at = ?', stage, instanceUid, at);
    });
  }

  /** Every object that came before this moment, while rules were on, has its record on the disk. */
  watermark(): number | undefined {
    return this.db.get<{ at: number }>('SELECT at FROM watermark')?.at;
  }

  /** Files are numbered as they come, and none up to this path is new, whatever its time says. */
  watermarkPath(): string {
    return this.db.get<{ path: string }>('SELECT path FROM watermark')?.path ?? '';
  }

  setWatermark(at: number | undefined, path = this.watermarkPath()): void {
    this.db.durably(() => {
      this.db.run('DELETE FROM watermark');
      if (at !== undefined) this.db.run('INSERT INTO watermark VALUES (?, ?)', at, path);
    });
  }

  routed(rule: string, node: string, studyUid: string): Set<string> {
    const sql = 'SELECT instanceUid AS uid FROM routed WHERE studyUid = ? AND rule = ? AND node = ?';
    return new Set(this.db.all<{ uid: string }>(sql, studyUid, rule, node).map(({ uid }) => uid));
  }

  hasRouted(rule: string, studyUid: string): boolean {
    return !!this.db.get('SELECT 1 FROM routed WHERE studyUid = ? AND rule = ?', studyUid, rule);
  }

  markRouted(rule: string, node: string, studyUid: string, instanceUids: readonly string[]): void {
    this.db.durably(() => {
      for (const uid of instanceUids)
        this.db.run('INSERT OR IGNORE INTO routed VALUES (?, ?, ?, ?)', studyUid, rule, node, uid);
    });
  }

  /** `name` is that of its job. */
  addDebt(name: string, debt: Debt): void {
    this.db.run('INSERT OR REPLACE INTO debts VALUES (?, ?)', name, JSON.stringify(debt));
  }

  debtNames(): string[] {
    return this.db.all<{ name: string }>('SELECT name FROM debts ORDER BY rowid').map(({ name }) => name);
  }

  debt(name: string): Debt | undefined {
    const row = this.db.get<{ json: string }>('SELECT json FROM debts WHERE name = ?', name);
    return row && (JSON.parse(row.json) as Debt);
  }

  dropDebt(name: string): void {
    if (this.debt(name)) this.db.durably(() => this.db.run('DELETE FROM debts WHERE name = ?', name));
  }

  owe({ kind, key, studyUid, detail, attempts, dueAt }: Chore): void {
    const values = [kind, key, studyUid, JSON.stringify(detail), attempts, dueAt];
    this.db.durably(() => this.db.run('INSERT OR REPLACE INTO chores VALUES (?, ?, ?, ?, ?, ?)', ...values));
  }

  /** Starts afresh, but remembers the job that last tried. */
  oweArchiving(studyUid: string, dueAt = 0): void {
    const { job } = (this.chore('archive', studyUid)?.detail ?? {}) as { job?: number };
    this.owe({ kind: 'archive', key: studyUid, studyUid, detail: { job }, attempts: 0, dueAt });
  }

  /** Losing this to a power cut only has the chore looked at sooner. */
  postpone({ kind, key, detail, attempts, dueAt }: Chore): void {
    const sql = 'UPDATE chores SET detail = ?, attempts = ?, dueAt = ? WHERE kind = ? AND key = ?';
    this.db.run(sql, JSON.stringify(detail), attempts, dueAt, kind, key);
  }

  /** For a clock that has been set back. */
  bringForward(milliseconds: number): void {
    this.db.run('UPDATE chores SET dueAt = max(0, dueAt - ?)', milliseconds);
  }

  /** For when every rule has been switched off. */
  dropOwed(): void {
    this.db.run('UPDATE arrivals SET stage = 2 WHERE stage < 2');
    this.db.run('DELETE FROM chores');
  }

  chore(kind: Chore['kind'], key: string): Chore | undefined {
    return this.chores('kind = ? AND key = ?', kind, key)[0];
  }

  dueChores(now: number): Chore[] {
    return this.chores('dueAt <= ? ORDER BY dueAt LIMIT 100', now);
  }

  private chores(where: string, ...values: (string | number)[]): Chore[] {
    return this.db
      .all<Chore<string>>(`SELECT * FROM chores WHERE ${where}`, ...values)
      .map((chore) => ({ ...chore, detail: JSON.parse(chore.detail) as unknown }));
  }

  settle({ kind, key }: Pick<Chore, 'kind' | 'key'>): void {
    this.db.durably(() => this.db.run('DELETE FROM chores WHERE kind = ? AND key = ?', kind, key));
  }

  /** Whether a rule has yet to act on the study. */
  owes(studyUid: string): boolean {
    return !!this.db.get(
      `SELECT 1 FROM arrivals WHERE studyUid = ?1 AND stage < 2
       UNION ALL SELECT 1 FROM chores WHERE studyUid = ?1 LIMIT 1`,
      studyUid,
    );
  }

  isLocked(studyUid: string): boolean {
    return !!this.db.get('SELECT 1 FROM locks WHERE studyUid = ?', studyUid);
  }

  /** Returns whether that changed anything. */
  setLocked(studyUid: string, locked: boolean): boolean {
    const sql = locked ? 'INSERT OR IGNORE INTO locks VALUES (?)' : 'DELETE FROM locks WHERE studyUid = ?';
    return this.db.durably(() => this.db.run(sql, studyUid)) === 1;
  }

  /** Undefined if the study was never verified, empty if it was matched, and otherwise why it was not. */
  verdict(studyUid: string): string | undefined {
    return this.db.get<{ why: string }>('SELECT why FROM verdicts WHERE studyUid = ?', studyUid)?.why;
  }

  setVerdict(studyUid: string, why: string): void {
    this.db.run('INSERT OR REPLACE INTO verdicts VALUES (?, ?)', studyUid, why);
  }

  used(studyUid: string, at = Date.now()): void {
    this.db.run('INSERT OR REPLACE INTO usage VALUES (?, ?)', studyUid, at);
  }

  usedAt(studyUid: string): number {
    return this.db.get<{ at: number }>('SELECT at FROM usage WHERE studyUid = ?', studyUid)?.at ?? 0;
  }

  record({ kind, rule, studyUid, subject, message, failed }: Omit<RuleEntry, 'id' | 'at'>): void {
    const last = this.db.get<{ id: number | null }>('SELECT max(id) AS id FROM doings WHERE kind = ?', kind);
    const id = (last!.id ?? 0) + 1;
    const entry = { kind, id, at: Date.now(), rule, studyUid, subject, message, failed: Number(failed) };
    this.db.transaction(() => {
      this.db.insert('doings', entry);
      this.db.run('DELETE FROM doings WHERE kind = ? AND id <= ?', kind, id - MAX_ENTRIES_PER_KIND);
    });
  }

  /** Newest first. */
  entries(kind: RuleKind, limit: number): RuleEntry[] {
    return this.db
      .all<RuleEntry>('SELECT * FROM doings WHERE kind = ? ORDER BY id DESC LIMIT ?', kind, limit)
      .map((entry) => ({ ...entry, failed: Boolean(entry.failed) }));
  }
}
