import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import type { FileIdentity } from '#app/dicom/write-file';
import type { Outgoing } from '../nodes/transfer';
import { DONE, PENDING, type ExchangeRecord } from './exchange';
import type { FileStore } from './file-store';

/** For each folder of the bin, where the files that it took are now. A folder's record never changes. */
const binned = new WeakMap<FileStore, Map<string, Map<string, string>>>();

function placesIn(store: FileStore, folder: string): Map<string, string> | undefined {
  for (const name of [DONE, PENDING]) {
    try {
      const { remove } = JSON.parse(
        readFileSync(store.absolute(`${folder}/${name}`), 'utf8'),
      ) as ExchangeRecord;
      return new Map(remove.map((path, i) => [path, `${folder}/${i}-${posix.basename(path)}`]));
    } catch {
      // Not yet written, or not ours.
    }
  }
  return undefined;
}

/** The absolute path of a file that the index had at `path`, even if it has since gone to the bin. */
export function findVersion(store: FileStore, path: string): string | undefined {
  if (existsSync(store.absolute(path))) return store.absolute(path);
  const known = binned.get(store) ?? new Map<string, Map<string, string>>();
  const look = (folders: typeof known): string | undefined =>
    [...folders.values()]
      .flatMap((places) => places.get(path) ?? [])
      .map((place) => store.absolute(place))
      .find((place) => existsSync(place));
  const found = look(known);
  if (found) return found;
  const present: typeof known = new Map();
  for (const name of readdirSync(store.absolute('bin'))) {
    const places = known.get(name) ?? placesIn(store, `bin/${name}`);
    if (places) present.set(name, places);
  }
  binned.set(store, present);
  return look(present);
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
