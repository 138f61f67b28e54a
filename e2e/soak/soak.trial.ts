import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { ctSlice, range } from '../support/objects.ts';
import { freePort, LOOPBACK, startStorescp } from '../support/peers.ts';
import { viewbox, viewboxJson } from '../support/viewbox.ts';
import { expect, launchWindow, test, viewportOf } from '../support/window.ts';
import { Department, digestOf, READ, SENDERS } from './department.ts';

const KILLS = Number(process.env.VIEWBOX_KILLS ?? 100);
const STEADY_MINUTES = Number(process.env.VIEWBOX_STEADY_MINUTES ?? 4);
const DISK_MB = 2000;

const inPage = (app, script) =>
  app.evaluate(
    ({ BrowserWindow }, code) => BrowserWindow.getAllWindows()[0].webContents.executeJavaScript(code),
    script,
  );

async function openStudy({ page }) {
  await page.getByRole('tab', { name: 'Worklist' }).click();
  await page.getByRole('searchbox').fill('Alpha');
  await page.getByRole('row', { name: /Alpha/ }).dblclick();
  await expect(viewportOf(page)).toContainText(`of ${READ.slices}`);
}

/** Pages to and fro until `signal`, and counts the steps. */
async function read({ page }, signal) {
  let steps = 0;
  try {
    for (; !signal.aborted; steps++) {
      await page.keyboard.press(Math.floor(steps / READ.slices) % 2 ? 'ArrowUp' : 'ArrowDown');
      await sleep(50);
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  }
  return steps;
}

const queueSend = (app) => {
  const input = { node: 'peer', selection: { source: 'library', uids: [READ.uid] } };
  return inPage(app, `viewbox.send([${JSON.stringify({ id: -1, name: 'jobs.send', input })}])`);
};

async function crashPage({ app }) {
  await app.evaluate(({ BrowserWindow }) => {
    const { webContents } = BrowserWindow.getAllWindows()[0];
    const reloaded = new Promise((resolve) => webContents.once('did-finish-load', () => resolve(true)));
    process.kill(webContents.getOSProcessId(), 'SIGKILL');
    return reloaded;
  });
  await expect.poll(() => inPage(app, 'document.body.innerText')).toContain('Worklist');
}

function fill(path) {
  try {
    for (;;) writeFileSync(path, new Uint8Array(2 ** 24), { flag: 'a' });
  } catch (error) {
    if (error.code !== 'ENOSPC') throw error;
  }
}

/** In MB, over all processes or those of one type. */
function medianByQuarter(samples, type = undefined) {
  const sizes = samples.map((processes) =>
    processes
      .filter((one) => !type || one.type === type)
      .reduce((sum, { memory }) => sum + memory.workingSetSize / 1024, 0),
  );
  return [0, 1, 2, 3].map((n) => {
    const part = sizes.slice((n * sizes.length) / 4, ((n + 1) * sizes.length) / 4);
    return Math.round(part.toSorted((a, b) => a - b)[part.length >> 1]);
  });
}

test('a busy station is killed, filled and crashed, and loses nothing', async ({ folder }) => {
  test.setTimeout(3 * 3_600_000);
  const disk = join(folder, 'disk');
  mkdirSync(disk);
  test.skip(
    spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${DISK_MB}m`, 'tmpfs', disk]).status !== 0,
    'It needs to mount a disk that it can fill.',
  );
  using _ = { [Symbol.dispose]: () => void spawnSync('umount', ['--lazy', disk]) };
  await using peer = await startStorescp('--ignore');
  const [library, ballast, port] = [join(disk, 'library'), join(disk, 'ballast'), await freePort()];
  const settings = {
    station: { port },
    network: { maxAssociations: SENDERS + 8 },
    storage: { reserveMegabytes: 0 },
    nodes: { known: [{ id: 'peer', alias: 'Peer', aeTitle: 'PEER', host: LOOPBACK, port: peer.port }] },
  };
  const department = new Department(join(folder, 'outgoing'), port);
  const start = async () => {
    const station = await launchWindow({ library, settings });
    await station.port();
    return station;
  };

  const first = await start();
  await department.send(range(READ.slices).map((n) => ctSlice(n, { size: 256 })));
  await first.close();

  const delays = fc.sample(fc.noBias(fc.integer({ min: 50, max: 3000 })), { seed: 9, numRuns: KILLS });
  for (const [round, delay] of delays.entries()) {
    const station = await start();
    await openStudy(station);
    await queueSend(station.app);
    const [over, readerGone] = [new AbortController(), new AbortController()];
    const busy = Promise.all([department.work(over.signal), read(station, readerGone.signal)]);
    if (round % 10 === 3) fill(ballast);
    await sleep(delay);
    readerGone.abort();
    if (round % 10 === 7) await crashPage(station);
    const dead = once(station.app.process(), 'exit');
    station.app.process().kill('SIGKILL');
    over.abort();
    await Promise.all([dead, busy]);
    rmSync(ballast, { force: true });
    expect(station.errors).toEqual([]);
    console.log(`Kill ${round + 1} of ${KILLS}: ${department.acknowledged.size} objects acknowledged`);
  }

  const last = await start();
  const samples = [];
  try {
    await openStudy(last);
    const end = AbortSignal.timeout(STEADY_MINUTES * 60_000);
    const busy = Promise.all([department.work(end), read(last, end)]);
    while (!end.aborted) {
      samples.push(await last.app.evaluate(({ app }) => app.getAppMetrics()));
      await sleep(2000);
    }
    await busy;
    const unended = async () =>
      (await viewboxJson(library, 'jobs')).filter(({ state }) => !['done', 'failed'].includes(state));
    await expect.poll(unended, { timeout: 300_000 }).toEqual([]);
    expect(last.errors).toEqual([]);
  } finally {
    await last.close();
  }

  const jobs = await viewboxJson(library, 'jobs');
  const stored = new Map(
    (await viewboxJson(library, 'list', '--level', 'instance')).map((row) => [row.SOPInstanceUID, row.path]),
  );
  const lost = [...department.acknowledged].filter(
    ([uid, digest]) => !stored.has(uid) || digestOf(stored.get(uid)) !== digest,
  );
  const megabytes = medianByQuarter(samples);
  const failed = jobs.filter(({ state }) => state === 'failed').map(({ message }) => message);
  console.log({
    kills: KILLS,
    acknowledged: department.acknowledged.size,
    ...department.counts,
    jobs: jobs.length,
    failed,
    megabytes,
    ofMain: medianByQuarter(samples, 'Browser'),
    ofPage: medianByQuarter(samples, 'Tab'),
  });

  expect(lost).toEqual([]);
  expect(await viewbox(library, 'check')).toMatchObject({ status: 0 });
  expect(readdirSync(join(library, 'incoming'))).toEqual([]);
  expect(Math.min(jobs.length, ...Object.values(department.counts))).toBeGreaterThan(0);
  expect(failed.filter((message) => !/disk is full/i.test(message))).toEqual([]);
  expect(megabytes[3]).toBeLessThan(megabytes[1] * 1.1);
});
