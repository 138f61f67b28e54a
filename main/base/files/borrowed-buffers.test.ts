import { randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { memorySource } from '#app/dicom/byte-source';
import { BorrowedBuffers } from './borrowed-buffers';
import { readChunks } from './checksum';
import { BLOCK, FileSource } from './dicom-file';
import { writeChunks } from './file-writer';

const folder = mkdtempSync(join(tmpdir(), 'viewbox-loan-'));
const [path, bytes] = [join(folder, 'file'), randomBytes(3 * 2 ** 20 + 5)];
writeFileSync(path, bytes);
afterAll(() => rmSync(folder, { recursive: true }));

test('only a chunk with a buffer of its own is freed', () => {
  using file = new FileSource(path);
  const borrowed = new BorrowedBuffers();
  const chunks = [
    ...borrowed.read(file, [{ offset: 0, length: BLOCK }]),
    ...borrowed.read(file, [{ offset: 0, length: BLOCK - 1 }]),
    ...borrowed.read(memorySource(new Uint8Array(bytes)), [{ offset: 0, length: BLOCK }]),
    file.read(0, BLOCK),
  ];
  borrowed.over(chunks).spent(chunks);
  expect(chunks.map(({ length }) => length)).toEqual([0, BLOCK - 1, BLOCK, BLOCK]);
  expect(bytes.subarray(7, 99).equals(file.read(7, 92))).toBe(true);
});

test.each([false, true])(
  'a copy whose chunks are freed on the way is whole (disk busy: %s)',
  async (busy) => {
    const copy = join(folder, `copy-${busy}`);
    expect(await writeChunks(copy, readChunks(path), () => {}, busy)).toMatchObject({ size: bytes.length });
    expect(readFileSync(copy).equals(bytes)).toBe(true);
  },
);
