import { DatabaseSync, type DatabaseSyncOptions } from 'node:sqlite';

/** On macOS a plain fsync leaves data in the drive's cache. Node's own asks for more, and SQLite's only when told. */
export function openSqlite(path: string, options: DatabaseSyncOptions = {}): DatabaseSync {
  const connection = new DatabaseSync(path, options);
  connection.exec('PRAGMA fullfsync = ON; PRAGMA checkpoint_fullfsync = ON');
  return connection;
}
