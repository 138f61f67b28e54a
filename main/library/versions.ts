import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import type { FileIdentity } from '#app/dicom/write-file';
import { renameFileSync } from '#native/files/rename';
import { placeInBin } from './bin-index';
import type { FileStore } from './file-store';
import type { Outgoing } from './outgoing';

/** The absolute path of a file that the index had at `path`, even if it has since gone to the bin. */
export function findVersion(store: FileStore, path: string): string | undefined {
  if (existsSync(store.absolute(path))) return store.absolute(path);
  return [...store.bin.placesOf(path), store.inTransfer.get(path)?.rescued]
    .flatMap((place) => (place ? store.absolute(place) : []))
    .find((place) => existsSync(place));
}

/** Until the result is disposed of, these files can be found even if they go to the bin and that is emptied. */
export function keepVersions(store: FileStore, paths: readonly string[]): Disposable {
  const { inTransfer } = store;
  for (const path of paths) {
    const use = inTransfer.get(path) ?? { count: 0 };
    use.count++;
    inTransfer.set(path, use);
  }
  return {
    [Symbol.dispose]() {
      for (const path of paths) {
        const use = inTransfer.get(path)!;
        if (--use.count > 0) continue;
        inTransfer.delete(path);
        if (use.rescued) store.discard(use.rescued);
      }
    },
  };
}

/** Takes what a transfer needs out of a folder of the bin that is about to be erased. `files` are its label's. */
export function rescueVersions(store: FileStore, folder: string, files: readonly string[]): void {
  for (const [i, path] of files.entries()) {
    const use = store.inTransfer.get(path);
    if (!use || use.rescued) continue;
    const [from, to] = [store.absolute(placeInBin(folder, path, i)), `scratch/${randomUUID()}`];
    if (!existsSync(from)) continue;
    renameFileSync(from, store.absolute(to));
    use.rescued = to;
  }
}

/** An object as it is now. Its `path` follows that version, so that a transfer is of one piece whatever is edited. */
export function outgoingVersion<Identity extends FileIdentity>(
  store: FileStore,
  identity: Identity,
  path: string,
): Identity & Outgoing {
  return {
    ...identity,
    get path() {
      return findVersion(store, path) ?? store.absolute(path);
    },
  };
}
