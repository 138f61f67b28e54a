import { closeSync, fsync, openSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { makePrivateFile, makePrivateFolder } from '#native/files/private';
import { renameFileSync } from '#native/files/rename';

export { PRIVATE_FILE, PRIVATE_FOLDER } from '#native/files/private';

async function syncPath(path: string, flags: string): Promise<void> {
  const descriptor = openSync(path, flags);
  try {
    await promisify(fsync)(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export const syncFile = (path: string): Promise<void> => syncPath(path, 'r+');

/** Makes the names in a folder durable. Windows cannot open a folder; NTFS journals its names. */
export async function syncFolder(path: string): Promise<void> {
  if (process.platform !== 'win32') await syncPath(path, 'r');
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
