import { EventEmitter } from 'node:events';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { makePrivateFile } from '#native/files/private';
import { renameFileSync } from '#native/files/rename';
import type { Lost } from './salvage';

export const FORMAT_FILE = 'library.json';
export const KEY_FILE = 'deidentification.key';

/** The files that cannot be made again from the images, and what each holds. */
const holdings = {
  'state.db':
    'drafts, unsaved markup, users’ own settings, marks, corrections, who has which pseudonym, the list of purged studies and the rules’ records',
  'jobs.db': 'unfinished jobs, of which only those of routes are made again',
  'orders.db': 'orders, performed steps and the HL7 log',
  'exams.db': 'exams and the status of studies',
  'users.db': 'accounts',
  'audit.db': 'the audit trail',
  'settings.json': 'the settings',
  'secrets.json': 'the passwords of web nodes',
  [KEY_FILE]: 'the key behind pseudonyms',
};
type Name = keyof typeof holdings;
const names = Object.keys(holdings) as Name[];
export const databaseFiles = names.filter((name) => name.endsWith('.db'));

/** What the tables hold that a user would miss. */
const tableHoldings: Record<string, string> = {
  drafts: 'drafts and unsaved markup',
  personal_settings: 'users’ own settings',
  marks: 'read and protected marks',
  priorities: 'priorities set by hand',
  shortfalls: 'marks of incomplete studies',
  transfers: 'marks of incomplete studies',
  precedents: 'records of corrections',
  covered: 'records of corrections',
  histories: 'records of corrections',
  rejected: 'records of rejected objects',
  purged: 'records of purged studies',
  copies: 'records of what other nodes have',
  commitments: 'records of what other nodes have',
  pseudonyms: 'records of pseudonyms',
  subject_shifts: 'records of pseudonyms',
  jobs: 'jobs',
  items: 'objects of jobs',
  patients: 'orders',
  requests: 'orders',
  steps: 'orders',
  messages: 'HL7 messages',
  performed: 'performed steps',
  exams: 'exams',
  accounts: 'accounts',
  tokens: 'tokens',
  entries: 'audit entries',
};

const Loss = z.object({
  file: z.string(),
  /** The tables that lost rows, `all`, or `missing` for a file that is gone. */
  lost: z.union([z.array(z.string()), z.enum(['all', 'missing'])]),
  /** Whether it has been a notice. */
  told: z.boolean(),
});
export type Loss = z.infer<typeof Loss>;

/** `files` are those that were there when the library was last open. A loss stays until a repair has reported it. */
const Inventory = z.looseObject({ files: z.array(z.string()).optional(), losses: z.array(Loss).default([]) });
type Inventory = z.infer<typeof Inventory>;

/** Tells a library's owner that a loss was recorded. Databases know only their own path. */
export const lossRecorded = new EventEmitter<{ loss: [root: string] }>().setMaxListeners(0);

const read = (root: string): Inventory =>
  Inventory.parse(JSON.parse(readFileSync(join(root, FORMAT_FILE), 'utf8')));

function change(root: string, next: (inventory: Inventory) => Partial<Inventory>): void {
  const before = read(root);
  const after = { ...before, ...next(before) };
  if (JSON.stringify(after) === JSON.stringify(before)) return;
  const path = join(root, FORMAT_FILE);
  makePrivateFile(`${path}.new`);
  writeFileSync(`${path}.new`, `${JSON.stringify(after, null, 2)}\n`, { flush: true });
  renameFileSync(`${path}.new`, path);
}

const sizeOf = (root: string, name: string): number =>
  statSync(join(root, name), { throwIfNoEntry: false })?.size ?? 0;

export const lossesIn = (root: string): Loss[] => read(root).losses;

/** Whether the database has lost rows of the table, and has not since been removed, nor the library repaired. */
export function hasLost(path: string, table: string): boolean {
  if (sizeOf(dirname(path), FORMAT_FILE) === 0) return false;
  const losses = lossesIn(dirname(path)).filter(({ file }) => file === basename(path));
  const since = losses.slice(losses.findLastIndex(({ lost }) => lost === 'missing') + 1);
  return since.some(({ lost }) => lost === 'all' || lost.includes(table));
}

export function recordLoss(root: string, file: string, lost: Lost): void {
  change(root, ({ losses }) => ({ losses: [...losses, { file, lost, told: false }] }));
  lossRecorded.emit('loss', root);
}

/** Records each file that was there and is now gone or empty. Call it before anything would make that file anew. */
export function takeInventory(root: string): void {
  const present = names.filter((name) => sizeOf(root, name) + sizeOf(root, `${name}-wal`) > 0);
  // Format 1 kept no list, but had a state wherever it had an index.
  const presumed = sizeOf(root, 'index.db') > 0 ? ['state.db'] : [];
  change(root, ({ files = presumed, losses }) => ({
    files: present,
    losses: [
      // A key is never made anew while it is missed, so one that is there has been restored.
      ...losses.filter(({ file }) => file !== KEY_FILE || !present.includes(KEY_FILE)),
      ...files
        .filter((file) => !present.includes(file as Name))
        .map((file): Loss => ({ file, lost: existsSync(join(root, file)) ? 'all' : 'missing', told: false })),
    ],
  }));
}

/** Returns the losses that have yet to be a notice. One that lost nothing is then over. */
export function takeUntoldLosses(root: string): Loss[] {
  const untold = lossesIn(root).filter(({ told }) => !told);
  change(root, ({ losses }) => ({
    losses: losses.filter(({ lost }) => lost.length > 0).map((loss) => ({ ...loss, told: true })),
  }));
  return untold;
}

export const acceptLosses = (root: string): void => change(root, () => ({ losses: [] }));

export function describeLoss({ file, lost }: Loss): string {
  const holding = holdings[file as Name];
  if (file === KEY_FILE)
    return `${file} is missing, so nothing is de-identified: the same patient would get another pseudonym. Restore it from a backup, or repair the library to begin new pseudonyms.`;
  if (lost === 'missing')
    return `${file} is missing, and with it ${holding}. The images are not affected. With Viewbox closed, restore it from a backup; or repair the library to go on without it.`;
  const opening = `${file} was damaged. Whatever was left of it is in the folder "damaged".`;
  if (lost.length === 0) return `${opening} It was mended, and nothing was lost.`;
  const kinds =
    lost === 'all' ? [] : [...new Set(lost.map((table) => tableHoldings[table] ?? 'working records'))];
  const what =
    lost === 'all'
      ? `Nothing could be read of it: it held ${holding}.`
      : `What could be read was kept; some ${new Intl.ListFormat('en-GB').format(kinds)} were lost.`;
  const locked =
    file === 'users.db'
      ? ' If no administrator can sign in, restore it, or remove it and add the users again.'
      : '';
  return `${opening} ${what} The images are not affected.${locked}`;
}
