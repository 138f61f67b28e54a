import { closeSync, open, openSync, writev, writevSync } from 'node:fs';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import { formatChecksum } from './checksum';
import type { Chunks } from './chunks';
import { PRIVATE_FILE } from './durable';

const BATCH_BYTES = 256 * 1024;
/** Bounds what a sender of tiny fragments can make us hold. */
const BATCH_CHUNKS = 256;
/** Copying this much to the system's cache costs less than waking another thread to do it. */
const DIRECT_BYTES = 2 ** 20;

const openAsync = promisify(open);
const writevAsync = promisify(writev);

async function writeAll(
  descriptor: number,
  batch: Uint8Array[],
  length: number,
  directly: boolean,
): Promise<void> {
  const count = directly
    ? writevSync(descriptor, batch)
    : (await writevAsync(descriptor, batch)).bytesWritten;
  if (count < length)
    await writeAll(descriptor, [Buffer.concat(batch).subarray(count)], length - count, directly);
}

/**
 * Streams chunks to a new file, unsynced. Past its start, one batch is written off this thread while the next
 * is gathered, and no more is pulled than that. `written` is given the size so far, and may throw to stop.
 * While other files are being synced (`diskBusy`), even creating one waits for the file system's journal, so all
 * of it is done off this thread.
 */
export async function writeChunks(
  path: string,
  chunks: Chunks,
  written: (size: number) => void,
  diskBusy = false,
): Promise<{ size: number; checksum: string }> {
  const descriptor = await (diskBusy ? openAsync : openSync)(path, 'wx', PRIVATE_FILE);
  let writing: Promise<unknown> = Promise.resolve();
  let batch: Uint8Array[] = [];
  let [size, flushed, crc] = [0, 0, 0];
  const flush = async (): Promise<void> => {
    await writing;
    if (size === flushed) return;
    const taken = batch;
    writing = writeAll(descriptor, taken, size - flushed, !diskBusy && size <= DIRECT_BYTES).then(() =>
      chunks.spent?.(taken),
    );
    // A failure is thrown when `writing` is next awaited, which may be after it happens.
    writing.catch(() => undefined);
    [batch, flushed] = [[], size];
  };

  try {
    for await (const chunk of chunks) {
      // Node restarts the sum when given an empty buffer.
      if (chunk.length === 0) continue;
      crc = crc32(chunk, crc);
      size += chunk.length;
      if (batch.push(chunk) < BATCH_CHUNKS && size - flushed < BATCH_BYTES) continue;
      await flush();
      written(size);
    }
    await flush();
    await writing;
    return { size, checksum: formatChecksum(crc) };
  } finally {
    await writing.catch(() => undefined);
    closeSync(descriptor);
  }
}
