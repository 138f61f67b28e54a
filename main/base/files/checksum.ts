import { open } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { BorrowedBuffers } from './borrowed-buffers';
import type { Chunks } from './chunks';

const CHUNK_BYTES = 2 ** 20;
/** The file may have grown. */
const LEAST_BYTES = 4096;

export const formatChecksum = (crc: number): string => crc.toString(16).padStart(8, '0');

async function* chunksOf(
  path: string,
  start: number,
  end: number,
  borrowed: BorrowedBuffers,
): AsyncGenerator<Uint8Array> {
  await using file = await open(path);
  const { size } = await file.stat();
  for (let at = start; at < end;) {
    // A full chunk of fresh memory for each small file would cost more than reading it.
    const chunk = Buffer.allocUnsafeSlow(Math.min(CHUNK_BYTES, end - at, Math.max(size - at, LEAST_BYTES)));
    const { bytesRead } = await file.read(chunk, 0, chunk.length, at);
    if (bytesRead === 0) return;
    at += bytesRead;
    yield borrowed.lend(chunk.subarray(0, bytesRead));
  }
}

/** Opens the file only once the first chunk is asked for. `end` is the first byte that is not wanted. */
export function readChunks(path: string, start = 0, end = Infinity): AsyncGenerator<Uint8Array> & Chunks {
  const borrowed = new BorrowedBuffers();
  return borrowed.over(chunksOf(path, start, end, borrowed));
}

/** CRC-32: enough to notice a torn write or a failing disk, and cheap enough to take while receiving. */
export async function checksumOf(path: string): Promise<string> {
  let crc = 0;
  const chunks = readChunks(path);
  for await (const chunk of chunks) {
    crc = crc32(chunk, crc);
    chunks.spent?.([chunk]);
  }
  return formatChecksum(crc);
}
