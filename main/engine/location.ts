import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

function dataFolder(): string {
  if (process.platform === 'win32')
    return join(process.env.LOCALAPPDATA ?? join(homedir(), 'AppData', 'Local'), 'Viewbox');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Viewbox');
  return join(process.env.XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'viewbox');
}

/** The library's folder: the one given, else VIEWBOX_LIBRARY, else this user's own. */
export function libraryPath(given?: string): string {
  return resolve(given || process.env.VIEWBOX_LIBRARY || join(dataFolder(), 'library'));
}
