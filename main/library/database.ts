import { closeSync, existsSync, openSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import type { DatabaseSync, SQLInputValue, SQLOutputValue, StatementSync } from 'node:sqlite';
import { keepPrivate, makePrivateFile } from '#native/files/private';
import { openSqlite } from '#native/files/sqlite';
import { syncFile } from '../base/files/durable';
import { isDamagedDatabase } from '../base/files/system-errors';
import { recordLoss } from './inventory';
import { salvage } from './salvage';

export const IN_MEMORY = ':memory:';
const MAX_CACHED_STATEMENTS = 500;

type SqlFunction = (value: SQLOutputValue) => SQLInputValue;

/** SQL, or a function for values that SQL cannot work out. */
export type Migration = string | ((connection: DatabaseSync) => void);

/** Each holds its file exclusively, so a check must go through it. */
const openDatabases = new Map<string, Database>();

const salvageFile = (path: string): void =>
  salvage(path, (lost) => recordLoss(dirname(path), basename(path), lost));

function isSound(connection: DatabaseSync): boolean {
  try {
    connection.exec('PRAGMA locking_mode = EXCLUSIVE');
    return connection.prepare('PRAGMA integrity_check(1)').get()!.integrity_check === 'ok';
  } catch (error) {
    if (!isDamagedDatabase(error)) throw error;
    return false;
  }
}

/** Reads every page of a database, open or not, and changes nothing. */
export function isDatabaseSound(path: string): boolean {
  const open = openDatabases.get(path);
  if (open) return isSound(open.connection);
  if (!existsSync(path)) return true;
  using connection = openSqlite(path);
  return isSound(connection);
}

/** A database's own file, held as it was at one moment. Commits gather in its log meanwhile. */
export interface FrozenDatabase extends Disposable {
  descriptor: number;
  /** False if it has been closed or mended, and so what was read may be torn. */
  isIntact(): boolean;
}

/** Undefined unless it is open. */
export const freezeDatabase = (path: string): FrozenDatabase | undefined => openDatabases.get(path)?.freeze();

export function salvageDatabase(path: string): void {
  const open = openDatabases.get(path);
  if (open) open.salvage();
  else salvageFile(path);
}

/**
 * A SQLite file with its migrations applied. Commits survive a killed process; `durably` ones a power cut too.
 * Work that meets a bad page has the file salvaged, and is then done again, so it must change nothing else twice.
 */
export class Database {
  connection!: DatabaseSync;
  private readonly statements = new Map<string, StatementSync>();
  private readonly functions = new Map<string, SqlFunction>();
  private isWorking = false;
  private isDamaged = false;
  /** Closing any descriptor of a file ends the process's locks on it, so this one lasts as long as the connection. */
  private descriptor: number | undefined;
  private isDurable = false;

  /**
   * @param migrations `migrations[n]` takes the schema from version n to n + 1.
   * @param damaged For a database that can be made anew, in place of salvaging. The work then fails.
   */
  constructor(
    private readonly path: string,
    private readonly migrations: readonly Migration[],
    private readonly damaged?: () => void,
  ) {
    try {
      this.open();
    } catch (error) {
      if (damaged || !isDamagedDatabase(error)) throw error;
      salvageFile(path);
      this.open();
    }
  }

  private open(): void {
    const { path, migrations } = this;
    if (path !== IN_MEMORY) makePrivateFile(path);
    const connection = openSqlite(path, { timeout: 5000 });
    try {
      // With one owner no shared-memory file is needed, so the database opens even on a disk with no free byte.
      connection.exec('PRAGMA locking_mode = EXCLUSIVE');
      const version = connection.prepare('PRAGMA user_version').get()!.user_version as number;
      if (version > migrations.length)
        throw new Error('Its database comes from a newer Viewbox. It was left untouched.');
      connection.exec('PRAGMA journal_mode = WAL; PRAGMA cache_size = -32768');
      if (version < migrations.length) {
        connection.exec('PRAGMA synchronous = FULL; BEGIN');
        for (const migration of migrations.slice(version))
          if (typeof migration === 'string') connection.exec(migration);
          else migration(connection);
        connection.exec(`PRAGMA user_version = ${migrations.length}; COMMIT`);
      }
      connection.exec('PRAGMA synchronous = NORMAL');
      if (existsSync(`${path}-wal`)) keepPrivate(`${path}-wal`);
    } catch (error) {
      connection.close();
      throw error;
    }
    this.connection = connection;
    this.statements.clear();
    for (const [name, implementation] of this.functions) this.define(name, implementation);
    if (path !== IN_MEMORY) openDatabases.set(path, this);
  }

  /** Gives SQL a function of one value. */
  define(name: string, implementation: SqlFunction): void {
    this.functions.set(name, implementation);
    this.connection.function(name, { deterministic: true }, implementation);
  }

  salvage(): void {
    this.close();
    try {
      salvageFile(this.path);
    } finally {
      this.open();
    }
  }

  /** Runs the outermost statement or transaction. */
  private mending<T>(work: () => T): T {
    if (this.isWorking) return work();
    const attempt = (): T => {
      [this.isWorking, this.isDamaged] = [true, false];
      try {
        return work();
      } finally {
        this.isWorking = false;
      }
    };
    try {
      return attempt();
    } catch (error) {
      if (!this.isDamaged || this.damaged) throw error;
      this.salvage();
      return attempt();
    }
  }

  private execute<T>(sql: string, use: (statement: StatementSync) => T): T {
    return this.mending(() => {
      try {
        let statement = this.statements.get(sql);
        if (!statement) {
          if (this.statements.size >= MAX_CACHED_STATEMENTS) this.statements.clear();
          this.statements.set(sql, (statement = this.connection.prepare(sql)));
        }
        return use(statement);
      } catch (error) {
        if (!isDamagedDatabase(error)) throw error;
        this.isDamaged = true;
        this.damaged?.();
        throw Object.assign(error as Error, { database: basename(this.path) });
      }
    });
  }

  get<Row>(sql: string, ...values: SQLInputValue[]): Row | undefined {
    return this.execute(sql, (statement) => statement.get(...values) as Row | undefined);
  }

  all<Row>(sql: string, ...values: SQLInputValue[]): Row[] {
    return this.execute(sql, (statement) => statement.all(...values) as Row[]);
  }

  /** Returns the number of rows changed. */
  run(sql: string, ...values: SQLInputValue[]): number {
    return this.execute(sql, (statement) => Number(statement.run(...values).changes));
  }

  /** The table's and columns' names must be our own, never a peer's. Returns the new row's ID. */
  insert(table: string, row: Record<string, SQLInputValue>): number {
    const columns = Object.keys(row);
    const sql = `INSERT INTO ${table} (${columns.join()}) VALUES (${columns.map(() => '?').join()})`;
    return this.execute(sql, (statement) => Number(statement.run(...Object.values(row)).lastInsertRowid));
  }

  transaction<T>(work: () => T): T {
    if (this.connection.isTransaction) return work();
    return this.mending(() => {
      this.run('BEGIN');
      try {
        const result = work();
        this.run('COMMIT');
        return result;
      } catch (error) {
        if (this.connection.isTransaction) this.connection.exec('ROLLBACK');
        throw error;
      }
    });
  }

  durably<T>(work: () => T): T {
    if (this.isDurable) return work();
    return this.mending(() => {
      this.connection.exec('PRAGMA synchronous = FULL');
      this.isDurable = true;
      try {
        return this.transaction(work);
      } finally {
        this.isDurable = false;
        this.connection.exec('PRAGMA synchronous = NORMAL');
      }
    });
  }

  /** Makes every commit so far durable, without holding up this thread while the disk works. */
  async sync(): Promise<void> {
    // A commit is in the log until a checkpoint, which syncs by itself. SQLite locks only the main file.
    if (this.path !== IN_MEMORY) await syncFile(`${this.path}-wal`);
  }

  freeze(): FrozenDatabase {
    const { connection } = this;
    if (this.get<{ busy: number }>('PRAGMA wal_checkpoint(TRUNCATE)')!.busy)
      throw new Error(`${basename(this.path)} is in use.`);
    const { wal_autocheckpoint: pages } = connection.prepare('PRAGMA wal_autocheckpoint').get()!;
    connection.exec('PRAGMA wal_autocheckpoint = 0');
    return {
      descriptor: (this.descriptor ??= openSync(this.path, 'r')),
      isIntact: () => connection.isOpen,
      [Symbol.dispose]: () =>
        void (connection.isOpen && connection.exec(`PRAGMA wal_autocheckpoint = ${Number(pages)}`)),
    };
  }

  close(): void {
    if (openDatabases.get(this.path) === this) openDatabases.delete(this.path);
    if (this.connection.isOpen) this.connection.close();
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
