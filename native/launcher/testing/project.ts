import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

export const realRoot = resolve(import.meta.dirname, '../../..');
/** The machine's own Node, which the launcher must make do with. */
export const node = execFileSync('node', ['-p', 'process.execPath'], { encoding: 'utf8' }).trim();

const cli = `
const args = process.argv.slice(2);
console.log(JSON.stringify({ args, cwd: process.cwd(), pid: process.pid }));
if (args[0] === 'import') process.stdin.pipe(process.stdout);
if (args[0] === 'check') process.exitCode = 3;
if (args.includes('--wait')) {
  process.on('SIGTERM', () => process.exit(7));
  process.on('disconnect', () => (console.log('orphaned'), process.exit()));
  console.log('waiting');
}`;

const builder = `
const fs = require('node:fs');
fs.appendFileSync(process.env.STEPS, 'build\\n');
console.log('Noise from the builder');
if (fs.existsSync('main/broken.ts')) process.exit(1);
fs.mkdirSync(process.env.VIEWBOX_OUT + '/main', { recursive: true });
setTimeout(() => fs.copyFileSync('main/cli.js', process.env.VIEWBOX_OUT + '/main/cli.js'), 200);`;

const npm = `#!${node}
const fs = require('node:fs');
fs.appendFileSync(process.env.STEPS, 'npm ' + process.argv[2] + '\\n');
console.log('Noise from npm');
fs.cpSync(process.env.MODULES, 'node_modules', { recursive: true, force: false });`;

/** The real launcher in a tiny project, with stand-ins for npm, the builder, Electron and the command line. */
export function createProject({ checkout = true } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox launcher '));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const at = (path) => join(folder, path);
  const write = (path, text, mode = 0o644) => {
    mkdirSync(dirname(at(path)), { recursive: true });
    writeFileSync(at(path), text, { mode });
  };
  const lock = JSON.stringify({ packages: { 'node_modules/electron': { version: '41.1.0' } } });
  for (const name of ['launcher', 'electron'])
    cpSync(join(realRoot, 'native', name), at(`project/native/${name}`), { recursive: true });
  write('project/package.json', '{ "type": "module", "devDependencies": { "electron": "41.1.0" } }');
  if (checkout) write('project/package-lock.json', lock);
  write('project/main/cli.js', cli);
  write('modules/.package-lock.json', lock);
  write('modules/electron-vite/bin/electron-vite.js', builder);
  write('modules/electron/path.txt', 'electron');
  write('modules/electron/dist/electron', `#!/bin/sh\nexec "${node}" "$@"`, 0o755);
  write('bin/npm', npm, 0o755);
  symlinkSync(node, at('bin/node'));

  function start(args, { script = 'viewbox.js', env = {} } = {}) {
    const child = spawn(node, [at(`project/native/launcher/${script}`), ...args], {
      cwd: folder,
      env: { PATH: at('bin'), HOME: at('home'), STEPS: at('steps'), MODULES: at('modules'), ...env },
    });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) child[name].on('data', (chunk) => (output[name] += chunk));
    return {
      child,
      output,
      ended: once(child, 'close').then(([status, signal]) => ({ status, signal, ...output })),
    };
  }

  return {
    folder,
    at,
    write,
    start,
    run: (...args) => start(...args).ended,
    /** The slow steps taken so far. */
    steps: () => (existsSync(at('steps')) ? readFileSync(at('steps'), 'utf8').trim().split('\n') : []),
  };
}
