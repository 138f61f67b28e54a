// Stock Orthanc keeps the first object under a UID, answers success to any other, and commits to it.
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { encodeFile } from '#app/dicom/write-file';
import { ctSlice } from '../support/objects';
import { LOOPBACK, startOrthanc, startStorescp, storescu } from '../support/peers';
import { newStation } from '../support/station';
import { files, serveWith, slices, until } from './station';

vi.setConfig({ testTimeout: 120_000 });

let orthanc;
beforeAll(async () => void (orthanc = await startOrthanc({}, { dicomWeb: true })));
afterAll(() => orthanc[Symbol.asyncDispose]());

const PURGING = {
  archiveNode: 'PACS',
  archiveSources: ['network'],
  autopilot: true,
  purgeUnread: true,
  highPercent: 0,
  lowPercent: 0,
};
const ways = {
  'C-MOVE': () => ({ address: `ORTHANC@${LOOPBACK}:${orthanc.port}` }),
  'C-GET': () => ({ ...ways['C-MOVE'](), retrieveBy: 'get' }),
  'WADO-RS': () => ({ protocol: 'dicomweb', url: orthanc.url }),
};

async function start(rules, way = 'C-MOVE') {
  const station = await newStation({ PACS: ways[way]() });
  await orthanc.know('VIEWBOX', station.port);
  const server = await serveWith(
    station,
    rules && { ...rules, ...(way === 'WADO-RS' && { archiveProof: 'delivery' }) },
  );
  return { ...station, ...server };
}

async function removeFromOrthanc(Level, Query) {
  for (const id of await orthanc.json('/tools/find', { Level, Query }))
    await orthanc.http(`/${Level === 'Study' ? 'studies' : 'instances'}/${id}`, undefined, 'DELETE');
}

async function archived(viewbox, objects) {
  await storescu(viewbox.port, files(objects));
  await until(() => viewbox.record('archive')).toContain('PACS has confirmed all of it.');
  await until(async () => (await viewbox.study(objects[0].StudyInstanceUID)).arriving).toBe(false);
}
const purge = async (viewbox) =>
  (await viewbox.request('rules.purge')).lines.map(({ message }) => message).join();

test.each(Object.keys(ways).map((way, i) => [way, 10 + i]))(
  'a study is not purged while the archive has another version, which it got elsewhere (%s)',
  async (way, study) => {
    const viewbox = await start(PURGING, way);
    await orthanc.http('/instances', encodeFile(ctSlice(1, { study, value: 99 })));
    await archived(viewbox, slices(study, 2));
    expect(await purge(viewbox)).toMatch(/^Spared.*another version of 1 object/);
    expect(await viewbox.study(`2.25.${study}`)).toMatchObject({
      instanceCount: 2,
      heldCount: 0,
      differences: [{ peer: 'PACS', kind: 'different', count: 1 }],
    });
  },
);

test('version 2 of an archived object stays, until the archive has it in place of version 1', async () => {
  const viewbox = await start(PURGING);
  await viewbox.request('settings.set', { values: { 'intake.duplicateInstance': 'replace' } });
  await archived(viewbox, slices(20, 2));
  await storescu(viewbox.port, files(ctSlice(1, { study: 20, value: 99 })));
  await until(() => viewbox.record('archive')).toContainEqual(
    expect.stringMatching(/^PACS keeps another version/),
  );
  expect(await purge(viewbox)).toMatch(/^Spared/);
  expect((await viewbox.study('2.25.20')).commitment.committed).toBe(1);

  await removeFromOrthanc('Instance', { SOPInstanceUID: '2.25.20.1.1' });
  await viewbox.request('rules.archive', { uids: ['2.25.20'] });
  await until(() => purge(viewbox)).toMatch(/^Purged/);
  expect((await viewbox.ended(viewbox.request('rules.recall', { uids: ['2.25.20'] }))).state).toBe('done');
});

test('what the archive has lost since it committed is sent again before any purge', async () => {
  const viewbox = await start(PURGING);
  await archived(viewbox, slices(30, 2));
  await removeFromOrthanc('Study', { StudyInstanceUID: '2.25.30' });
  expect(await purge(viewbox)).toMatch(/^Spared.*It lacks 2 objects/);
  await until(() => purge(viewbox)).toMatch(/^Purged/);
  expect(
    await orthanc.json('/tools/find', { Level: 'Instance', Query: { StudyInstanceUID: '2.25.30' } }),
  ).toHaveLength(2);
});

test('nothing is purged that the archive cannot send back', async () => {
  const viewbox = await start(PURGING);
  await archived(viewbox, slices(35, 1));
  await orthanc.http('/modalities/VIEWBOX', undefined, 'DELETE');
  expect(await purge(viewbox)).toMatch(/^Spared. It could not be fetched back from PACS/);
});

test.each([
  ['pixels', 'C-MOVE', 40, { value: 99 }],
  ['spacing', 'C-GET', 41, { PixelSpacing: [2, 2] }],
  ['accession number', 'WADO-RS', 42, { AccessionNumber: 'OTHER' }],
])('a recall that brings other %s fails, and marks the study (%s)', async (_, way, study, change) => {
  const viewbox = await start(PURGING, way);
  const uid = `2.25.${study}`;
  await archived(viewbox, slices(study, 2));
  expect(await purge(viewbox)).toMatch(/^Purged/);
  await removeFromOrthanc('Instance', { SOPInstanceUID: `${uid}.1.1` });
  await orthanc.http('/instances', encodeFile(ctSlice(1, { study, ...change })));
  expect(await viewbox.ended(viewbox.request('rules.recall', { uids: [uid] }))).toMatchObject({
    state: 'failed',
    message: expect.stringMatching(/another version of 1 object/),
  });
  expect((await viewbox.study(uid)).fault).toMatch(/1 object .* another version than was purged/);
});

