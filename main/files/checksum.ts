import { open } from 'node:fs/promises';
import { crc32 } from 'node:zlib';

const CHUNK_BYTES = 2 ** 20;
/** The file may have grown. */
const LEAST_BYTES = 4096;

export const formatChecksum = (crc: number): string => crc.toString(16).padStart(8, '0');

/** Opens the file only once the first chunk is asked for. */
export async function* readChunks(path: string, start = 0): AsyncGenerator<Uint8Array> {
  await using file = await open(path);
  const { size } = await file.stat();
  for (let at = start; ;) {
    // A full chunk of fresh memory for each small file would cost more than reading it.
    const chunk = Buffer.allocUnsafeSlow(Math.min(CHUNK_BYTES, Math.max(size - at, LEAST_BYTES)));
    const { bytesRead } = await file.read(chunk, 0, chunk.length, at);
    if (bytesRead === 0) return;
    at += bytesRead;
    yield chunk.subarray(0, bytesRead);
  }
}

/** CRC-32: enough to notice a torn write or a failing disk, and cheap enough to take while receiving. */
export async function checksumOf(path: string): Promise<string> {
  let crc = 0;
  for await (const chunk of readChunks(path)) crc = crc32(chunk, crc);
  return formatChecksum(crc);
}
