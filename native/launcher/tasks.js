// The npm scripts that set themselves up: `node native/launcher/tasks.js TASK [ARGUMENT…]`.
import { join, resolve } from 'node:path';
import { commands, isForWindow, withoutLibrary } from './commands.js';
import { hasDisplay, onVirtualDisplay } from './display.js';
import { runCommand, runWindow } from './launch.js';
import { exitAfter, say, SetupError } from './messages.js';
import { supervise } from './programs.js';
import { ensureTestTools } from './test-tools.js';
import { prepare } from './workspace.js';

/** @import { Workspace } from './workspace.js' */
/** @typedef {Promise<number | NodeJS.Signals>} End */

/**
 * Runs a development tool. Tests that start the launcher are kept from rebuilding under each other, and their
 * libraries out of the user's own list.
 * @param {Workspace} workspace
 * @param {string[]} argv
 * @param {NodeJS.ProcessEnv} [env]
 * @returns {End}
 */
function runTool({ root }, argv, env) {
  return supervise(argv, {
    cwd: root,
    stdio: 'inherit',
    env: {
      ...process.env,
      VIEWBOX_SKIP_SETUP: '1',
      XDG_STATE_HOME: join(root, 'test-results/state'),
      ...env,
    },
  });
}

/**
 * Vitest runs on the product's own Node, which has node:sqlite.
 * @param {Workspace} workspace
 * @param {string[]} args
 * @returns {End}
 */
function vitest(workspace, args) {
  const argv = [workspace.electron, 'node_modules/vitest/vitest.mjs', 'run', ...args];
  return runTool(workspace, onVirtualDisplay(argv), { ELECTRON_RUN_AS_NODE: '1' });
}

/** @type {Record<string, (args: string[]) => End>} */
const tasks = {
  async setup() {
    await prepare();
    return 0;
  },

  async start(args) {
    // npm moves to the project's root, but the user's paths are relative to where they were.
    process.chdir(process.env.INIT_CWD ?? '.');
    const workspace = await prepare();
    const rest = withoutLibrary(args);
    const [first = ''] = rest;
    if (hasDisplay() && isForWindow(args)) return runWindow(workspace, args);
    if (hasDisplay() || commands.includes(first) || /^(-h|--help|-V|--version)$/.test(first))
      return runCommand(workspace, args);
    if (rest.length > 0 && isForWindow(args))
      throw new SetupError('There is no display to show those files on.');
    say('There is no display, so Viewbox runs without a window (viewbox serve).');
    return runCommand(workspace, ['serve', ...args]);
  },

  /** Arguments that name a `.spec` file are for Playwright, and any others for Vitest. */
  async test(args) {
    await ensureTestTools();
    const workspace = await prepare();
    const forPlaywright = args.some((arg) => arg.includes('.spec'));
    const first = forPlaywright ? 0 : await vitest(workspace, args);
    if (typeof first === 'string' || (args.length > 0 && !forPlaywright)) return first;
    const playwright = [process.execPath, 'node_modules/@playwright/test/cli.js', 'test', ...args];
    return (await runTool(workspace, onVirtualDisplay(playwright))) || first;
  },

  /** The trials that are too long for every change. */
  async trial(args) {
    await ensureTestTools();
    const playwright = [process.execPath, 'node_modules/@playwright/test/cli.js', 'test', ...args];
    return runTool(await prepare(), onVirtualDisplay(playwright), { VIEWBOX_TRIALS: '1' });
  },

  async bench(names) {
    await ensureTestTools();
    return vitest(await prepare(), ['--config', 'e2e/bench/runner.config.ts', ...names]);
  },

  /** On Linux, `deb` or `archive` makes only that. Other arguments are electron-builder's. */
  async package(args) {
    const workspace = await prepare();
    const { formats, wrap } = await import('../package/linux.js');
    const known = /** @type {(keyof typeof formats)[]} */ (Object.keys(formats));
    const named = known.filter((format) => args.includes(format));
    const rest = args.filter((arg) => !Object.hasOwn(formats, arg));
    if (!rest.some((arg) => arg.includes('.electronDist'))) {
      const { currentElectronOptions } = await import('../electron/current.js');
      rest.push(...(await currentElectronOptions(workspace.root)));
    }
    const output = resolve(process.env.VIEWBOX_DIST ?? join(workspace.root, 'dist'));
    const builder = [process.execPath, 'node_modules/electron-builder/cli.js', '--publish', 'never'];
    // The fuses are set in the copy of Electron, which must not be a link to the original.
    const end = await runTool(workspace, [...builder, `--config.directories.output=${output}`, ...rest], {
      USE_HARD_LINKS: 'false',
    });
    if (end !== 0 || process.platform !== 'linux') return end;
    for (const format of named.length > 0 ? named : known)
      say(`Wrote ${await wrap(workspace.root, output, format)}`);
    return 0;
  },
};

await exitAfter(async () => {
  const [name = '', ...args] = process.argv.slice(2);
  const task = Object.hasOwn(tasks, name) ? tasks[name] : undefined;
  if (!task) throw new SetupError(`The tasks are: ${Object.keys(tasks).join(', ')}.`);
  return task(args);
});
