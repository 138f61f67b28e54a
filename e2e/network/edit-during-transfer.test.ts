import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { startRelay } from '../pacs/support';
import { files, slices, until } from '../rules/station';
import { LOOPBACK, runTool, startOrthanc, startStorescp } from '../support/peers';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';

vi.setConfig({ testTimeout: 120_000 });

const COUNT = 40;
let orthanc;
beforeAll(async () => void (orthanc = await startOrthanc({}, { dicomWeb: true })));
afterAll(() => orthanc[Symbol.asyncDispose]());

const edit = (values) => (server, studyUid) =>
  server.request('corrections.apply', { changes: { kind: 'study', studyUid, values, alone: true } });
const rename = edit({ PatientName: 'New^Name' });
const remove = (server, uid) => server.request('studies.delete', { uids: [uid] });

/** A station with one study, whose node NODE is behind a relay that stalls after a few of its answers. */
async function start(
  study,
  port,
  node = (at) => ({ address: `ORTHANC@${LOOPBACK}:${at}` }),
  stallAfter = 1500,
) {
  const relay = await startRelay(port);
  onTestFinished(() => relay[Symbol.dispose]());
  relay.holdAfter(stallAfter);
  const station = await newStation({ NODE: node(relay.port) });
  await station.run(
    'import',
    ...files(slices(study, COUNT, { PatientName: 'Old^Name', PatientID: `P${study}` })),
  );
  const server = await station.serve();
  const uid = `2.25.${study}`;
  const send = async (once = false) => {
    const job = await server.request('jobs.send', {
      node: 'NODE',
      once,
      selection: { source: 'library', uids: [uid] },
    });
    await until(async () => (await server.request('jobs.list'))[0].done).toBeGreaterThan(1);
    return job;
  };
  return { relay, station, server, uid, send };
}

async function inOrthanc(StudyInstanceUID, keyword) {
  const ids = await orthanc.json('/tools/find', { Level: 'Instance', Query: { StudyInstanceUID } });
  const tags = await Promise.all(ids.map((id) => orthanc.json(`/instances/${id}/simplified-tags`)));
  return tags.map((one) => one[keyword]);
}
const namesIn = (folder) =>
  readdirSync(folder).map((name) =>
    parseFile(readFileSync(join(folder, name))).dataSet.string('PatientName'),
  );
const ALL_OLD = Array(COUNT).fill('Old^Name');

test.each([
  ['C-STORE', 1],
  ['STOW-RS', 2],
])(
  'a send by %s that an edit overtakes is of one piece, and says that the node differs',
  async (way, study) => {
    const web = (at) => ({ protocol: 'dicomweb', url: `http://${LOOPBACK}:${at}/dicom-web` });
    const { relay, server, uid, send } =
      way === 'C-STORE'
        ? await start(study, orthanc.port)
        : await start(study, Number(new URL(orthanc.url).port), web, 6000);
    const job = await send();
    await rename(server, uid);
    relay.release();
    expect(await server.ended(job)).toMatchObject({
      state: 'done',
      done: COUNT,
      message: expect.stringMatching(/changed here/),
    });
    expect(await inOrthanc(uid, 'PatientName')).toEqual(ALL_OLD);
    expect((await server.study(uid)).differences).toMatchObject([{ kind: 'outdated', count: COUNT }]);
  },
);

test('a send that a deletion overtakes is finished', async () => {
  const { relay, server, uid, send } = await start(3, orthanc.port);
  const job = await send();
  await remove(server, uid);
  relay.release();
  expect(await server.ended(job)).toMatchObject({ state: 'done', done: COUNT });
});

async function brokenOff(study, change) {
  const { relay, station, server, uid, send } = await start(study, orthanc.port);
  const job = await send(true);
  relay.cut();
  expect((await server.ended(job)).state).toBe('failed');
  await change(server, uid);
  await server.stop();
  return { uid, retried: await station.json('jobs', 'retry', String(job.id)) };
}

test('a retry after an edit and a restart leaves the study under one name', async () => {
  const { uid, retried } = await brokenOff(4, rename);
  expect(retried).toMatchObject({ state: 'done', done: COUNT });
  expect(await inOrthanc(uid, 'PatientName')).toEqual(ALL_OLD);
});

test('a retry sends no more to the wrong chart, but all of the study to the right one', async () => {
  const { uid } = await brokenOff(5, edit({ PatientID: 'RIGHT' }));
  const { RIGHT, P5 } = Object.groupBy(await inOrthanc(uid, 'PatientID'), (id) => id);
  expect(RIGHT).toHaveLength(COUNT);
  expect(P5.length).toBeLessThan(COUNT / 2);
});

const retrieve = (tool, port, uid, ...more) =>
  runTool(
    tool,
    '-v',
    '-S',
    '-aet',
    'ORTHANC',
    '-aec',
    'VIEWBOX',
    '-k',
    '0008,0052=STUDY',
    '-k',
    `StudyInstanceUID=${uid}`,
    ...more,
    LOOPBACK,
    port,
  );

test('a C-MOVE that an edit overtakes is of one piece', async () => {
  await using scp = await startStorescp();
  const { relay, station, server, uid } = await start(6, scp.port);
  const moved = retrieve('movescu', station.port, uid, '-aem', 'ORTHANC');
  await until(() => readdirSync(scp.folder).length).toBeGreaterThan(1);
  await rename(server, uid);
  relay.release();
  expect((await moved).output).toMatch(/Final Move Response \(Success/);
  expect(namesIn(scp.folder)).toEqual(ALL_OLD);
  expect((await server.study(uid)).differences).toMatchObject([{ kind: 'outdated', count: COUNT }]);
});

test('a C-GET that an edit overtakes is of one piece', async () => {
  const { station, server, uid } = await start(7, orthanc.port);
  using relay = await startRelay(station.port);
  const folder = temporaryFolder();
  const size = readFileSync(files(slices(7, 1))[0]).length;
  relay.holdAfter(10_000 + 5 * size);
  const got = retrieve('getscu', relay.port, uid, '-od', folder);
  await until(() => readdirSync(folder).length).toBeGreaterThan(1);
  await rename(server, uid);
  expect(readdirSync(folder).length).toBeLessThan(COUNT - 2);
  relay.release();
  await got;
  expect(namesIn(folder)).toEqual(ALL_OLD);
});
