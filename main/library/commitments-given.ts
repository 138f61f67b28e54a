import type { Database } from './database';

export interface Reference {
  sopClassUid: string;
  sopInstanceUid: string;
}

/** A peer's request for commitment, kept until it has its report. */
export interface OwedReport {
  id: number;
  transactionUid: string;
  aeTitle: string;
  /** The ID of the node to report to. Empty for a caller that is not a node. */
  node: string;
  /** The title that it called. */
  ownTitle: string;
  /** 1 if an earlier request had this transaction UID. */
  reused: number;
  /** Those that have failed. */
  attempts: number;
  dueAt: number;
}

const COLUMNS = 'id, transactionUid, aeTitle, node, ownTitle, reused, attempts, dueAt';

/** What this station has promised as a storage commitment SCP. It is part of the library's state. */
export class CommitmentsGiven {
  constructor(private readonly db: Database) {}

  owe(
    request: Pick<OwedReport, 'transactionUid' | 'aeTitle' | 'node' | 'ownTitle'>,
    references: readonly Reference[],
  ): OwedReport {
    return this.db.durably(() => {
      const fresh = this.db.run(
        'INSERT OR IGNORE INTO transactions_served VALUES (?)',
        request.transactionUid,
      );
      const report = { ...request, reused: 1 - fresh, attempts: 0, dueAt: 0 };
      const id = this.db.insert('reports_owed', { ...report, objects: JSON.stringify(references) });
      return { id, ...report };
    });
  }

  owed(): OwedReport[] {
    return this.db.all(`SELECT ${COLUMNS} FROM reports_owed ORDER BY id`);
  }

  referencesOf({ id }: OwedReport): Reference[] {
    const row = this.db.get<{ objects: string }>('SELECT objects FROM reports_owed WHERE id = ?', id);
    return JSON.parse(row!.objects) as Reference[];
  }

  postpone({ id, attempts, dueAt }: OwedReport): void {
    this.db.run('UPDATE reports_owed SET attempts = ?, dueAt = ? WHERE id = ?', attempts, dueAt, id);
  }

  /** For a report that was delivered, or given up. */
  settle({ id }: OwedReport): void {
    this.db.run('DELETE FROM reports_owed WHERE id = ?', id);
  }

  /** Call this before the peer hears of it, because the peer may then delete its own copies. */
  commit(objects: readonly { uid: string; studyUid: string }[]): void {
    this.db.durably(() => {
      for (const { uid, studyUid } of objects)
        this.db.run('INSERT OR REPLACE INTO promised VALUES (?, ?, ?)', uid, studyUid, Date.now());
    });
  }

  /** Such an object must never be purged automatically, unless it has been archived. */
  isPromised(instanceUid: string): boolean {
    return this.db.get('SELECT 1 FROM promised WHERE instanceUid = ?', instanceUid) !== undefined;
  }
}
