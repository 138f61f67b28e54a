import { closeSync, existsSync, openSync } from 'node:fs';
import { DatabaseSync, type SQLInputValue, type StatementSync } from 'node:sqlite';
import { PRIVATE_FILE, syncFile } from '../files/durable';

export const IN_MEMORY = ':memory:';
const MAX_CACHED_STATEMENTS = 500;

/** A SQLite file with its migrations applied. Commits survive a killed process; `durably` ones a power cut too. */
export class Database {
  readonly connection: DatabaseSync;
  private readonly statements = new Map<string, StatementSync>();

  /** `migrations[n]` takes the schema from version n to n + 1. */
  constructor(
    private readonly path: string,
    migrations: readonly string[],
  ) {
    if (path !== IN_MEMORY && !existsSync(path)) closeSync(openSync(path, 'a', PRIVATE_FILE));
    this.connection = new DatabaseSync(path, { timeout: 5000 });
    try {
      // With one owner no shared-memory file is needed, so the database opens even on a disk with no free byte.
      this.connection.exec('PRAGMA locking_mode = EXCLUSIVE');
      const version = this.get<{ user_version: number }>('PRAGMA user_version')!.user_version;
      if (version > migrations.length)
        throw new Error('Its database comes from a newer Viewbox. It was left untouched.');
      this.connection.exec(
        'PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA cache_size = -32768',
      );
      if (version === migrations.length) return;
      this.durably(() => {
        for (const migration of migrations.slice(version)) this.connection.exec(migration);
        this.connection.exec(`PRAGMA user_version = ${migrations.length}`);
      });
    } catch (error) {
      this.connection.close();
      throw error;
    }
  }

  private prepare(sql: string): StatementSync {
    let statement = this.statements.get(sql);
    if (!statement) {
      if (this.statements.size >= MAX_CACHED_STATEMENTS) this.statements.clear();
      this.statements.set(sql, (statement = this.connection.prepare(sql)));
    }
    return statement;
  }

  get<Row>(sql: string, ...values: SQLInputValue[]): Row | undefined {
    return this.prepare(sql).get(...values) as Row | undefined;
  }

  all<Row>(sql: string, ...values: SQLInputValue[]): Row[] {
    return this.prepare(sql).all(...values) as Row[];
  }

  /** Returns the number of rows changed. */
  run(sql: string, ...values: SQLInputValue[]): number {
    return Number(this.prepare(sql).run(...values).changes);
  }

  /** The table's and columns' names must be our own, never a peer's. Returns the new row's ID. */
  insert(table: string, row: Record<string, SQLInputValue>): number {
    const columns = Object.keys(row);
    const sql = `INSERT INTO ${table} (${columns.join()}) VALUES (${columns.map(() => '?').join()})`;
    return Number(this.prepare(sql).run(...Object.values(row)).lastInsertRowid);
  }

  transaction<T>(work: () => T): T {
    if (this.connection.isTransaction) return work();
    this.run('BEGIN');
    try {
      const result = work();
      this.run('COMMIT');
      return result;
    } catch (error) {
      if (this.connection.isTransaction) this.connection.exec('ROLLBACK');
      throw error;
    }
  }

  durably<T>(work: () => T): T {
    this.connection.exec('PRAGMA synchronous = FULL');
    try {
      return this.transaction(work);
    } finally {
      this.connection.exec('PRAGMA synchronous = NORMAL');
    }
  }

  /** Makes every commit so far durable, without holding up this thread while the disk works. */
  async sync(): Promise<void> {
    // A commit is in the log until a checkpoint, which syncs by itself. SQLite locks only the main file.
    if (this.path !== IN_MEMORY) await syncFile(`${this.path}-wal`);
  }

  close(): void {
    if (this.connection.isOpen) this.connection.close();
  }
}
