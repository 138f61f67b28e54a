import { existsSync } from 'node:fs';

/** A file of the same name is opened as `./NAME`. */
export const commands = [
  'serve',
  'import',
  'list',
  'nodes',
  'echo',
  'find',
  'retrieve',
  'send',
  'jobs',
  'render',
  'measure',
  'check',
  'config',
  'help',
];

/**
 * The arguments but for `--library DIR`, which both the window and the commands take.
 * @param {string[]} args
 * @returns {string[]}
 */
export function withoutLibrary(args) {
  const rest = [...args];
  for (let i = 0; i < rest.length && rest[i] !== '--';) {
    if (rest[i] === '--library' && i + 1 < rest.length) rest.splice(i, 2);
    else if (rest[i]?.startsWith('--library=')) rest.splice(i, 1);
    else i++;
  }
  return rest;
}

/**
 * Anything that the window would not understand goes to the command line, which explains its usage.
 * @param {string[]} args
 * @param {(path: string) => boolean} exists
 * @returns {boolean}
 */
export function isForWindow(args, exists = existsSync) {
  const rest = withoutLibrary(args);
  const end = rest.includes('--') ? rest.indexOf('--') : rest.length;
  if (rest.slice(0, end).some((arg) => arg.startsWith('-'))) return false;
  const first = rest[end === 0 ? 1 : 0];
  return first === undefined || (exists(first) && (end === 0 || !commands.includes(first)));
}
