import { createReadStream } from 'node:fs';
import { crc32 } from 'node:zlib';

export const formatChecksum = (crc: number): string => crc.toString(16).padStart(8, '0');

/** Opens the file only once the first chunk is asked for. */
export async function* readChunks(path: string, start = 0): AsyncGenerator<Uint8Array> {
  yield* createReadStream(path, { start, highWaterMark: 2 ** 20 });
}

/** CRC-32: enough to notice a torn write or a failing disk, and cheap enough to take while receiving. */
export async function checksumOf(path: string): Promise<string> {
  let crc = 0;
  for await (const chunk of readChunks(path)) crc = crc32(chunk, crc);
  return formatChecksum(crc);
}
