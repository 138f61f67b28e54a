import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { encodeFile } from '#app/dicom/write-file';
import { startBroker } from '../exams/support';
import { ctSlice, range } from '../support/objects';
import { LOOPBACK, runTool, startOrthanc, startStorescp, storescu } from '../support/peers';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';
import { files, MR, report, serveWith, slices, until } from './station';

vi.setConfig({ testTimeout: 120_000 });

let orthanc;
beforeAll(async () => void (orthanc = await startOrthanc()));
afterAll(() => orthanc[Symbol.asyncDispose]());
const pacs = () => `ORTHANC@${LOOPBACK}:${orthanc.port}`;

test('a study outlasts a crash to be routed and archived, locks, is purged, and is recalled for a node', async () => {
  await using scp = await startStorescp();
  const station = await newStation({ PACS: pacs(), SCP: `SCP@${LOOPBACK}:${scp.port}` });
  await orthanc.know('VIEWBOX', station.port);
  let server = await serveWith(station, {
    quietSeconds: 600,
    routes: [
      {
        name: 'Heads',
        nodes: ['SCP'],
        callingTitles: ['CT*'],
        conditions: [{ attribute: 'StudyDescription', value: 'Head' }],
      },
      { name: 'MR', nodes: ['SCP'], send: 'objects', sopClasses: [MR] },
    ],
    archiveNode: 'PACS',
    archiveSources: ['network'],
    lock: true,
    autopilot: true,
    highPercent: 0,
    lowPercent: 0,
  });
  expect(
    (
      await storescu(
        station.port,
        files(slices(1, 3), slices(2, 1, { StudyDescription: 'Knee' })),
        '-aet',
        'CT1',
      )
    ).status,
  ).toBe(0);
  await server.stop('SIGKILL');
  server = await serveWith(station, {});
  await until(async () => (await server.study('2.25.1')).commitment.committed).toBe(3);
  await until(() => readdirSync(scp.folder).sort()).toEqual(range(3).map((n) => `CT.2.25.1.1.${n}`));
  expect(await server.record('routing')).toEqual([expect.stringMatching(/^Job \d: 3 objects to SCP\.$/)]);

  await server.request('studies.mark', { uids: ['2.25.1'], read: true });
  const late = files(ctSlice(4));
  expect((await storescu(station.port, late, '-d')).output).toMatch(/DIMSE Status +: 0xc005/);
  expect((await station.run('import', ...late)).stderr).toMatch(/locked/);
  await server.request('studies.mark', { uids: ['2.25.1'], read: true, clearFault: true });
  // What is made here passes the lock, and follows its study.
  await server.set({ archiveSources: ['network', 'made'] });
  await server.request('objects.store', { files: [encodeFile(report(1))] });
  expect((await server.request('rules.purge')).summary).toMatch(/Purged 0 studies/);
  await until(async () => (await server.request('rules.purge'), (await server.study('2.25.1')).purged)).toBe(
    4,
  );
  expect(readdirSync(scp.folder)).toHaveLength(4);
  expect((await server.study('2.25.2')).instanceCount).toBe(1);

  const ask = (tool, ...more) =>
    runTool(
      tool,
      '-S',
      '-aet',
      'SCP',
      '-aec',
      'VIEWBOX',
      '-k',
      '0008,0052=STUDY',
      '-k',
      'StudyInstanceUID=2.25.1',
      ...more,
      LOOPBACK,
      station.port,
    );
  const { output } = await ask(
    'findscu',
    '-v',
    '-k',
    'InstanceAvailability',
    '-k',
    'NumberOfStudyRelatedInstances',
  );
  expect(output).toMatch(/\[NEARLINE\].*IS \[4 ?\]/s);
  const got = temporaryFolder();
  expect((await ask('getscu', '-od', got)).status).toBe(0);
  expect(readdirSync(got)).toHaveLength(4);
  const row = await server.study('2.25.1');
  expect(row).toMatchObject({ instanceCount: 4, read: true, locked: true, fault: '' });
  expect(row.purged).toBeUndefined();

  await server.request('rules.unlock', { uids: ['2.25.1'] });
  expect((await storescu(station.port, late)).status).toBe(0);
  await until(async () => (await server.record('routing')).length).toBe(3);
  expect((await server.record('routing'))[2]).toMatch(/ 1 object to SCP\.$/);

  const committed = async () => (await server.study('2.25.1')).commitment.committed;
  await until(committed).toBe(5);
  const changes = { kind: 'study', studyUid: '2.25.1', values: { StudyDescription: 'Skull' } };
  await server.request('corrections.apply', { changes });
  await server.request('studies.mark', { uids: ['2.25.1'], read: true, clearFault: true });
  await until(() => server.record('archive')).toContainEqual(
    expect.stringMatching(/^PACS keeps another version of 5/),
  );
  expect((await server.request('rules.purge')).summary).toMatch(/Purged 0 studies/);
  expect(await server.record('archive')).toContainEqual(expect.stringMatching(/: 5 objects to PACS\.$/));
});

