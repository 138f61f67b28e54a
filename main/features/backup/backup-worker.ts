import {
  existsSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import type { BackupReport } from '#app/contract/backup/requests';
import { makeFolders } from '#native/files/folders';
import { openSqlite } from '#native/files/sqlite';
import { PRIVATE_FILE, PRIVATE_FOLDER, syncFolder, writeJsonDurably } from '../../base/files/durable';
import { codeOf, explain } from '../../base/files/system-errors';
import {
  BACKUP_FILE,
  completeUpdate,
  filesUnder,
  JOURNAL,
  NEXT,
  REMOVED,
  type Update,
} from '../../library/backup-update';
import { folders, INDEX_FILE, LIBRARY_FORMAT } from '../../library/layout';
import { History, type Lineage } from './history';
import { isRecord } from './records';
import { checksumAt, copyChecked, opened, sizeAt, Unreadable } from './copying';

/** A stored format. `files` are those under its folders that the backup put there. */
interface Label {
  format: number;
  /** The library's ID and folder, and the stamp that it gave this backup. */
  id: string;
  root: string;
  stamp: string;
  at: number;
  files: string[];
}

/** All of the library but the files that its index lists. */
export interface Moment {
  at: number;
  databases: { name: string; descriptor: number }[];
  smallFiles: { name: string; bytes: Uint8Array }[];
  otherFiles: string[];
}

export interface Places {
  root: string;
  folder: string;
}

const DAY = 86_400_000;
/** What a system or a file manager puts into any folder, and what a first backup that was cut short leaves. */
const IGNORED =
  /^(\..*|lost\+found|System Volume Information|\$RECYCLE\.BIN|desktop\.ini|Thumbs\.db|lock\.db|next)$/i;

const checksumInName = (path: string): string | undefined =>
  /^(?:files|held|bin)\/.*-([\da-f]{8})\.dcm$/.exec(path)?.[1];

function labelOf(folder: string): Label | undefined {
  const path = join(folder, BACKUP_FILE);
  return existsSync(path) ? (JSON.parse(readFileSync(path, 'utf8')) as Label) : undefined;
}

/** Throws unless the folder may be made a copy of this library. It changes nothing. */
export function checkDestination({
  root,
  folder,
  id,
  stamps,
  mustExist,
}: Lineage & Places & { mustExist: boolean }): void {
  const label =
    labelOf(folder) ?? (existsSync(join(folder, JOURNAL)) ? labelOf(join(folder, NEXT)) : undefined);
  if (!label && mustExist)
    throw new Error('The backup that was there is gone. Its volume may not be mounted.');
  if (!label && existsSync(folder) && readdirSync(folder).some((name) => !IGNORED.test(name)))
    throw new Error('It holds other files, or a library that has been in use. Choose an empty folder.');
  if (!label) return;
  if (label.format > LIBRARY_FORMAT) throw new Error('It was written by a newer Viewbox.');
  if (label.id !== id) throw new Error('It is the backup of another library. Choose an empty folder.');
  if (!stamps.includes(label.stamp))
    throw new Error(
      'It is of a later state than this library, which was restored from an older one. Choose an empty folder.',
    );
  // A copy that is only being tried out has the same schedule, and must not take the original's folder.
  if (
    new History(label.root).lineage.stamps.includes(label.stamp) &&
    realpathSync(label.root) !== realpathSync(root)
  )
    throw new Error(
      `It is the backup of ${label.root}, of which this library is a copy. Choose an empty folder.`,
    );
}

export async function finishEarlier(folder: string): Promise<void> {
  await completeUpdate(folder);
  const own = new Set(labelOf(folder)?.files);
  if (
    ['files', 'held'].some((name) =>
      filesUnder(folder, name).some((path) => path.endsWith('.dcm') && !own.has(path)),
    )
  )
    throw new Error('Objects have been stored in that backup, and would be lost. Choose an empty folder.');
}

/** A damaged database must not take the place of a sound copy. */
export function copyRecords({ folder, databases, smallFiles }: Moment & { folder: string }): void {
  const next = join(folder, NEXT);
  makeFolders(next, PRIVATE_FOLDER);
  for (const { name, bytes } of smallFiles)
    writeFileSync(join(next, name), bytes, { mode: PRIVATE_FILE, flush: true });
  for (const { name, descriptor } of databases) {
    rmSync(join(next, `${name}-wal`), { force: true });
    copyChecked(descriptor, join(next, name));
    using copy = openSqlite(join(next, name));
    copy.exec('PRAGMA locking_mode = EXCLUSIVE');
    if (copy.prepare('PRAGMA quick_check(1)').get()!.quick_check !== 'ok')
      throw new Error(`The library’s ${name} is damaged. Check and repair the library.`);
  }
}

/** The size of each file that the copy is to have, as far as that is known. */
function wantedIn({ root, folder }: Places, otherFiles: readonly string[]): Map<string, number | undefined> {
  using index = openSqlite(join(folder, NEXT, INDEX_FILE));
  index.exec('PRAGMA locking_mode = EXCLUSIVE');
  const wanted = new Map(otherFiles.map((path) => [path, sizeAt(join(root, path))]));
  for (const { path, size } of index
    .prepare('SELECT path, size FROM instances UNION ALL SELECT path, size FROM held')
    .iterate())
    wanted.set(path as string, size as number);
  return wanted;
}

/** The files to look at, and the bytes that the copy lacks. Only a job's files change under one name. */
export function listLacking({
  otherFiles,
  verify,
  ...places
}: Places & { otherFiles: string[]; verify: boolean }): { paths: string[]; bytes: number } {
  const lacking = { paths: [] as string[], bytes: 0 };
  for (const [path, size = 0] of wantedIn(places, otherFiles)) {
    const isThere = [path, join(NEXT, path)].some((place) => sizeAt(join(places.folder, place)) === size);
    if (!isThere || verify || path.startsWith('spool/')) lacking.paths.push(path);
    if (!isThere) lacking.bytes += size;
  }
  return lacking;
}

export type Copied = Pick<BackupReport, 'copied' | 'bytes' | 'problems'>;

export function copyFiles({ root, folder, paths }: Places & { paths: string[] }): Copied {
  const done: Copied = { copied: 0, bytes: 0, problems: [] };
  for (const path of paths) {
    const [source, staged] = [join(root, path), join(folder, NEXT, path)];
    const checksum = checksumInName(path) ?? checksumAt(source);
    if (checksum && checksumAt(existsSync(staged) ? staged : join(folder, path)) === checksum) continue;
    let file: ReturnType<typeof opened> | undefined;
    try {
      file = opened(source);
      copyChecked(file.descriptor, staged, checksumInName(path));
      done.copied++;
      done.bytes += sizeAt(staged)!;
    } catch (error) {
      if (file && !(error instanceof Unreadable)) throw error;
      done.problems.push({ path, detail: codeOf(error) === 'ENOENT' ? 'It is gone.' : explain(error) });
    } finally {
      file?.[Symbol.dispose]();
    }
  }
  return done;
}

function tidy(folder: string, gone: readonly string[], oldest: number): void {
  for (const emptied of new Set(gone.map((path) => dirname(join(folder, path)))))
    if (dirname(emptied) !== folder && existsSync(emptied) && readdirSync(emptied).length === 0)
      rmdirSync(emptied);
  for (const name of existsSync(join(folder, REMOVED)) ? readdirSync(join(folder, REMOVED)) : [])
    if (Number(name) < oldest) rmSync(join(folder, REMOVED, name), { recursive: true });
}

/** Returns how many files the copy has. */
export async function commit(
  given: Places & Lineage & Pick<Moment, 'at' | 'otherFiles'> & { records: string[]; keepDays: number },
): Promise<number> {
  const { root, folder, id, stamps, at, records } = given;
  const [next, before, wanted] = [join(folder, NEXT), labelOf(folder), wantedIn(given, given.otherFiles)];
  const staged = Map.groupBy(filesUnder(next, ''), (path) => wanted.has(path) || records.includes(path));
  for (const path of staged.get(false) ?? []) rmSync(join(next, path));
  const label: Label = {
    format: LIBRARY_FORMAT,
    id,
    root,
    stamp: stamps.at(-1)!,
    at,
    files: [...wanted.keys()],
  };
  writeFileSync(join(next, BACKUP_FILE), JSON.stringify(label), { mode: PRIVATE_FILE, flush: true });
  for (const one of new Set(
    staged.get(true)!.flatMap((path) => [dirname(join(next, path)), dirname(dirname(join(next, path)))]),
  ))
    await syncFolder(one);
  const oldRecords = readdirSync(folder).filter((name) => isRecord(name) && !records.includes(name));
  const gone = [...(before?.files.filter((path) => !wanted.has(path)) ?? []), ...oldRecords];
  await writeJsonDurably(join(folder, JOURNAL), { at, gone } satisfies Update);
  await completeUpdate(folder);
  for (const name of folders) makeFolders(join(folder, name), PRIVATE_FOLDER);
  // Going by the earlier of the two, one backup with a wrong clock erases nothing.
  tidy(folder, gone, Math.min(at, before?.at ?? 0) - given.keepDays * DAY);
  return wanted.size;
}
