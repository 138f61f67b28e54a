import { existsSync } from 'node:fs';

/** A file of the same name is opened as `./NAME`. */
export const commands = [
  'serve',
  'import',
  'list',
  'nodes',
  'echo',
  'find',
  'worklist',
  'report',
  'retrieve',
  'send',
  'compare',
  'jobs',
  'print',
  'export',
  'edit',
  'render',
  'measure',
  'reformat',
  'stats',
  'segment',
  'register',
  'map',
  'track',
  'vessel',
  'check',
  'backup',
  'new-library',
  'support-bundle',
  'config',
  'users',
  'tokens',
  'help',
];

/**
 * @param {string[]} args
 * @param {string} option One that takes a value.
 * @returns {string[]}
 */
function without(args, option) {
  const rest = [...args];
  for (let i = 0; i < rest.length && rest[i] !== '--';) {
    if (rest[i] === option && i + 1 < rest.length) rest.splice(i, 2);
    else if (rest[i]?.startsWith(`${option}=`)) rest.splice(i, 1);
    else i++;
  }
  return rest;
}

/**
 * The arguments but for `--library DIR`, which both the window and the commands take.
 * @param {string[]} args
 * @returns {string[]}
 */
export function withoutLibrary(args) {
  return without(args, '--library');
}

/**
 * Anything that the window would not understand goes to the command line, which explains its usage.
 * @param {string[]} args
 * @param {(path: string) => boolean} exists
 * @returns {boolean}
 */
export function isForWindow(args, exists = existsSync) {
  const rest = ['--library', '--station', '--study', '--accession']
    .reduce(without, args)
    .filter((arg) => !/^viewbox:/i.test(arg));
  const end = rest.includes('--') ? rest.indexOf('--') : rest.length;
  if (rest.slice(0, end).some((arg) => arg.startsWith('-'))) return false;
  const first = rest[end === 0 ? 1 : 0];
  return first === undefined || (exists(first) && (end === 0 || !commands.includes(first)));
}
