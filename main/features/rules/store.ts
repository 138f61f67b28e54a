import type { Route, RuleEntry, RuleKind } from '#app/contract/rules/rules';
import type { Library } from '../../library/library';
import { RuleRecords, type Arrival, type PendingAction } from '../../library/rule-records';

/** A study's arrivals that the rules have not finished with. `stage` is the earliest. */
export interface Unfinished {
  studyUid: string;
  count: number;
  lastAt: number;
  stage: number;
}

/** What a route's job has to deliver. `node` is an ID. */
export interface OwedSend extends Pick<Route, 'deidentify'> {
  route: string;
  node: string;
  studyUid: string;
  uids: string[];
}

/** What the rules have yet to do and have done, in the library's state. */
class RuleStore extends RuleRecords {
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
  addOwedSend(name: string, owedSend: OwedSend): void {
    this.db.run('INSERT OR REPLACE INTO owed_sends VALUES (?, ?)', name, JSON.stringify(owedSend));
  }

  owedSendNames(): string[] {
    return this.db
      .all<{ name: string }>('SELECT name FROM owed_sends ORDER BY rowid')
      .map(({ name }) => name);
  }

  owedSend(name: string): OwedSend | undefined {
    const row = this.db.get<{ json: string }>('SELECT json FROM owed_sends WHERE name = ?', name);
    return row && (JSON.parse(row.json) as OwedSend);
  }

  dropOwedSend(name: string): void {
    if (this.owedSend(name))
      this.db.durably(() => this.db.run('DELETE FROM owed_sends WHERE name = ?', name));
  }

  /** Losing this to a power cut only has the action looked at sooner. */
  postpone({ kind, key, detail, attempts, dueAt }: PendingAction): void {
    const sql = 'UPDATE pending_actions SET detail = ?, attempts = ?, dueAt = ? WHERE kind = ? AND key = ?';
    this.db.run(sql, JSON.stringify(detail), attempts, dueAt, kind, key);
  }

  /** For a clock that has been set back. */
  bringForward(milliseconds: number): void {
    this.db.run('UPDATE pending_actions SET dueAt = max(0, dueAt - ?)', milliseconds);
  }

  /** For when every rule has been switched off. */
  dropOwed(): void {
    this.db.run('UPDATE arrivals SET stage = 2 WHERE stage < 2');
    this.db.run('DELETE FROM pending_actions');
  }

  dueActions(now: number): PendingAction[] {
    return this.actions('dueAt <= ? ORDER BY dueAt LIMIT 100', now);
  }

  settle({ kind, key }: Pick<PendingAction, 'kind' | 'key'>): void {
    this.db.durably(() => this.db.run('DELETE FROM pending_actions WHERE kind = ? AND key = ?', kind, key));
  }

  /** Whether a rule has yet to act on the study. */
  owes(studyUid: string): boolean {
    return !!this.db.get(
      `SELECT 1 FROM arrivals WHERE studyUid = ?1 AND stage < 2
       UNION ALL SELECT 1 FROM pending_actions WHERE studyUid = ?1 LIMIT 1`,
      studyUid,
    );
  }

  /** Returns whether that changed anything. */
  setLocked(studyUid: string, locked: boolean): boolean {
    const sql = locked ? 'INSERT OR IGNORE INTO locks VALUES (?)' : 'DELETE FROM locks WHERE studyUid = ?';
    return this.db.durably(() => this.db.run(sql, studyUid)) === 1;
  }

  setVerdict(studyUid: string, why: string): void {
    this.db.run('INSERT OR REPLACE INTO verdicts VALUES (?, ?)', studyUid, why);
  }

  usedAt(studyUid: string): number {
    return this.db.get<{ at: number }>('SELECT at FROM usage WHERE studyUid = ?', studyUid)?.at ?? 0;
  }

  /** Newest first. */
  entries(kind: RuleKind, limit: number): RuleEntry[] {
    return this.db
      .all<RuleEntry>('SELECT * FROM rule_log WHERE kind = ? ORDER BY id DESC LIMIT ?', kind, limit)
      .map((entry) => ({ ...entry, failed: Boolean(entry.failed) }));
  }
}

export const recordsOf = ({ state }: Pick<Library, 'state'>): RuleStore => new RuleStore(state.db);
