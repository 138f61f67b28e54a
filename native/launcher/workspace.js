import { accessSync, constants, existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { electronPath } from '../electron/location.js';
import { isStamped, runtimeStamp, sourceStamp } from './stamps.js';
import { userCache } from './user-cache.js';

/**
 * @typedef {object} Workspace
 * @property {string} root Holds the sources that are built, and their dependencies.
 * @property {string} out Holds the build.
 * @property {string} electron
 * @property {string} sourceStampFile
 * @property {string} runtimeStampFile
 */

export const projectRoot = resolve(fileURLToPath(import.meta.url), '../../..');

/**
 * @param {string} root
 * @returns {Workspace}
 */
function workspaceAt(root) {
  const out = resolve(root, process.env.VIEWBOX_OUT || 'out');
  return {
    root,
    out,
    electron: electronPath(root),
    sourceStampFile: join(out, '.sources'),
    runtimeStampFile: join(out, '.runtime'),
  };
}

/** npm leaves the lock file out of what it installs. */
function isWritableCheckout() {
  try {
    accessSync(projectRoot, constants.W_OK);
    return existsSync(join(projectRoot, 'package-lock.json'));
  } catch {
    return false;
  }
}

/**
 * A workspace that is ready to run: the checkout itself, or else a copy in the user's cache.
 * @returns {Promise<Workspace>}
 */
export async function prepare() {
  let workspace = workspaceAt(projectRoot);
  if (process.env.VIEWBOX_SKIP_SETUP) return workspace;
  const sources = sourceStamp(projectRoot);
  const isReady = () =>
    isStamped(workspace.sourceStampFile, sources) &&
    isStamped(workspace.runtimeStampFile, runtimeStamp(workspace.electron));
  if (isReady()) return workspace;

  if (!isWritableCheckout()) {
    const { createHash } = await import('node:crypto');
    const name = createHash('sha256').update(projectRoot).digest('hex').slice(0, 16);
    workspace = workspaceAt(join(userCache(), name));
    if (isReady()) return workspace;
  }
  const { setUp } = await import('./set-up.js');
  await setUp(projectRoot, workspace);
  return workspace;
}
