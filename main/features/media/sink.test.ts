import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { folderSink } from './folder-sink';
import { isoSink } from './iso-sink';
import { compare, sumOf } from './sink';
import { zipSink } from './zip-sink';

const { signal } = new AbortController();
const content = Buffer.from('x'.repeat(3000));
let folder;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'viewbox-sink-'))));
afterEach(() => rmSync(folder, { recursive: true }));

describe.each([
  ['an image', (path) => isoSink(path, 'tag', 'TEST', 0)],
  ['an archive', zipSink],
  ['a folder', (path) => folderSink(path, 'tag', false)],
])('%s', (_, create) => {
  test('takes back a file that fails part way, notices any difference, and leaves nothing unpublished', async () => {
    const sink = await create(join(folder, 'out'));
    const failing = async function* () {
      yield Buffer.alloc(3 * 2 ** 20, 1);
      throw new Error('Broken.');
    };
    await expect(sink.add(['A', 'ONE'], failing(), 0)).rejects.toThrow('Broken.');
    await sink.add(['A', 'ONE'], [content], 2 ** 32);
    await sink.add(['NONE.TXT'], [], 0);
    await sink.finish();
    const sum = await sumOf([content], signal);
    const written = [
      ['A/ONE', sum],
      ['NONE.TXT', { size: 0, crc: 0 }],
    ];
    const check = (...changes) => compare(new Map([...written, ...changes]), sink.readBack(), signal);
    const fractions = [];
    await compare(new Map(written), sink.readBack(), signal, (fraction) => fractions.push(fraction));
    expect(fractions).toEqual([0.5, 1]);
    await expect(check(['A/ONE', { ...sum, crc: 1 }])).rejects.toThrow('A/ONE reads back differently');
    await expect(check(['B', sum])).rejects.toThrow('B was written, but cannot be found');
    await sink[Symbol.asyncDispose]();
    expect(readdirSync(folder)).toEqual([]);
  });
});

test('Python reads an entry with 64-bit sizes, and nothing is left of one that failed', async () => {
  const path = join(folder, 'out.zip');
  await using sink = await zipSink(path, 'tag');
  const failing = function* () {
    for (let i = 0; i < 8; i++) yield randomBytes(2 ** 19);
    throw new Error('Broken.');
  };
  await expect(sink.add(['FAILED'], failing(), 0)).rejects.toThrow('Broken.');
  await sink.add(['ONE'], [content], 2 ** 32);
  expect(await sink.finish()).toBeLessThan(500);
  await sink.publish();
  execFileSync('/usr/bin/python3', ['-m', 'zipfile', '-e', path, folder]);
  expect(readFileSync(join(folder, 'ONE'))).toEqual(content);
});

test("a folder's own file is not replaced", async () => {
  writeFileSync(join(folder, 'index.htm'), 'Mine');
  await using sink = folderSink(folder, 'tag', false);
  for (const name of ['INDEX.HTM', 'DICOMDIR']) await sink.add([name], [content], 0);
  await expect(sink.publish()).rejects.toThrow('INDEX.HTM that Viewbox did not write');
  expect(readFileSync(join(folder, 'index.htm'), 'utf8')).toBe('Mine');
});
