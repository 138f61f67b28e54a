import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ensureElectron } from '../electron/install.js';
import { ensureDependencies } from './dependencies.js';
import { withLock } from './lock.js';
import { say, SetupError } from './messages.js';
import { run } from './programs.js';
import { isStamped, runtimeStamp, SOURCES, sourceStamp } from './stamps.js';

/** @import { Workspace } from './workspace.js' */

/**
 * Does whatever is still to do. Each stamp is written after its step, so an interrupted set-up is taken up again.
 * @param {string} projectRoot
 * @param {Workspace} workspace
 */
export async function setUp(projectRoot, workspace) {
  const { root, out, electron, sourceStampFile, runtimeStampFile } = workspace;
  await mkdir(root, { recursive: true, mode: 0o700 }).catch((error) => {
    // Windows refuses to make the root of a drive, which a checkout may be.
    if (error.code === 'EPERM' && existsSync(root)) return;
    throw new SetupError(
      `Viewbox needs a folder to build in (${error.message}). XDG_CACHE_HOME chooses another.`,
    );
  });
  await withLock(join(root, '.setup-lock'), async () => {
    const sources = sourceStamp(projectRoot);
    const stale = !isStamped(sourceStampFile, sources);
    if (stale && root !== projectRoot) await copySources(projectRoot, root);
    await ensureDependencies(root);
    await ensureElectron(root);
    if (stale) {
      say('Building.');
      await rm(sourceStampFile, { force: true });
      const builder = join(root, 'node_modules/electron-vite/bin/electron-vite.js');
      await run([process.execPath, builder, 'build'], {
        cwd: root,
        env: { ...process.env, NODE_ENV: 'production', VIEWBOX_OUT: out },
      });
      await writeFile(sourceStampFile, sources);
    }
    await writeFile(runtimeStampFile, runtimeStamp(electron));
  });
}

/**
 * @param {string} from
 * @param {string} to
 */
async function copySources(from, to) {
  say(`Setting up in ${to}.`);
  for (const name of SOURCES) {
    await rm(join(to, name), { recursive: true, force: true });
    if (existsSync(join(from, name))) await copy(join(from, name), join(to, name));
  }
}

/**
 * Unlike fs.cp, this does not carry over the modes of a read-only installation.
 * @param {string} from
 * @param {string} to
 */
async function copy(from, to) {
  if (!(await stat(from)).isDirectory()) return writeFile(to, await readFile(from));
  await mkdir(to);
  for (const name of await readdir(from)) await copy(join(from, name), join(to, name));
}
