// A backup changes from one whole state to the next. What is new gathers in `next/`, and a journal there then says
// that it is complete. Whoever finds the journal, a later backup or a Viewbox that opens the copy, carries it out.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { makeFolders } from '#native/files/folders';
import { renameFileSync } from '#native/files/rename';
import { PRIVATE_FOLDER, syncFolder } from '../base/files/durable';

export const [NEXT, REMOVED, JOURNAL] = ['next', 'removed', 'next/journal'];
/** Only a backup has this file. */
export const BACKUP_FILE = 'backup.json';

export interface Update {
  at: number;
  /** What the library no longer has. It goes to `removed/`. */
  gone: string[];
}

/** Every file under a folder, with forward slashes, as paths from `root`. */
export const filesUnder = (root: string, folder: string): string[] =>
  existsSync(join(root, folder))
    ? readdirSync(join(root, folder), { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map(({ parentPath, name }) => relative(root, join(parentPath, name)).replaceAll('\\', '/'))
    : [];

export async function completeUpdate(root: string): Promise<void> {
  if (!existsSync(join(root, JOURNAL))) return;
  const { at, gone } = JSON.parse(readFileSync(join(root, JOURNAL), 'utf8')) as Update;
  const touched = new Set([root]);
  const move = (from: string, to: string): void => {
    if (!touched.has(dirname(to))) makeFolders(dirname(to), PRIVATE_FOLDER);
    renameFileSync(from, to);
    touched.add(dirname(to));
  };
  for (const path of gone.filter((one) => existsSync(join(root, one)))) {
    move(join(root, path), join(root, REMOVED, String(at), path));
    touched.add(dirname(join(root, path)));
  }
  for (const path of filesUnder(join(root, NEXT), '').filter((one) => `${NEXT}/${one}` !== JOURNAL)) {
    // A log that was left by opening the copy belongs to the old database.
    if (path.endsWith('.db')) rmSync(join(root, `${path}-wal`), { force: true });
    move(join(root, NEXT, path), join(root, path));
  }
  for (const folder of new Set([...touched].flatMap((one) => (one === root ? one : [one, dirname(one)]))))
    await syncFolder(folder);
  rmSync(join(root, NEXT), { recursive: true });
}
