import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { root } from './data';

const launcher = join(root, 'native/launcher/viewbox.js');
const electron = join(root, 'node_modules/electron/dist/electron');
const cli = join(root, process.env.VIEWBOX_OUT ?? 'out', 'main/cli.js');

const temporaryFolders = [];
process.on('exit', () =>
  temporaryFolders.forEach((folder) => rmSync(folder, { recursive: true, force: true })),
);

/** A folder that is removed when the tests end. */
export function temporaryFolder() {
  temporaryFolders.push(mkdtempSync(join(tmpdir(), 'viewbox-test-')));
  return temporaryFolders.at(-1);
}

/** Starts the built command line; with `viaLauncher`, through the launcher as a user would. */
export function start(args, { env = {}, viaLauncher = false, under = [], ...options } = {}) {
  const direct = viaLauncher ? {} : { NODE_COMPILE_CACHE: join(dirname(cli), 'compiled') };
  const environment = {
    ...process.env,
    ELECTRON_RUN_AS_NODE: viaLauncher ? undefined : '1',
    ...direct,
    ...env,
  };
  const [program, ...rest] = [...under, ...(viaLauncher ? ['node', launcher] : [electron, cli]), ...args];
  const child = spawn(program, rest, {
    ...options,
    env: environment,
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const done = once(child, 'close').then(([status]) => ({ status, ...output }));
  return { child, output, done };
}

/** Runs a command on a library: `{ status, stdout, stderr }`. */
export function viewbox(library, ...args) {
  return start(['--library', library, ...args]).done;
}

/** The JSON result of a command that must succeed. */
export async function viewboxJson(library, ...args) {
  const { status, stdout, stderr } = await viewbox(library, ...args, '--json');
  if (status !== 0) throw new Error(`viewbox ${args.join(' ')} ended with ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

/** Starts `viewbox serve` on a free loopback port, and waits until it listens. */
export async function serve(library, args = [], options = {}) {
  const running = start(
    ['serve', '--library', library, '--host', '127.0.0.1', '--port', '0', ...args],
    options,
  );
  const port = await new Promise((resolve, reject) => {
    running.child.stdout.on('data', () => {
      const match = /listening on .*:(\d+)\n/.exec(running.output.stdout);
      if (match) resolve(Number(match[1]));
    });
    running.done.then(({ status, stderr }) => reject(new Error(`serve ended with ${status}: ${stderr}`)));
  });
  const stop = (signal = 'SIGTERM') => {
    running.child.kill(signal);
    return running.done;
  };
  return { ...running, port, stop };
}
