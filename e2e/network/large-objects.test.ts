import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { sendableFile } from '#main/network/testing/send-as-is';
import { writeLargeObject } from '../bench/ct-data';
import { startViewbox } from '../bench/server';
import { storescu } from '../support/peers';

async function checksumOfDataSet(path) {
  let sum = 0;
  for await (const chunk of (await sendableFile(path)).read()) sum = crc32(chunk, sum);
  return sum;
}

const checksums = async (paths) => (await Promise.all(paths.map(checksumOfDataSet))).sort();

test.runIf(process.platform === 'linux')(
  'two objects of 600 MiB arrive together, intact and in little memory',
  async () => {
    const folder = mkdtempSync(join(tmpdir(), 'viewbox-large-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const paths = ['a.dcm', 'b.dcm'].map((name) => join(folder, name));
    for (const path of paths) writeLargeObject(path, 1200);

    await using server = await startViewbox();
    const atRest = server.megabytes();
    let peak = atRest;
    const sampler = setInterval(() => (peak = Math.max(peak, server.megabytes())), 50);
    const results = await Promise.all(paths.map((path) => storescu(server.port, [path], '-R')));
    clearInterval(sampler);

    expect(results.map(({ status }) => status)).toEqual([0, 0]);
    expect(peak - atRest).toBeLessThan(200);
    expect(await checksums(server.instances().map(({ path }) => path))).toEqual(await checksums(paths));
  },
);
