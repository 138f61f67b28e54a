import { closeSync, fsync, mkdirSync, openSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

export const PRIVATE_FILE = 0o600;
export const PRIVATE_FOLDER = 0o700;

function syncDescriptor(descriptor: number): Promise<void> {
  return new Promise((resolve, reject) => fsync(descriptor, (error) => (error ? reject(error) : resolve())));
}

async function syncPath(path: string, flags: string): Promise<void> {
  const descriptor = openSync(path, flags);
  try {
    await syncDescriptor(descriptor);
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
  mkdirSync(path, { recursive: true, mode: PRIVATE_FOLDER });
  await syncFolder(dirname(path));
}

/** After a crash the file holds either its old content or the new. */
export async function writeJsonDurably(path: string, value: unknown): Promise<void> {
  const draft = `${path}.new`;
  writeFileSync(draft, `${JSON.stringify(value, null, 2)}\n`, { mode: PRIVATE_FILE });
  await syncFile(draft);
  renameSync(draft, path);
  await syncFolder(dirname(path));
}
