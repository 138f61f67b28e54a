import { createHash } from 'node:crypto';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { makePrivateFolder } from '#native/files/private';
import { PRIVATE_FILE } from '../base/files/durable';

// A folder that has gone cannot say that it was a library, so each user has a note of every library that they opened.

function stateFolder(): string {
  if (process.env.XDG_STATE_HOME) return join(process.env.XDG_STATE_HOME, 'viewbox');
  if (process.platform === 'win32')
    return join(process.env.LOCALAPPDATA ?? join(homedir(), 'AppData', 'Local'), 'Viewbox');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Viewbox');
  return join(homedir(), '.local', 'state', 'viewbox');
}

const noteOf = (root: string): string =>
  join(stateFolder(), 'libraries', createHash('sha256').update(resolve(root)).digest('hex').slice(0, 32));

export const wasLibrary = (root: string): boolean => existsSync(noteOf(root));

export const forgetLibrary = (root: string): void => rmSync(noteOf(root), { force: true });

export function rememberLibrary(root: string): void {
  if (wasLibrary(root)) return;
  try {
    makePrivateFolder(dirname(noteOf(root)));
    writeFileSync(noteOf(root), `${resolve(root)}\n`, { mode: PRIVATE_FILE });
  } catch {
    // A user with no home of their own can still use a library.
  }
}
