import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ctSlice, openLibrary, scratchFolder, writeObjects } from './testing/harness';

test('a lossy image that comes back decoded, with a note of its compression, is a duplicate', async () => {
  const folder = scratchFolder();
  const [lossy, decoded] = ['lossy', 'decoded'].map((name) => join(folder, name));
  const [plain] = writeObjects(scratchFolder(), [ctSlice(1, { BitsStored: 12, HighBit: 11 })]);
  execFileSync('dcmcjpeg', ['+ee', '+un', plain, lossy]);
  execFileSync('dcmodify', ['-nb', '-e', '(0028,2110)', '-e', '(0028,2114)', lossy]);
  execFileSync('dcmdjpeg', [lossy, decoded]);
  execFileSync('dcmodify', ['-nb', '-i', '(0028,2110)=01', '-i', '(0028,2114)=ISO_10918_1', decoded]);
  const { importPaths } = await openLibrary();
  await importPaths(lossy);
  expect(await importPaths(decoded)).toMatchObject({ duplicates: 1, held: [] });
});

test('an uncompressed image that comes again marked as lossy is held', async () => {
  const { receive, row } = await openLibrary();
  await receive(ctSlice(1));
  await receive(ctSlice(1, { LossyImageCompression: '01' }));
  expect(row().heldCount).toBe(1);
});