test('a study is burned with its report, and recalled for a C-MOVE only if all of it comes back', async () => {
  await using scp = await startStorescp();
  using broker = await startBroker();
  const station = await newStation({
    PACS: pacs(),
    SCP: `SCP@${LOOPBACK}:${scp.port}`,
    RIS: { address: `RIS@${LOOPBACK}:${broker.port}`, services: ['reports'] },
  });
  await orthanc.know('VIEWBOX', station.port);
  const [disc, labelsTo] = [join(temporaryFolder(), 'disc'), temporaryFolder()];
  writeFileSync(disc, '');
  const profile = {
    record: 'drive',
    recordTo: `stdio:${disc}`,
    viewer: false,
    label: 'For {id}',
    labelsTo,
  };
  const server = await serveWith(station, {
    profiles: [{ name: 'VIEWBOX', queryReport: true, ...profile }],
    archiveNode: 'PACS',
    archiveSources: ['network', 'made'],
    autopilot: true,
    purgeUnread: true,
    highPercent: 0,
    lowPercent: 0,
  });
  await storescu(station.port, files(slices(50, 2, { PatientID: 'E-5' })));
  await until(async () => (await server.jobs('export')).map(({ state }) => state)).toEqual(['done']);
  const listed = execFileSync('xorriso', ['-indev', disc, '-find', '/DICOM', '-type', 'f'], {
    stdio: 'pipe',
  });
  expect(String(listed).trim().split('\n')).toHaveLength(3);
  await until(() => server.record('profiles')).toHaveLength(3);
  const labels = readdirSync(labelsTo).map((name) => readFileSync(join(labelsTo, name), 'latin1'));
  expect(labels).toEqual([expect.stringMatching(/^%PDF-.*%%EOF\s*$/s)]);

  await until(async () => (await server.request('rules.purge'), (await server.study('2.25.50')).purged)).toBe(
    3,
  );
  const keys = ['-k', '0008,0052=STUDY', '-k', 'StudyInstanceUID=2.25.50'];
  const move = () =>
    runTool(
      'movescu',
      '-v',
      '-S',
      '-aet',
      'SCP',
      '-aem',
      'SCP',
      '-aec',
      'VIEWBOX',
      ...keys,
      LOOPBACK,
      station.port,
    );
  const [lost] = await orthanc.json('/tools/find', {
    Level: 'Instance',
    Query: { SOPInstanceUID: '2.25.50.1.2' },
  });
  await orthanc.http(`/instances/${lost}`, undefined, 'DELETE');
  expect((await move()).output).toMatch(/Final Move Response \(Refused/);
  expect(readdirSync(scp.folder)).toEqual([]);
  expect(await server.study('2.25.50')).toMatchObject({ instanceCount: 2, purged: 1 });

  await orthanc.http('/instances', encodeFile(ctSlice(2, { study: 50, PatientID: 'E-5' })));
  expect((await move()).output).toMatch(/Final Move Response \(Success/);
  expect(readdirSync(scp.folder)).toHaveLength(3);
  expect(await server.study('2.25.50')).toMatchObject({ instanceCount: 3, fault: '' });
  expect(await server.jobs('export')).toHaveLength(1);
});

test('an archive that never commits to a corrected study is not sent it without end', async () => {
  const station = await newStation({ PACS: { address: pacs(), services: ['send'] } });
  await orthanc.know('VIEWBOX', station.port);
  let server = await serveWith(station, { archiveNode: 'PACS', archiveSources: ['network'] });
  const latest = async () => (await server.record('archive')).at(-1);
  await storescu(station.port, files(slices(77, 1, { PatientID: 'WRONG' })));
  await until(latest).toBe('PACS has confirmed all of it.');
  expect((await station.run('edit', '2.25.77', '--set', 'PatientID=RIGHT')).status).toBe(0);
  await until(latest).toMatch(/^PACS has not confirmed 1 object\..* It is tried again in 1 min\.$/);

  const withState = async (sql) => {
    await server.stop();
    using state = new DatabaseSync(join(station.library, 'state.db'));
    return state.prepare(sql).all();
  };
  await withState('UPDATE pending_actions SET attempts = 5, dueAt = 0');
  server = await serveWith(station);
  await until(latest).toMatch(/sending has stopped and the study stays here/);
  expect((await server.study('2.25.77')).instanceCount).toBe(1);
  expect(await withState('SELECT * FROM pending_actions')).toEqual([]);
});
