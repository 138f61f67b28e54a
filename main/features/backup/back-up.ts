import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import type { BackupReport } from '#app/contract/backup/requests';
import { keepPrivate } from '#native/files/private';
import { TaskThread } from '../../base/task-thread';
import type { Task } from '../../base/task';
import { folders } from '../../library/layout';
import type { Library } from '../../library/library';
import { lockLibrary } from '../../library/lock';
import { isIndexed } from '../../library/recovery';
import { needSpace } from '../../library/reserve';
import type * as tasks from './backup-worker';
import workerPath from './backup-worker?modulePath';
import type { History } from './history';
import { holdMoment } from './moment';

const thread = new TaskThread<typeof tasks>(workerPath);
const FILES_AT_ONCE = 50;
const MOST_ROUNDS = 20;

const realPathOf = (path: string): string =>
  existsSync(path) || dirname(path) === path
    ? realpathSync(path)
    : join(realPathOf(dirname(path)), basename(path));
const holds = (outer: string, inner: string): boolean => join(inner, sep).startsWith(join(outer, sep));

function requireApart({ store }: Library, folder: string): void {
  const [own, wanted] = [
    ['', ...folders].map((name) => realPathOf(store.absolute(name))),
    realPathOf(folder),
  ];
  if (own.some((one) => holds(one, wanted) || holds(wanted, one)))
    throw new Error('A backup must lie outside the library, and the library outside it.');
}

export interface Wish {
  folder: string;
  verify?: boolean;
  /** An empty folder is then taken for a volume that is not mounted. */
  mustExist?: boolean;
}

/** Copies the library as it is at one moment. If a file of that moment has moved before its turn, a later moment is taken. */
export async function backUp(
  library: Library,
  history: History,
  wish: Wish,
  task: Task,
): Promise<BackupReport> {
  const { folder, verify = false, mustExist = false } = wish;
  const places = { root: library.store.root, folder };
  requireApart(library, folder);
  await thread.run('checkDestination', { ...places, mustExist, ...history.lineage });
  const unlock = lockLibrary(folder);
  if (!unlock) throw new Error('It is open in Viewbox, or another backup is being made there.');
  using _ = { [Symbol.dispose]: unlock };
  keepPrivate(folder);
  await thread.run('finishEarlier', folder);
  await history.begin();

  const total = { copied: 0, bytes: 0 };
  /** What a first round found sound need not be read again. */
  let doubted: string[] | undefined;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const moment = await copyRecords(library, folder);
    if (!moment) continue;
    const { at, otherFiles } = moment;
    const lacking = await thread.run('listLacking', { ...places, otherFiles, verify: verify && !doubted });
    needSpace({ ...library.store.reserve, folder }, lacking.bytes);
    const paths = [...new Set([...lacking.paths, ...(doubted ?? [])])];
    const problems: BackupReport['problems'] = [];
    for (let done = 0; done < paths.length; done += FILES_AT_ONCE) {
      task.signal.throwIfAborted();
      task.progress(done, paths.length);
      const some = await thread.run('copyFiles', {
        ...places,
        paths: paths.slice(done, done + FILES_AT_ONCE),
      });
      total.copied += some.copied;
      total.bytes += some.bytes;
      problems.push(...some.problems);
    }
    const stays = ({ path }: { path: string }): boolean =>
      existsSync(library.store.absolute(path)) || isIndexed(library, path);
    const lasting = await library.exclusively(() => problems.filter(stays));
    doubted = lasting.map(({ path }) => path);
    if (lasting.length < problems.length) continue;
    const records = [...moment.databases, ...moment.smallFiles].map(({ name }) => name);
    const keepDays = library.settings().storage.binDays;
    const files = await thread.run('commit', {
      ...places,
      ...history.lineage,
      at,
      otherFiles,
      records,
      keepDays,
    });
    return { folder, at, files, ...total, problems };
  }
  throw new Error('The library’s files were moved faster than they could be copied. Try again.');
}

/** Undefined if a database was mended meanwhile. */
async function copyRecords(library: Library, folder: string): Promise<tasks.Moment | undefined> {
  using held = await holdMoment(library);
  await thread.run('copyRecords', { ...held.moment, folder }).catch((error: unknown) => {
    if (held.isIntact()) throw error;
  });
  return held.isIntact() ? held.moment : undefined;
}