test('a recall is whole though the archive has since compressed it, and says where it was corrected meanwhile', async () => {
  const viewbox = await start(PURGING);
  await archived(viewbox, slices(45, 1));
  expect(await purge(viewbox)).toMatch(/^Purged/);
  const [id] = await orthanc.json('/tools/find', {
    Level: 'Instance',
    Query: { StudyInstanceUID: '2.25.45' },
  });
  const compressed = await orthanc.http(`/instances/${id}/modify`, {
    Transcode: '1.2.840.10008.1.2.4.70',
    Replace: { SOPInstanceUID: '2.25.45.1.1' },
    Force: true,
  });
  const bytes = new Uint8Array(await compressed.arrayBuffer());
  await removeFromOrthanc('Study', { StudyInstanceUID: '2.25.45' });
  await orthanc.http('/instances', bytes);
  await viewbox.set({ quietSeconds: 600 });
  await viewbox.run('edit', '2.25.45', '--set', 'StudyDescription=Skull');
  expect((await viewbox.study('2.25.45')).differences).toMatchObject([{ kind: 'outdated' }]);
  expect((await viewbox.ended(viewbox.request('rules.recall', { uids: ['2.25.45'] }))).state).toBe('done');
  expect(await viewbox.study('2.25.45')).toMatchObject({ fault: '', differences: [{ kind: 'different' }] });
});

test('a corrected study that is sent again differs, and is not committed, for as long as the PACS has the old values', async () => {
  const viewbox = await start();
  const row = () => viewbox.study('2.25.50');
  const send = () => viewbox.run('send', 'PACS', '--commit', '2.25.50');
  // The PACS has other studies of the usual patient, whose ID would clash with the new name.
  await viewbox.run('import', ...files(slices(50, 7).map((slice) => ({ ...slice, PatientID: 'P-50' }))));
  expect((await send()).status).toBe(0);
  await viewbox.run('edit', '2.25.50', '--set', 'PatientName=Right^Name');
  expect((await row()).differences).toMatchObject([{ kind: 'outdated', count: 7 }]);
  expect(await send()).toMatchObject({ status: 1, stderr: expect.stringMatching(/has another version/) });
  await viewbox.ended(
    viewbox.request('jobs.commit', { node: 'PACS', selection: { source: 'library', uids: ['2.25.50'] } }),
  );
  expect(await row()).toMatchObject({
    commitment: { committed: 0 },
    differences: [{ kind: 'different', count: 7 }],
  });
  expect((await viewbox.run('compare', 'PACS', '2.25.50')).status).toBe(1);

  await removeFromOrthanc('Study', { StudyInstanceUID: '2.25.50' });
  expect((await send()).status).toBe(0);
  expect(await row()).not.toHaveProperty('differences');
  expect((await row()).commitment.committed).toBe(7);
  expect((await viewbox.run('compare', 'PACS', '2.25.50')).status).toBe(0);
});

test('a correction is checked at a PACS that got the study straight from the scanner', async () => {
  const viewbox = await start();
  const objects = slices(60, 2);
  for (const object of objects) await orthanc.http('/instances', encodeFile(object));
  await viewbox.run('import', ...files(objects));
  await viewbox.run('edit', '2.25.60', '--set', 'AccessionNumber=RIGHT');
  expect(await viewbox.json('send', 'PACS', '2.25.60')).toMatchObject({ state: 'done', warned: 2 });
  expect((await viewbox.study('2.25.60')).differences).toMatchObject([{ kind: 'different', count: 2 }]);
});

test('a retrieved study differs from its source once it is corrected', async () => {
  const viewbox = await start();
  await orthanc.http('/instances', encodeFile(ctSlice(1, { study: 65 })));
  await viewbox.run('retrieve', 'PACS', '2.25.65');
  expect(await viewbox.study('2.25.65')).not.toHaveProperty('differences');
  await viewbox.run('edit', '2.25.65', '--set', 'AccessionNumber=RIGHT');
  expect((await viewbox.study('2.25.65')).differences).toMatchObject([{ peer: 'PACS', kind: 'outdated' }]);
});

test('a node that cannot be asked may differ, until a person says on the record that it does not', async () => {
  await using scp = await startStorescp();
  const station = await newStation({ SCP: `SCP@${LOOPBACK}:${scp.port}` });
  const server = await serveWith(station);
  await station.run('import', ...files(slices(70, 1)));
  await station.run('send', 'SCP', '2.25.70');
  await station.run('edit', '2.25.70', '--set', 'AccessionNumber=RIGHT');
  expect((await station.json('send', 'SCP', '2.25.70')).message).toMatch(/may have kept an earlier version/);
  expect((await server.study('2.25.70')).differences).toMatchObject([{ kind: 'unsure' }]);
  expect((await station.run('compare', 'SCP', '2.25.70', '--clear')).status).toBe(0);
  expect(await server.study('2.25.70')).not.toHaveProperty('differences');
  expect(await server.request('audit.search', { text: 'is right on SCP' })).toMatchObject([
    { studyUid: '2.25.70' },
  ]);
});
