import { copyFileSync, existsSync, readFileSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { say } from './messages.js';
import { run } from './programs.js';

/** @typedef {{ packages?: Record<string, { version?: string, optional?: boolean }>, devDependencies?: Record<string, string> }} Manifest */

/**
 * @param {string} file
 * @returns {Manifest | undefined}
 */
function readManifest(file) {
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined;
}

/**
 * Compares what is wanted with npm's own record of what it installed, which it writes last.
 * @param {string} root
 * @returns {boolean}
 */
function hasDependencies(root) {
  const installed = readManifest(join(root, 'node_modules/.package-lock.json'))?.packages;
  if (!installed) return false;
  const locked = Object.entries(readManifest(join(root, 'package-lock.json'))?.packages ?? {});
  const direct = Object.entries(readManifest(join(root, 'package.json'))?.devDependencies ?? {});
  return (
    locked.every(
      ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
    ) && direct.every(([name, version]) => installed[`node_modules/${name}`]?.version === version)
  );
}

/** @param {string} root */
export async function ensureDependencies(root) {
  if (hasDependencies(root)) return;
  say('Installing dependencies.');
  // `npm ci` empties node_modules, Electron and all, so it is only for the first time.
  const record = join(root, 'node_modules/.package-lock.json');
  const first = existsSync(join(root, 'package-lock.json')) && !existsSync(record);
  if (existsSync(record) && statSync(record).nlink > 1) {
    // npm rewrites it in place, and another checkout may share it as a hard link.
    copyFileSync(record, `${record}.new`);
    renameSync(`${record}.new`, record);
  }
  const verb = first ? ['ci'] : ['install', '--no-save'];
  const options = ['--include=dev', '--ignore-scripts', '--global=false', '--no-audit', '--no-fund'];
  await run(['npm', ...verb, ...options], { cwd: root, shell: process.platform === 'win32' });
}
