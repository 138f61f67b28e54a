import { closeSync, existsSync, mkdirSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { PRIVATE_FILE, PRIVATE_FOLDER } from '../files/durable';
import { sqliteCodeOf } from '../files/system-errors';

const SQLITE_BUSY = 5;

/**
 * Takes the library for this process, and returns the way to give it up; undefined if another has it.
 * SQLite's file lock works on every platform and ends with its process, so none is ever stale.
 */
export function lockLibrary(root: string): (() => void) | undefined {
  mkdirSync(root, { recursive: true, mode: PRIVATE_FOLDER });
  const path = join(root, 'lock.db');
  if (!existsSync(path)) closeSync(openSync(path, 'a', PRIVATE_FILE));
  const lock = new DatabaseSync(path);
  try {
    lock.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return () => lock.close();
  } catch (error) {
    lock.close();
    if (sqliteCodeOf(error) === SQLITE_BUSY) return undefined;
    throw error;
  }
}
