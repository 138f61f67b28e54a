import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { LOOPBACK, startStorescp } from '../support/peers';
import { viewboxJson } from '../support/viewbox';
import { FRAME_BYTES, writeLargeObject } from './ct-data';
import { report, timed } from './measure';
import { startViewbox } from './server';

const FRAMES = 4000;

/** Like `storescp --ignore`, it reads everything and keeps nothing. */
async function startWebSink() {
  const server = createServer(async (request, response) => {
    let length = 0;
    for await (const chunk of request) length += chunk.length;
    response.writeHead(length > FRAMES * FRAME_BYTES ? 200 : 400).end();
  }).listen(0, LOOPBACK);
  await once(server, 'listening');
  return {
    address: `http://${LOOPBACK}:${server.address().port}`,
    [Symbol.asyncDispose]: () => server[Symbol.asyncDispose](),
  };
}

async function startSink(...options: string[]) {
  const sink = await startStorescp('--ignore', ...options);
  return { ...sink, address: `SINK@${LOOPBACK}:${sink.port}` };
}

describe.runIf(process.platform === 'linux')('one 2 GB object', () => {
  let path: string;
  beforeAll(() => {
    const folder = mkdtempSync(join(tmpdir(), 'viewbox-bench-'));
    writeLargeObject((path = join(folder, 'large.dcm')), FRAMES);
    execFileSync('sync', [path]);
    return () => rmSync(folder, { recursive: true, force: true });
  });

  test.each([
    ['by C-STORE, as stored', () => startSink()],
    ['by C-STORE, converted to implicit VR', () => startSink('+xi')],
    ['by STOW-RS', startWebSink],
  ])('is sent %s', async (how, start) => {
    await using sink = await start();
    await using server = await startViewbox();
    await viewboxJson(server.library, 'nodes', 'add', 'sink', sink.address);
    await sleep(3000);
    const atRest = server.megabytes();
    let peak = atRest;
    const sampler = setInterval(() => (peak = Math.max(peak, server.megabytes())), 10);
    // The command only queues the job and waits for it. The server sends.
    const time = await timed(async () =>
      expect(await viewboxJson(server.library, 'send', 'sink', path)).toMatchObject({
        state: 'done',
        done: 1,
      }),
    ).finally(() => clearInterval(sampler));
    report({
      work: `Send one 2 GB object ${how}`,
      measured: `${(peak - atRest).toFixed(0)} MB over the ${atRest.toFixed(0)} MB at rest, in ${(time / 1000).toFixed(1)} s`,
      target: 'under 100 MB',
      met: peak - atRest < 100,
    });
  });
});
