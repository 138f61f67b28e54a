import { chmodSync, closeSync, existsSync, openSync, realpathSync } from 'node:fs';
import { restrictAccess } from './access-lists';
import { makeFolders } from './folders';

/** As a mode, this is enough within a private folder, or the user's own temporary one. */
export const PRIVATE_FILE = 0o600;
export const PRIVATE_FOLDER = 0o700;

/** For what has been made with a private mode, which means nothing to Windows. A link may lead to another drive. */
export function keepPrivate(path: string): void {
  if (process.platform === 'win32') restrictAccess(realpathSync(path));
}

export function makePrivateFolder(path: string): void {
  makeFolders(path, PRIVATE_FOLDER);
  keepPrivate(path);
}

/** For a folder that may have been made with any mode. */
export function restrictFolder(path: string): void {
  chmodSync(path, PRIVATE_FOLDER);
  keepPrivate(path);
}

/** Makes an empty file if there is none, so that what is then written to it is never open to others. */
export function makePrivateFile(path: string): void {
  if (!existsSync(path)) closeSync(openSync(path, 'a', PRIVATE_FILE));
  keepPrivate(path);
}
