import { createWriteStream, existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { rm, rmdir } from 'node:fs/promises';
import { dirname, join, relative, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import pMap from 'p-map';
import { SECTOR, sectorsFor } from '#app/discs/iso-layout';
import { makeFolders } from '#native/files/folders';
import { renameFileSync } from '#native/files/rename';
import { readChunks } from '../../base/files/checksum';
import { syncFile, syncFolder } from '../../base/files/durable';
import type { Path, Sink } from './sink';

const SYNCS_AT_ONCE = 16;
const STAGE = '.viewbox-';
/** An empty folder that marks a stage as read back, and free to be moved into place. */
const CHECKED = 'checked';

/** Finds paths under a root as this disk spells them: a mounted or copied disc may have lower case. */
export function speller(root: string): (path: Path) => string {
  const folders = new Map<string, Map<string, string>>();
  return (path) =>
    path.reduce((folder, name) => {
      if (!folders.has(folder)) {
        const names = statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
        // Capitals sort first, and so are entered last.
        const plain = (one: string): string => one.replace(/\.?(;\d+)?$/, '').toUpperCase();
        folders.set(
          folder,
          new Map(
            names
              .sort()
              .reverse()
              .map((one) => [plain(one), one]),
          ),
        );
      }
      return join(folder, folders.get(folder)!.get(name.toUpperCase()) ?? name);
    }, root);
}

/** Plain files in a folder of the caller's, as a burner takes them. */
export function stagingSink(folder: string): Sink & { paths: Path[] } {
  const paths: Path[] = [];
  makeFolders(folder);
  return {
    paths,
    async add(path, chunks) {
      const file = join(folder, ...path);
      makeFolders(dirname(file));
      try {
        await pipeline(chunks, createWriteStream(file));
      } catch (error) {
        await rm(file, { force: true });
        throw error;
      }
      paths.push(path);
    },
    finish: async () =>
      paths.reduce((sum, path) => sum + sectorsFor(statSync(join(folder, ...path)).size) * SECTOR, 0),
    async *readBack() {
      for (const path of paths) yield [path.join('/'), readChunks(join(folder, ...path))];
    },
    publish: () => Promise.resolve(),
    [Symbol.asyncDispose]: () => rm(folder, { recursive: true, force: true }),
  };
}

/** The DICOMDIR goes last, so that it never lists a file that is not there. */
async function moveIn(root: string, stage: string, paths: readonly Path[]): Promise<void> {
  const spell = speller(root);
  const moves = paths
    .filter((path) => path.join('/') !== 'DICOMDIR')
    .map((path) => ({ from: join(stage, ...path), to: spell(path) }));
  const folders = new Set(moves.flatMap(({ to }) => [dirname(to), dirname(dirname(to))]));
  // The root's parent is outside the export, and may not be accessible.
  if (dirname(root) !== root) folders.delete(dirname(root));
  for (const folder of folders) makeFolders(folder);
  for (const { from, to } of moves) renameFileSync(from, to);
  for (const folder of folders) await syncFolder(folder);
  renameFileSync(join(stage, 'DICOMDIR'), spell(['DICOMDIR']));
  await syncFolder(root);
}

/** Completes any export to this folder that a crash cut off while its files were being moved into place. */
export async function finishMoves(root: string): Promise<void> {
  for (const entry of existsSync(root) ? readdirSync(root, { withFileTypes: true }) : []) {
    const stage = join(root, entry.name);
    if (!entry.name.startsWith(STAGE) || !entry.isDirectory() || !existsSync(join(stage, CHECKED))) continue;
    const left = readdirSync(stage, { recursive: true, withFileTypes: true })
      .filter((one) => one.isFile())
      .map(({ parentPath, name }) => relative(stage, join(parentPath, name)).split(sep));
    if (existsSync(join(stage, 'DICOMDIR'))) await moveIn(root, stage, left);
    await rm(stage, { recursive: true });
  }
}

/** A stage that was being moved into place stays, for `finishMoves`. */
export function dropStage(root: string, tag: string): void {
  const stage = join(root, STAGE + tag);
  if (!existsSync(join(stage, CHECKED))) rmSync(stage, { recursive: true, force: true });
}

/**
 * Files are staged inside the destination and moved into place once they have been read back. A stage with the same
 * `tag`, which a crash has left, is dropped. `ours` lets earlier extras be replaced.
 */
export function folderSink(root: string, tag: string, ours: boolean): Sink {
  const wasThere = existsSync(root);
  const stage = join(root, STAGE + tag);
  rmSync(stage, { recursive: true, force: true });
  const staging = stagingSink(stage);
  const { paths } = staging;
  return {
    ...staging,
    async finish() {
      await pMap(paths, (path) => syncFile(join(stage, ...path)), { concurrency: SYNCS_AT_ONCE });
      return staging.finish();
    },
    async publish() {
      const spell = speller(root);
      const taken = !ours && paths.slice(0, -1).find((path) => existsSync(spell(path)));
      if (taken)
        throw new Error(
          `The folder has a ${taken.join('/')} that Viewbox did not write. Choose another folder, or leave out the extras.`,
        );
      mkdirSync(join(stage, CHECKED));
      await syncFolder(stage);
      await moveIn(root, stage, paths);
    },
    async [Symbol.asyncDispose]() {
      await staging[Symbol.asyncDispose]();
      // This fails, as it should, once there is anything in it.
      if (!wasThere) await rmdir(root).catch(() => undefined);
    },
  };
}
