import { closeSync, fsyncSync, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import { makeFolders } from '#native/files/folders';
import { renameFileSync } from '#native/files/rename';
import { formatChecksum } from '../../base/files/checksum';
import { PRIVATE_FILE, PRIVATE_FOLDER } from '../../base/files/durable';

// These block, and so are for a thread of their own.

const chunk = Buffer.allocUnsafeSlow(2 ** 20);

export function opened(path: string, flags = 'r'): { descriptor: number } & Disposable {
  const descriptor = openSync(path, flags, PRIVATE_FILE);
  return { descriptor, [Symbol.dispose]: () => closeSync(descriptor) };
}

export const sizeAt = (path: string): number | undefined => statSync(path, { throwIfNoEntry: false })?.size;

/** The library's file could not be read, as opposed to the copy not being written. */
export class Unreadable extends Error {}

function readThrough(descriptor: number, take?: (bytes: Buffer) => void): string {
  let crc = 0;
  for (let at = 0, count = -1; count !== 0; at += count) {
    try {
      count = readSync(descriptor, chunk, 0, chunk.length, at);
    } catch (cause) {
      throw new Unreadable('It cannot be read.', { cause });
    }
    if (count > 0) crc = crc32(chunk.subarray(0, count), crc);
    take?.(chunk.subarray(0, count));
  }
  return formatChecksum(crc);
}

export function checksumAt(path: string): string | undefined {
  try {
    using file = opened(path);
    return readThrough(file.descriptor);
  } catch {
    return undefined;
  }
}

/** The copy gets its name only once it is on the disk and has been read back. */
export function copyChecked(from: number, to: string, expected?: string): void {
  const draft = `${to}.part`;
  makeFolders(dirname(to), PRIVATE_FOLDER);
  let checksum: string;
  {
    using file = opened(draft, 'w');
    checksum = readThrough(from, (bytes) => writeFileSync(file.descriptor, bytes));
    fsyncSync(file.descriptor);
  }
  if (checksum !== (expected ?? checksum)) throw new Unreadable('It is no longer what was stored.');
  if (checksumAt(draft) !== checksum) throw new Error('What was written there does not read back the same.');
  renameFileSync(draft, to);
}
