import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { request as post } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import WebSocket from 'ws';
import { BROWSER_FRAMES_PATH } from '#app/contract/browser';
import { freePort, storescu } from '../support/peers';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';
import { writeSlices } from './ct-data';
import { interleave, report, timed } from './measure';

const [READERS, SLICES, SENT] = [10, 96, 500];
/** As a page orders them. */
const [STREAMS, FRAMES] = [3, 32];
const PASSWORD = 'a long password';

/** Signs in as a page does. `load` then reads its study over and over, as fast as it comes, and counts the bytes. */
async function readerOf(origin, name, uids) {
  const socket = new WebSocket(`${origin.replace('http', 'ws')}/engine`, { origin });
  const [{ token }] = (await once(socket, 'message')).map((bytes) => JSON.parse(bytes));
  socket.send(
    JSON.stringify({ type: 'request', id: 1, name: 'users.signIn', input: { name, password: PASSWORD } }),
  );
  await new Promise((resolve) =>
    socket.on('message', (bytes) => JSON.parse(bytes).type === 'reply' && resolve()),
  );
  async function stream(n, signal) {
    const frames = uids
      .slice(n * FRAMES, (n + 1) * FRAMES)
      .map((uid) => ({ source: 'library', uid, frame: 1 }));
    let bytes = 0;
    while (!signal.aborted) {
      const order = post(origin + BROWSER_FRAMES_PATH + token, { method: 'POST' }).end(
        JSON.stringify({ urgent: false, frames }),
      );
      const [response] = await once(order, 'response');
      expect(response.statusCode).toBe(200);
      for await (const { length } of response) if (((bytes += length), signal.aborted)) break;
    }
    return bytes;
  }
  return {
    socket,
    load: (signal) => Promise.all(Array.from({ length: STREAMS }, (_, n) => stream(n, signal))),
  };
}

test('receive while ten browsers load a study each', async () => {
  const [station, work, port] = [await newStation(), temporaryFolder(), await freePort()];
  const server = await station.serve();
  const studies = [];
  for (let i = 0; i < READERS; i++) {
    const {
      studyUids: [uid],
    } = await server.request('library.import', { paths: writeSlices(join(work, 'files'), SLICES) });
    studies.push(
      (await server.request('studies.get', { source: 'library', uid })).series[0].instances.map(
        (one) => one.uid,
      ),
    );
  }
  await server.request('settings.set', { values: { 'browser.enabled': true, 'browser.port': port } });
  for (const i of studies.keys()) {
    await server.request('users.add', {
      account: { name: `user${i}`, role: 'administrator' },
      password: PASSWORD,
    });
    if (i === 0) await server.request('users.signIn', { name: 'user0', password: PASSWORD });
  }
  await server.request('station.ready');
  const megabytes = () =>
    Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${server.child.pid}/status`, 'utf8'))[1]) / 1024;
  const readers = [];
  for (const [i, uids] of studies.entries())
    readers.push(await readerOf(`http://127.0.0.1:${port}`, `user${i}`, uids));

  const peaks = { alone: 0, read: 0 };
  const served = [];
  async function receive(name) {
    const [paths, stop] = [writeSlices(join(work, 'sent'), SENT), new AbortController()];
    const loading = name === 'read' ? readers.map(({ load }) => load(stop.signal)) : [];
    const watch = setInterval(() => (peaks[name] = Math.max(peaks[name], megabytes())), 50);
    const took = await timed(async () => expect((await storescu(server.port, paths)).status).toBe(0));
    stop.abort();
    clearInterval(watch);
    const bytes = (await Promise.all(loading)).flat();
    if (name === 'read') served.push(bytes.reduce((a, b) => a + b) / took / 1000);
    rmSync(join(work, 'sent'), { recursive: true });
    return (1000 * SENT) / took;
  }
  // Memory that readers have taken is given back only slowly, so it is measured alone before they begin.
  await receive('alone');
  const before = peaks.alone;
  const { alone, read } = await interleave({ alone: () => receive('alone'), read: () => receive('read') });
  for (const { socket } of readers) socket.close();
  console.log(`  MB/s to the readers, packed: ${served.map((rate) => rate.toFixed(0)).join(', ')}`);
  report({
    work: 'Receiving beside ten readers',
    measured: `${read.toFixed(0)} objects/s, against ${alone.toFixed(0)} alone`,
    target: 'half',
    met: read >= alone / 2,
  });
  const each = (peaks.read - before) / READERS;
  report({
    work: 'Memory for each reader',
    measured: `${each.toFixed(1)} MB`,
    target: '30 MB',
    met: each <= 30,
  });
});
