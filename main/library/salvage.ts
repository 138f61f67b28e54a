import { copyFileSync, existsSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { DatabaseSync, SQLInputValue } from 'node:sqlite';
import { makePrivateFile, makePrivateFolder } from '#native/files/private';
import { renameFileSync } from '#native/files/rename';
import { openSqlite } from '#native/files/sqlite';
import { isDamagedDatabase, sqliteCodeOf } from '../base/files/system-errors';

type Row = Record<string, SQLInputValue>;

interface SchemaEntry {
  type: string;
  name: string;
  sql: string;
}

/** The tables that lost rows, or `all` if not even the schema could be read. */
export type Lost = string[] | 'all';

const [SQLITE_CONSTRAINT, SQLITE_MISMATCH] = [19, 20];
/** Row IDs are counted up from 1, and no table here comes near this. */
const LAST_ROW_ID = 2 ** 48;

/** Gives `take` the rows of a query until they end or a page is bad. Returns whether they ended. */
function scan(from: DatabaseSync, sql: string, take: (row: Row) => void): boolean {
  try {
    for (const row of from.prepare(sql).iterate()) take(row);
    return true;
  } catch (error) {
    if (!isDamagedDatabase(error)) throw error;
    return false;
  }
}

/** Copies every row that can be reached, reading up to each bad page from both sides. Returns whether that was all. */
function copyTable(from: DatabaseSync, to: DatabaseSync, { name, sql }: SchemaEntry): boolean {
  const columns = to.prepare(`SELECT name, pk FROM pragma_table_info('${name}')`).all() as {
    name: string;
    pk: number;
  }[];
  const names = columns.map((column) => `"${column.name}"`).join();
  const insert = to.prepare(
    `INSERT OR IGNORE INTO "${name}" (${names}) VALUES (${columns.map(() => '?').join()})`,
  );
  let isWhole = true;
  const keep = (row: Row): void => {
    try {
      insert.run(...columns.map((column) => row[column.name]!));
    } catch (error) {
      // A garbled row has values of the wrong type.
      if (sqliteCodeOf(error) !== SQLITE_CONSTRAINT && sqliteCodeOf(error) !== SQLITE_MISMATCH) throw error;
      isWhole = false;
    }
  };
  if (/WITHOUT ROWID/i.test(sql)) {
    const key = columns.filter(({ pk }) => pk > 0).sort((a, b) => a.pk - b.pk);
    const select = (order: string): string =>
      `SELECT * FROM "${name}" NOT INDEXED ORDER BY ${key.map((column) => `"${column.name}" ${order}`).join()}`;
    if (scan(from, select('ASC'), keep)) return isWhole;
    scan(from, select('DESC'), keep);
    return false;
  }

  const select = `SELECT rowid AS _rowid, * FROM "${name}" NOT INDEXED WHERE rowid`;
  let last = -1;
  const inOrder = (row: Row): void => {
    last = Number(row._rowid);
    keep(row);
  };
  while (!scan(from, `${select} > ${last} ORDER BY rowid`, inOrder)) {
    isWhole = false;
    let step = 1;
    while (step < LAST_ROW_ID && !scan(from, `${select} > ${last + step} ORDER BY rowid LIMIT 1`, () => {}))
      step = Math.ceil(step * 1.2);
    if (step >= LAST_ROW_ID) break;
    const skipped: Row[] = [];
    scan(from, `${select} BETWEEN ${last + 1} AND ${last + step} ORDER BY rowid DESC`, (row) =>
      skipped.push(row),
    );
    skipped.reverse().forEach(keep);
    last += step;
  }
  return isWhole;
}

/** A row whose parent was lost would be adopted by the next row that is given that ID. Returns their tables. */
function dropOrphans(db: DatabaseSync): string[] {
  const tables = new Set<string>();
  for (;;) {
    const sql = 'SELECT DISTINCT "table" AS name FROM pragma_foreign_key_check';
    const names = db
      .prepare(sql)
      .all()
      .map(({ name }) => String(name));
    if (names.length === 0) return [...tables];
    for (const name of names) {
      tables.add(name);
      const links = db.prepare(
        `SELECT "from" AS child, "table" AS parent FROM pragma_foreign_key_list('${name}')`,
      );
      for (const { child, parent } of links.all() as { child: string; parent: string }[]) {
        const key = db.prepare(`SELECT name FROM pragma_table_info('${parent}') WHERE pk = 1`).get()!
          .name as string;
        db.exec(
          `DELETE FROM "${name}" WHERE "${child}" IS NOT NULL AND "${child}" NOT IN (SELECT "${key}" FROM "${parent}")`,
        );
      }
    }
  }
}

function copyAll(fromPath: string, toPath: string): Lost {
  using from = openSqlite(fromPath);
  const schema: SchemaEntry[] = [];
  let version = 0;
  const isReadable =
    scan(from, 'PRAGMA locking_mode = EXCLUSIVE', () => {}) &&
    // With this, SQLite reads a file that is shorter than its header says.
    scan(from, 'PRAGMA writable_schema = ON', () => {}) &&
    scan(from, 'PRAGMA user_version', (row) => (version = Number(row.user_version))) &&
    scan(from, 'SELECT type, name, sql FROM sqlite_schema WHERE sql NOT NULL', (row) =>
      schema.push(row as unknown as SchemaEntry),
    );
  if (!isReadable) return 'all';

  using to = openSqlite(toPath, { enableForeignKeyConstraints: false });
  to.exec(`BEGIN; PRAGMA user_version = ${version}`);
  const tables = schema.filter(({ type, name }) => type === 'table' && name !== 'sqlite_sequence');
  for (const { sql } of tables) to.exec(sql);
  const short = tables.filter((table) => !copyTable(from, to, table)).map(({ name }) => name);
  // So that the numbers of lost jobs and the like are not given out again.
  if (schema.some(({ name }) => name === 'sqlite_sequence'))
    scan(from, 'SELECT name, seq FROM sqlite_sequence', ({ name, seq }) => {
      if (
        to.prepare('UPDATE sqlite_sequence SET seq = max(seq, ?) WHERE name = ?').run(seq!, name!).changes ===
        0
      )
        to.prepare('INSERT INTO sqlite_sequence VALUES (?, ?)').run(name!, seq!);
    });
  const orphaned = dropOrphans(to);
  for (const { type, sql } of schema) if (type !== 'table') to.exec(sql);
  to.exec('COMMIT');
  return [...new Set([...short, ...orphaned])];
}

/** It is copied, because the folder "damaged" may be on another volume. */
function keepCopy(path: string): void {
  const folder = join(dirname(path), 'damaged');
  makePrivateFolder(folder);
  const now = Date.now();
  for (const file of [path, `${path}-wal`].filter(existsSync))
    copyFileSync(file, join(folder, `${now}-${basename(file)}`));
}

/**
 * Replaces a damaged database, which must be closed, with a sound one that has all that could be read of it.
 * `record` is told what is lost before it is, so that a crash cannot hide the loss.
 */
export function salvage(path: string, record: (lost: Lost) => void): void {
  const draft = `${path}.new`;
  for (const file of [draft, `${draft}-journal`]) rmSync(file, { force: true });
  makePrivateFile(draft);
  keepCopy(path);
  record(copyAll(path, draft));
  rmSync(`${path}-wal`, { force: true });
  renameFileSync(draft, path);
}
