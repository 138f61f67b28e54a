import { join } from 'node:path';

/** Within the `dist` folder of the electron package. */
export const PROGRAM =
  process.platform === 'darwin'
    ? 'Electron.app/Contents/MacOS/Electron'
    : process.platform === 'win32'
      ? 'electron.exe'
      : 'electron';

/**
 * @param {string} root
 * @returns {string}
 */
export function electronPackage(root) {
  return join(root, 'node_modules/electron');
}

/**
 * @param {string} root
 * @returns {string}
 */
export function electronPath(root) {
  return join(electronPackage(root), 'dist', PROGRAM);
}
