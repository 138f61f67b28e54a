import { closeSync, copyFileSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { openSqlite } from '#native/files/sqlite';
import { filesUnder } from '../../library/backup-update';
import { freezeDatabase, type FrozenDatabase } from '../../library/database';
import type { Library } from '../../library/library';
import type { Moment } from './backup-worker';
import { isRecord } from './records';

/** One that is not open could be opened and written at any time, so it is copied aside at once. */
function setAside({ store }: Library, name: string): FrozenDatabase {
  {
    // Closing it takes in any log that a crash has left.
    using connection = openSqlite(store.absolute(name));
    connection.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA user_version');
  }
  const path = store.incomingPath();
  copyFileSync(store.absolute(name), store.absolute(path));
  const descriptor = openSync(store.absolute(path), 'r');
  return {
    descriptor,
    isIntact: () => true,
    [Symbol.dispose]() {
      closeSync(descriptor);
      store.discard(path);
    },
  };
}

export interface HeldMoment extends Disposable {
  moment: Moment;
  isIntact(): boolean;
}

/** Between two changes of the library, and in one turn of this thread, so that all its databases agree. */
export function holdMoment(library: Library): Promise<HeldMoment> {
  return library.exclusively(() => {
    if (!library.isRecovered)
      throw new Error('Some of the library’s files are not indexed. Check and repair it.');
    const { store } = library;
    const names = Map.groupBy(readdirSync(store.root).filter(isRecord), (name) => name.endsWith('.db'));
    using held = new DisposableStack();
    const databases = names.get(true)!.map((name) => ({
      name,
      file: held.use(freezeDatabase(store.absolute(name)) ?? setAside(library, name)),
    }));
    const moment: Moment = {
      at: Date.now(),
      databases: databases.map(({ name, file }) => ({ name, descriptor: file.descriptor })),
      smallFiles: names
        .get(false)!
        .map((name) => ({ name, bytes: new Uint8Array(readFileSync(store.absolute(name))) })),
      otherFiles: ['bin', 'damaged', 'spool'].flatMap((folder) => filesUnder(store.root, folder)),
    };
    const kept = held.move();
    return {
      moment,
      isIntact: () => databases.every(({ file }) => file.isIntact()),
      [Symbol.dispose]: () => kept.dispose(),
    };
  });
}
