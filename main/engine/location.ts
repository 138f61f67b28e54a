import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

function dataFolder(): string {
  if (process.platform === 'win32')
    return join(process.env.LOCALAPPDATA ?? join(homedir(), 'AppData', 'Local'), 'Viewbox');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Viewbox');
  return join(process.env.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'viewbox');
}

function cacheFolder(): string {
  if (process.env.XDG_CACHE_HOME) return resolve(process.env.XDG_CACHE_HOME);
  if (process.platform === 'win32') return process.env.LOCALAPPDATA ?? join(homedir(), 'AppData', 'Local');
  return join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
}

/** Where V8 keeps the code that it has compiled. Node's own choice is a folder that every user can write to. */
export const compiledCodePath = (): string => join(cacheFolder(), 'viewbox', 'compiled');

/** The library's folder: the one given, else VIEWBOX_LIBRARY, else this user's own. */
export function libraryPath(given?: string): string {
  return resolve(given || process.env.VIEWBOX_LIBRARY || join(dataFolder(), 'library'));
}
