import type { RuleEntry, Via } from '#app/contract/rules/rules';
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

/** Work that a rule has yet to hand to the job queue, or to see through. */
export interface PendingAction<Detail = unknown> {
  kind: 'archive' | 'prefetch' | 'record';
  key: string;
  studyUid: string;
  detail: Detail;
  attempts: number;
  dueAt: number;
}

/** The rules' records, as far as the library itself writes and reads them. The feature extends this with the rest. */
export class RuleRecords {
  constructor(protected readonly db: Database) {}

  arrived(arrival: Arrival): void {
    const { instanceUid, studyUid, via, callingTitle, calledTitle, node, echo, at, stage } = arrival;
    const values = [instanceUid, studyUid, via, callingTitle, calledTitle, node, echo, at, stage];
    this.db.run('INSERT OR REPLACE INTO arrivals VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)', ...values);
  }

  arrival(instanceUid: string): Arrival | undefined {
    return this.db.get('SELECT * FROM arrivals WHERE instanceUid = ?', instanceUid);
  }

  /** Files are numbered as they come, and none up to this path is new, whatever its time says. */
  watermarkPath(): string {
    return this.db.get<{ path: string }>('SELECT path FROM watermark')?.path ?? '';
  }

  owe({ kind, key, studyUid, detail, attempts, dueAt }: PendingAction): void {
    const values = [kind, key, studyUid, JSON.stringify(detail), attempts, dueAt];
    this.db.durably(() =>
      this.db.run('INSERT OR REPLACE INTO pending_actions VALUES (?, ?, ?, ?, ?, ?)', ...values),
    );
  }

  /** Starts afresh, but remembers the job that last tried. */
  oweArchiving(studyUid: string, dueAt = 0): void {
    const { job } = (this.action('archive', studyUid)?.detail ?? {}) as { job?: number };
    this.owe({ kind: 'archive', key: studyUid, studyUid, detail: { job }, attempts: 0, dueAt });
  }

  action(kind: PendingAction['kind'], key: string): PendingAction | undefined {
    return this.actions('kind = ? AND key = ?', kind, key)[0];
  }

  protected actions(where: string, ...values: (string | number)[]): PendingAction[] {
    return this.db
      .all<PendingAction<string>>(`SELECT * FROM pending_actions WHERE ${where}`, ...values)
      .map((action) => ({ ...action, detail: JSON.parse(action.detail) as unknown }));
  }

  isLocked(studyUid: string): boolean {
    return !!this.db.get('SELECT 1 FROM locks WHERE studyUid = ?', studyUid);
  }

  /** Undefined if the study was never verified, empty if it was matched, and otherwise why it was not. */
  verdict(studyUid: string): string | undefined {
    return this.db.get<{ why: string }>('SELECT why FROM verdicts WHERE studyUid = ?', studyUid)?.why;
  }

  used(studyUid: string, at = Date.now()): void {
    this.db.run('INSERT OR REPLACE INTO usage VALUES (?, ?)', studyUid, at);
  }

  record({ kind, rule, studyUid, subject, message, failed }: Omit<RuleEntry, 'id' | 'at'>): void {
    const last = this.db.get<{ id: number | null }>(
      'SELECT max(id) AS id FROM rule_log WHERE kind = ?',
      kind,
    );
    const id = (last!.id ?? 0) + 1;
    const entry = { kind, id, at: Date.now(), rule, studyUid, subject, message, failed: Number(failed) };
    this.db.transaction(() => {
      this.db.insert('rule_log', entry);
      this.db.run('DELETE FROM rule_log WHERE kind = ? AND id <= ?', kind, id - MAX_ENTRIES_PER_KIND);
    });
  }
}
