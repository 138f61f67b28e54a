import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { SetupError } from './messages.js';

/** @type {NodeJS.Signals[]} */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'];

/**
 * @param {string} name
 * @returns {boolean}
 */
export function isOnPath(name) {
  return (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, name)));
}

/**
 * Runs a program, passing on the signals that this process gets meanwhile.
 * @param {string[]} argv
 * @param {import('node:child_process').SpawnOptions} options
 * @param {(text: string) => void} [onOutput] Gets what is piped.
 * @returns {Promise<number | NodeJS.Signals>}
 */
export function supervise([program = '', ...args], options, onOutput) {
  const child = spawn(program, args, options);
  for (const stream of [child.stdout, child.stderr])
    stream?.setEncoding('utf8').on('data', (text) => onOutput?.(text));
  /** @param {NodeJS.Signals} signal */
  const forward = (signal) => {
    // Windows has no signals to send: `kill` would end the program before it could cancel its job.
    if (process.platform === 'win32' && child.connected) child.send({ signal }, () => {});
    else child.kill(signal);
  };
  for (const signal of SIGNALS) process.on(signal, forward);
  return new Promise((resolve, reject) => {
    child.on('error', (error) =>
      reject(new SetupError(`${program} could not be started (${error.message}).`)),
    );
    child.on(onOutput ? 'close' : 'exit', (status, signal) => resolve(signal ?? status ?? 1));
  }).finally(() => {
    for (const signal of SIGNALS) process.off(signal, forward);
  });
}

/**
 * Runs one step of set-up and returns what it printed, which the user sees only if it fails.
 * @param {string[]} argv
 * @param {import('node:child_process').SpawnOptions} [options]
 * @returns {Promise<string>}
 */
export async function run(argv, options = {}) {
  let output = '';
  let interrupted = false;
  const interrupt = () => (interrupted = true);
  for (const signal of SIGNALS) process.on(signal, interrupt);
  const end = await supervise(
    argv,
    { ...options, stdio: ['ignore', 'pipe', 'pipe'] },
    (text) => (output += text),
  ).finally(() => {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  });
  if (interrupted) throw new Interrupted('Set-up was interrupted.');
  if (end !== 0)
    throw new SetupError(`\`${argv.join(' ')}\` failed (${end}):\n${output.trim().slice(-4000)}`);
  return output;
}

export class Interrupted extends SetupError {}

/**
 * For a step whose failure is an answer rather than a fault.
 * @param {string[]} argv
 * @param {import('node:child_process').SpawnOptions} [options]
 * @returns {Promise<string | undefined>}
 */
export function attempt(argv, options) {
  return run(argv, options).catch((error) => {
    if (error instanceof Interrupted) throw error;
    return undefined;
  });
}
