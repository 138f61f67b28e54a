import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startOrthanc, storescu } from '../support/peers';
import { FRAME_BYTES, writeLargeObject, writeSlices } from './ct-data';
import { interleave, report, timed } from './measure';
import { startBareSink, startViewbox } from './server';

const SLICES = 500;
const LARGE_FRAMES = 4096;

let folder;
beforeAll(() => void (folder = mkdtempSync(join(tmpdir(), 'viewbox-bench-'))));
afterAll(() => rmSync(folder, { recursive: true }));

/** Milliseconds from starting the senders until the last has its last response. */
async function send(port, paths, senders) {
  // Otherwise this round's syncs would pay for the last round's writes.
  execFileSync('sync', ['--file-system', folder]);
  const shares = Array.from({ length: senders }, (_, n) => paths.filter((_, i) => i % senders === n));
  return timed(async () => {
    for (const result of await Promise.all(shares.map((share) => storescu(port, share))))
      expect(result).toEqual({ status: 0, output: '' });
  });
}

describe(`${SLICES} CT slices`, () => {
  let paths;
  beforeAll(() => void (paths = writeSlices(join(folder, 'slices'), SLICES)));

  // Each round has a server that has just started, with nothing stored.
  test.each([
    ['one sender', 1, 95],
    ['eight senders', 8, 85],
  ])('from %s', async (name, senders, target) => {
    const { viewbox, orthanc, sink } = await interleave({
      async viewbox() {
        await using server = await startViewbox();
        const time = await send(server.port, paths, senders);
        expect(server.instances()).toHaveLength(SLICES);
        return time;
      },
      async orthanc() {
        await using server = await startOrthanc();
        const time = await send(server.port, paths, senders);
        expect((await server.json('/statistics')).CountInstances).toBe(SLICES);
        return time;
      },
      async sink() {
        await using server = await startBareSink();
        const time = await send(server.port, paths, senders);
        expect(server.count()).toBe(SLICES);
        return time;
      },
    });
    const rate = (milliseconds) => ((SLICES * 1000) / milliseconds).toFixed(0);
    report({
      work: `Receive ${SLICES} CT slices from ${name}`,
      measured: `${((100 * sink) / viewbox).toFixed(0)}% of the bare sink (${rate(viewbox)} against ${rate(sink)} slices a second), and ${(orthanc / viewbox).toFixed(2)}× Orthanc (${rate(orthanc)})`,
      target: `${target}%`,
      met: (100 * sink) / viewbox >= target,
    });
  });
});

test.runIf(process.platform === 'linux')('one 2 GB object', async () => {
  const path = join(folder, 'large.dcm');
  writeLargeObject(path, LARGE_FRAMES);
  await using server = await startViewbox();
  await sleep(3000);
  const atRest = server.megabytes();
  let peak = atRest;
  const sampler = setInterval(() => (peak = Math.max(peak, server.megabytes())), 10);
  const time = await timed(async () => expect((await storescu(server.port, [path], '-R')).status).toBe(0));
  // What follows the response, such as a thumbnail, counts too.
  await sleep(2000);
  clearInterval(sampler);

  const [instance] = server.instances();
  expect(statSync(instance.path).size).toBeGreaterThan(LARGE_FRAMES * FRAME_BYTES);
  report({
    work: 'Receive one 2 GB object',
    measured: `${(peak - atRest).toFixed(0)} MB over the ${atRest.toFixed(0)} MB at rest, in ${(time / 1000).toFixed(1)} s`,
    target: 'under 100 MB',
    met: peak - atRest < 100,
  });
});
