// What set-up last did is recorded as text, so that a later start can tell in milliseconds that nothing changed.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** Everything that the build reads, apart from dependencies. */
export const SOURCES = [
  'app',
  'assets',
  'main',
  'native',
  'renderer',
  'electron.vite.config.ts',
  'tsconfig.base.json',
  'package.json',
  'package-lock.json',
];

const NOT_BUILT = /\.test\.tsx?$|^(testing|node_modules)$|^\./;

/**
 * @param {string} root
 * @param {string} path
 * @returns {string}
 */
function describe(root, path) {
  const stats = statSync(join(root, path), { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats ? `${path} ${stats.size} ${stats.mtimeMs}\n` : '';
  const names = readdirSync(join(root, path)).filter((name) => !NOT_BUILT.test(name));
  return names
    .sort()
    .map((name) => describe(root, join(path, name)))
    .join('');
}

/**
 * Changes when a source is edited, added or removed.
 * @param {string} root
 * @returns {string}
 */
export function sourceStamp(root) {
  return SOURCES.map((path) => describe(root, path)).join('');
}

/**
 * Changes with Electron itself, and on Linux with the system's libraries.
 * @param {string} electron
 * @returns {string}
 */
export function runtimeStamp(electron) {
  return describe('', electron) + describe('', '/etc/ld.so.cache');
}

/**
 * @param {string} file
 * @param {string} stamp
 * @returns {boolean}
 */
export function isStamped(file, stamp) {
  try {
    return readFileSync(file, 'utf8') === stamp;
  } catch {
    return false;
  }
}
