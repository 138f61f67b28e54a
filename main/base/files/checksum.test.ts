import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { checksumOf, formatChecksum, readChunks } from './checksum';

test.each([0, 1, 4097, 2 ** 20, 2 ** 21 + 3])(
  'a file of %i bytes is read whole, in memory of its size',
  async (size) => {
    const folder = mkdtempSync(join(tmpdir(), 'viewbox-checksum-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const [path, bytes] = [join(folder, 'file'), Buffer.alloc(size, 'seventeen letters')];
    writeFileSync(path, bytes);

    const chunks = await Array.fromAsync(readChunks(path, 1));
    expect(Buffer.concat(chunks).equals(bytes.subarray(1))).toBe(true);
    expect(chunks.reduce((sum, { buffer }) => sum + buffer.byteLength, 0)).toBeLessThanOrEqual(size + 4096);
    expect(Buffer.concat(await Array.fromAsync(readChunks(path, 1, 4099)))).toEqual(bytes.subarray(1, 4099));
    expect(await checksumOf(path)).toBe(formatChecksum(crc32(bytes)));
  },
);
