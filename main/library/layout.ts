import { existsSync, lstatSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { makeFolders } from '#native/files/folders';
import { makePrivateFolder, restrictFolder } from '#native/files/private';
import { PRIVATE_FOLDER, writeJsonDurably } from '../base/files/durable';
import { completeUpdate } from './backup-update';
import { FORMAT_FILE } from './inventory';
import { rememberLibrary, wasLibrary } from './known-libraries';

/** Raise this with every migration, so that an older Viewbox refuses the library before it touches anything. */
export const LIBRARY_FORMAT = 2;

export const folders = ['files', 'held', 'bin', 'damaged', 'incoming', 'scratch', 'spool'] as const;
export const INDEX_FILE = 'index.db';
export const STATE_FILE = 'state.db';
/** What may be there before a library is first opened. */
const earlyFiles = ['settings.json', 'window', 'lock.db'];

function readFormat(root: string): number | undefined {
  const path = join(root, FORMAT_FILE);
  if (!existsSync(path)) return undefined;
  const text = readFileSync(path, 'utf8');
  try {
    const { format } = JSON.parse(text) as { format: unknown };
    if (Number.isInteger(format)) return format as number;
  } catch {
    // Reported below.
  }
  throw new Error(`Its ${FORMAT_FILE} does not state a format.`);
}

/** Whether no library has been made there. A folder that cannot be read may hold one. */
export function lacksLibrary(root: string): boolean {
  try {
    return [FORMAT_FILE, STATE_FILE].every((name) => !statSync(join(root, name), { throwIfNoEntry: false }));
  } catch {
    return false;
  }
}

/** Root can write anywhere, but the user whose private folder it is could not read what root wrote. */
function checkOwner(root: string): void {
  if (process.getuid?.() !== 0) return;
  const [folder, format] = [root, join(root, FORMAT_FILE)].map((path) =>
    statSync(path, { throwIfNoEntry: false }),
  );
  if (folder && folder.uid !== 0 && (folder.mode & 0o777) === PRIVATE_FOLDER && format?.uid !== 0) {
    throw new Error(
      `It belongs to another user, who could not read what root writes. Run Viewbox as that user: sudo -u '#${folder.uid}' viewbox …`,
    );
  }
}

/** Whether this user once opened a library here, and it is no longer there. */
export const hasVanished = (root: string): boolean => lacksLibrary(root) && wasLibrary(root);

/** Throws unless this version and user may use the folder as a library. Changes nothing. */
export function checkFolder(root: string): void {
  checkOwner(root);
  // A new one would look empty to readers, and what it received would be hidden once the old one is back.
  if (hasVanished(root))
    throw new Error(
      'The library that was here is gone. Mount its volume, or move or restore it. To start an empty one in its place, run "viewbox new-library" with the same --library.',
    );
  const format = readFormat(root);
  if (format !== undefined && format > LIBRARY_FORMAT) {
    throw new Error(
      `It has format ${format}, from a newer Viewbox; this version reads up to format ${LIBRARY_FORMAT}. It was left untouched.`,
    );
  }
  // Viewbox empties some of its folders, so it must not mistake someone else's for them.
  const taken = folders.find((name) => existsSync(join(root, name)));
  if (format === undefined && taken && !existsSync(join(root, STATE_FILE))) {
    throw new Error(`It is not a Viewbox library, and already holds a "${taken}". Choose an empty folder.`);
  }
}

export async function prepareFolder(root: string): Promise<void> {
  checkFolder(root);
  await completeUpdate(root);
  // A backup's update may have been by a newer version.
  checkFolder(root);
  makeFolders(root, PRIVATE_FOLDER);
  if (readdirSync(root).every((name) => earlyFiles.includes(name))) restrictFolder(root);
  if (readFormat(root) !== LIBRARY_FORMAT)
    await writeJsonDurably(join(root, FORMAT_FILE), { format: LIBRARY_FORMAT });
  rememberLibrary(root);
  for (const name of folders) {
    const path = join(root, name);
    if (lstatSync(path, { throwIfNoEntry: false }) && !existsSync(path))
      throw new Error(`Its "${name}" is a link that leads nowhere. Mount the volume that holds the images.`);
    makePrivateFolder(path);
  }
  const apart = folders.find((name) => statSync(join(root, name)).dev !== statSync(join(root, 'files')).dev);
  if (apart)
    throw new Error(
      `Its "files" and "${apart}" are on different volumes. These must share one: ${folders.join(', ')}.`,
    );
}
