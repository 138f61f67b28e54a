import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { EXPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { encodeDataSet } from '#app/dicom/write-data-set';
import { requestAssociation } from '#main/dimse/testing/dial';
import { link } from '#main/dimse/testing/scripted-peer';
import { proposalsFor, sendObject } from '#main/network/testing/send-as-is';
import { ctSlice, range, writeObjects } from '../support/objects';
import { freePort, LOOPBACK, runTool, storescu } from '../support/peers';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';
import { interleave, report, timed } from './measure';

const ROUNDS = 3;
const echo = (port) => timed(() => runTool('echoscu', '-aec', 'VIEWBOX', LOOPBACK, String(port)));

/** The slowest C-ECHO, in milliseconds, while `work` goes on. */
async function slowestEcho(port, work) {
  let [isOver, slowest] = [false, 0];
  const done = work.finally(() => (isOver = true));
  while (!isOver) {
    slowest = Math.max(slowest, await echo(port));
    await sleep(250);
  }
  await done;
  return slowest;
}

async function growth(work, n, measure) {
  const { small, large } = await interleave(
    { small: () => measure(n), large: () => measure(10 * n) },
    ROUNDS,
  );
  report({
    work: `${work}, ${10 * n} against ${n}`,
    measured: `${(large / small).toFixed(1)}× the time (${large.toFixed(0)} against ${small.toFixed(0)} ms)`,
    target: '13×',
    met: large / small <= 13,
  });
}

/** A running station with so many studies of one object. */
async function stationWith(count, nodes = {}) {
  const station = await newStation(nodes);
  const paths = writeObjects(
    temporaryFolder(),
    range(count).map((study) => ctSlice(1, { study, PatientID: `P${study}` })),
  );
  const server = await station.serve();
  expect((await storescu(station.port, paths)).status).toBe(0);
  return { ...station, ...server, uids: range(count).map((study) => `2.25.${study}`) };
}

test('jobs for a node that is down', { timeout: 1_800_000 }, async () => {
  let slowest = 0;
  await growth('Queue jobs for a node that is down, then drain them', 500, async (count) => {
    const port = await freePort();
    const node = {
      address: `VIEWBOX@${LOOPBACK}:${port}`,
      services: ['send'],
      sendAttempts: 2,
      retryDelay: 1,
    };
    const { request, stop, ...station } = await stationWith(1, { PACS: node });
    const selection = { source: 'library', uids: ['2.25.1'] };
    const ended = (ids) => Promise.all(ids.map((id) => request('jobs.wait', { id })));
    const work = async () => {
      const ids = [];
      for (let i = 0; i < count; i++) ids.push((await request('jobs.send', { node: 'PACS', selection })).id);
      await ended(ids);
      const peer = await (await newStation({}, port)).serve();
      await request('jobs.retry', { ids });
      expect((await ended(ids)).filter(({ state }) => state === 'done')).toHaveLength(count);
      await peer.stop();
    };
    const time = await timed(
      async () => (slowest = Math.max(slowest, await slowestEcho(station.port, work()))),
    );
    await stop();
    return time;
  });
  report({
    work: 'The slowest C-ECHO meanwhile',
    measured: `${slowest.toFixed(0)} ms`,
    target: '1 s',
    met: slowest < 1000,
  });
});

test('the bin', { timeout: 1_800_000 }, async () => {
  await growth('Empty the bin', 300, async (count) => {
    const { request, stop, uids } = await stationWith(count);
    const { binIds } = await request('studies.delete', { uids });
    const time = await timed(async () => {
      for (const id of binIds) await request('bin.erase', { id });
    });
    expect(await request('bin.list')).toEqual([]);
    await stop();
    return time;
  });
  await growth('Purge a tenth as many studies beside a bin', 300, async (count) => {
    const { request, stop, uids, run } = await stationWith((1.1 * count) | 0);
    await request('studies.delete', { uids: uids.slice(0, count) });
    const rules = { cacheOnly: true, purgeUnread: true, lowPercent: 0, highPercent: 0, autopilot: true };
    for (const [name, value] of Object.entries(rules))
      expect((await run('config', 'set', `rules.${name}`, String(value))).status).toBe(0);
    const time = await timed(async () =>
      expect((await request('rules.purge')).summary).toContain(`Purged ${count / 10} `),
    );
    await stop();
    return time;
  });
});

test('thirty objects of two million elements at once', { timeout: 600_000 }, async () => {
  const { port, request } = await stationWith(1);
  const ContentSequence = Array(2_000_000).fill({});
  // Thirty of DCMTK's senders, which parse what they send, would themselves fill the cores.
  const objects = range(30).map((n) => {
    const attributes = ctSlice(n, { study: 2, ContentSequence });
    const bytes = encodeDataSet(attributes, { explicitVr: true, littleEndian: true });
    const { SOPClassUID: sopClassUid, SOPInstanceUID: sopInstanceUid } = attributes;
    return { sopClassUid, sopInstanceUid, transferSyntaxUid: EXPLICIT_LITTLE_ENDIAN, read: () => [bytes] };
  });
  const send = async (object) => {
    const call = {
      calledAeTitle: 'VIEWBOX',
      callingAeTitle: 'BENCH',
      link: link(),
      proposals: proposalsFor([object]),
    };
    const association = await requestAssociation({ host: LOOPBACK, port }, call);
    expect((await sendObject(association, object)).status).toBe(0);
    await association.release();
  };
  const slowest = await slowestEcho(port, Promise.all(objects.map(send)));
  expect((await request('studies.local', { uids: ['2.25.2'] }))[0].instanceCount).toBe(30);
  report({
    work: 'The slowest C-ECHO while thirty objects of two million elements arrive',
    measured: `${slowest.toFixed(0)} ms`,
    target: '3 s',
    met: slowest < 3000,
  });
});
