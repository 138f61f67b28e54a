import { join } from 'node:path';
import { makeFolders } from '#native/files/folders';
import { makePrivateFile } from '#native/files/private';
import { openSqlite } from '#native/files/sqlite';
import { PRIVATE_FOLDER } from '../base/files/durable';
import { sqliteCodeOf } from '../base/files/system-errors';

const SQLITE_BUSY = 5;

/**
 * Takes the library for this process, and returns the way to give it up; undefined if another has it.
 * SQLite's file lock works on every platform and ends with its process, so none is ever stale.
 */
export function lockLibrary(root: string): (() => void) | undefined {
  makeFolders(root, PRIVATE_FOLDER);
  const path = join(root, 'lock.db');
  makePrivateFile(path);
  const lock = openSqlite(path);
  try {
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return () => lock.close();
  } catch (error) {
    lock.close();
    if (sqliteCodeOf(error) === SQLITE_BUSY) return undefined;
    throw error;
  }
}
