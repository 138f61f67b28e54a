import { closeSync, fsync, openSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { makePrivateFile, makePrivateFolder } from '#native/files/private';
import { renameFileSync } from '#native/files/rename';

export { PRIVATE_FILE, PRIVATE_FOLDER } from '#native/files/private';

const fsyncAsync = promisify(fsync);

async function syncPath(path: string, flags: string): Promise<void> {
  const descriptor = openSync(path, flags);
  try {
    await fsyncAsync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export const syncFile = (path: string): Promise<void> => syncPath(path, 'r+');

/** Makes the names in a folder durable. Windows cannot open a folder; NTFS journals its names. */
export async function syncFolder(path: string): Promise<void> {
  if (process.platform !== 'win32') await syncPath(path, 'r');
}

/** Lets all who ask while a folder is being synced share its next sync. The one under way may miss their names. */
export class FolderSyncs {
  private readonly folders = new Map<string, { running: Promise<void>; next?: Promise<void> }>();

  sync(path: string): Promise<void> {
    const current = this.folders.get(path);
    if (!current) return this.start(path);
    const start = (): Promise<void> => this.start(path);
    return (current.next ??= current.running.then(start, start));
  }

  private start(path: string): Promise<void> {
    const running = syncFolder(path).finally(() => {
      if (!this.folders.get(path)?.next) this.folders.delete(path);
    });
    this.folders.set(path, { running });
    return running;
  }
}

export async function makeFolder(path: string): Promise<void> {
  makePrivateFolder(path);
  await syncFolder(dirname(path));
}

/** After a crash the file holds either its old content or the new. */
export async function writeJsonDurably(path: string, value: unknown): Promise<void> {
  const draft = `${path}.new`;
  makePrivateFile(draft);
  writeFileSync(draft, `${JSON.stringify(value, null, 2)}\n`);
  await syncFile(draft);
  renameFileSync(draft, path);
  await syncFolder(dirname(path));
}
