import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

function cacheFolder() {
  if (process.env.XDG_CACHE_HOME) return resolve(process.env.XDG_CACHE_HOME);
  if (process.platform === 'win32') return process.env.LOCALAPPDATA ?? join(homedir(), 'AppData/Local');
  return join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
}

/** Viewbox's folder for what can be made again. */
export const userCache = () => join(cacheFolder(), 'viewbox');
