import { join } from 'node:path';
import { supervise } from './programs.js';

/** @import { Workspace } from './workspace.js' */

/**
 * The channel closes when this process dies, however it dies, and the child then ends itself.
 * @type {import('node:child_process').StdioOptions}
 */
const stdio = ['inherit', 'inherit', 'inherit', 'ipc'];

/**
 * @param {Workspace} workspace
 * @param {string[]} args
 */
export function runCommand({ electron, out }, args) {
  return supervise([electron, join(out, 'main/cli.js'), ...args], {
    stdio,
    // V8's compiled code is kept beside the build, and goes with it.
    env: { NODE_COMPILE_CACHE: join(out, 'main/compiled'), ...process.env, ELECTRON_RUN_AS_NODE: '1' },
  });
}

/**
 * @param {string[]} app Electron, and the application unless that is packaged with it.
 * @param {string[]} args
 */
export function openWindow(app, args) {
  const { ELECTRON_RUN_AS_NODE, ...env } = process.env;
  // Chromium's sandbox refuses to run as root.
  const switches = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  return supervise([...app, ...switches, ...args], { stdio, env });
}

/**
 * @param {Workspace} workspace
 * @param {string[]} args
 */
export function runWindow({ electron, root, out }, args) {
  return openWindow([electron, out === join(root, 'out') ? root : join(out, 'main/shell.js')], args);
}
