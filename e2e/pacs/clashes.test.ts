import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ctSlice, writeObjects } from '../support/objects';
import { LOOPBACK, runTool, startOrthanc, storescu } from '../support/peers';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';

const outside = { study: 2, PatientName: 'Outside^Olga', PatientID: 'OUT-1', PatientBirthDate: '19550607' };
const filesOf = (...objects) => writeObjects(temporaryFolder(), objects);

/** Orthanc has Test^Alpha, with the ID A-1 and the accession number ACC1. */
async function setUp({ isKnown = true, dicomWeb = false } = {}) {
  const orthanc = await startOrthanc({}, { dicomWeb });
  onTestFinished(() => orthanc[Symbol.asyncDispose]());
  const web = { protocol: 'dicomweb', url: orthanc.url };
  const station = await newStation({ PACS: dicomWeb ? web : `ORTHANC@127.0.0.1:${orthanc.port}` });
  if (isKnown) await orthanc.know('VIEWBOX', station.port);
  await orthanc.http('/instances', readFileSync(filesOf(ctSlice(1))[0]));
  const charts = async () =>
    (await orthanc.json('/patients?expand'))
      .map(({ MainDicomTags, Studies }) => `${MainDicomTags.PatientID} ${Studies.length}`)
      .sort();
  return { ...station, charts };
}

test.each([
  ['patient ID', { PatientID: 'A-1' }, false],
  ['accession number', { AccessionNumber: 'ACC1' }, true],
])(
  'an import whose %s is someone else’s on the PACS waits until it is corrected',
  async (name, values, dicomWeb) => {
    const { run, json, charts, library } = await setUp({ dicomWeb });
    await json('import', ...filesOf(ctSlice(1, { ...outside, ...values })));
    const { status, stderr } = await run('send', 'PACS', '2.25.2');
    expect([status, await charts()]).toEqual([1, ['A-1 1']]);
    expect(stderr).toMatch(new RegExp(`the ${name} .* is that of .*Test, Alpha.* on PACS`));
    expect(readFileSync(join(library, 'viewbox.log'), 'utf8')).not.toMatch(/Alpha|Olga/);

    const [keyword] = Object.keys(values);
    await json('edit', '2.25.2', '-s', `${keyword}=LOCAL-9`);
    expect(await json('jobs', 'retry', '1')).toMatchObject({ state: 'done', done: 1 });
    expect(await json('find', 'PACS', '-k', `${keyword}=LOCAL-9`)).toMatchObject([
      { PatientName: 'Outside^Olga' },
    ]);
  },
);

test('a C-MOVE of an import that clashes fails until the study is corrected', async () => {
  const { json, charts, serve, port } = await setUp();
  await json('import', ...filesOf(ctSlice(1, { ...outside, PatientID: 'A-1' })));
  const server = await serve();
  const keys = ['-k', 'QueryRetrieveLevel=STUDY', '-k', 'StudyInstanceUID=2.25.2'];
  const titles = ['-aet', 'ORTHANC', '-aec', 'VIEWBOX', '-aem', 'ORTHANC'];
  const move = () => runTool('movescu', '-S', ...titles, ...keys, LOOPBACK, String(port));
  await move().catch(() => {});
  expect(JSON.stringify(await server.request('notices.list'))).toContain('someone else’s on PACS');
  expect(await charts()).toEqual(['A-1 1']);
  await json('edit', '2.25.2', '-s', 'PatientID=LOCAL-9');
  await move();
  expect(await charts()).toEqual(['A-1 1', 'LOCAL-9 1']);
});

test('a C-GET of an import that clashes gives nothing until the study is corrected', async () => {
  const { json, serve, port } = await setUp();
  await json('import', ...filesOf(ctSlice(1, { ...outside, PatientID: 'A-1' })));
  await serve();
  const folder = temporaryFolder();
  const keys = ['-k', 'QueryRetrieveLevel=STUDY', '-k', 'StudyInstanceUID=2.25.2', '-od', folder];
  const get = () =>
    runTool('getscu', '-S', '-aet', 'ORTHANC', '-aec', 'VIEWBOX', ...keys, LOOPBACK, String(port));
  await get().catch(() => {});
  expect(readdirSync(folder)).toEqual([]);
  await json('edit', '2.25.2', '-s', 'PatientID=LOCAL-9');
  await get();
  expect(readdirSync(folder)).toHaveLength(1);
});

test('failed jobs are retried in bulk', async () => {
  const { run, json } = await setUp();
  await json(
    'import',
    ...filesOf(...[2, 3].map((study) => ctSlice(1, { ...outside, study, PatientID: 'A-1' }))),
  );
  for (const uid of ['2.25.2', '2.25.3']) await run('send', 'PACS', uid);
  expect(await run('jobs', 'retry', '1', '2')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Finished 0 of 2 jobs'),
  });
  expect((await run('jobs', 'retry')).status).toBe(2);
  await json('edit', '2.25.2', '-s', 'PatientID=LOCAL-9');
  const jobs = await json('jobs', 'retry', '--failed', '--node', 'pacs');
  expect(jobs.map(({ id, state }) => `${id} ${state}`)).toEqual(['1 done', '2 done']);
});

test('files are stopped study by study, and the same person’s pass', async () => {
  const { run, charts } = await setUp();
  const same = ctSlice(1, { study: 3, PatientName: 'TEST^ALPHA^B', IssuerOfPatientID: 'ELSEWHERE' });
  const twins = [4, 5].map((study) => ctSlice(1, { study, PatientID: '1', PatientName: `Twin^N${study}` }));
  const { stdout } = await run(
    'send',
    'PACS',
    ...filesOf(ctSlice(1, { ...outside, PatientID: 'A-1' }), ...twins),
    '--json',
  );
  expect(JSON.parse(stdout)).toMatchObject({ state: 'failed', done: 0, failed: 3 });
  expect((await run('send', 'PACS', ...filesOf(same))).status).toBe(0);
  expect(await charts()).toEqual(['A-1 2']);
});

test('a clash in the library stops a send to a node that answers no query, and nothing else does', async () => {
  const { run, json, charts, serve, port } = await setUp({ isKnown: false });
  await serve();
  await storescu(port, filesOf(ctSlice(1, { study: 7, PatientID: 'OUT-1' })));
  await json(
    'import',
    ...filesOf(ctSlice(1, outside), ctSlice(1, { ...outside, study: 3, PatientID: 'OUT-3' })),
  );
  expect((await run('send', 'PACS', '2.25.2')).stderr).toMatch(/Test, Alpha.* in the library/);
  expect(await json('send', 'PACS', '2.25.3', '2.25.7')).toMatchObject({ state: 'done', done: 2 });
  expect(await charts()).toEqual(['A-1 1', 'OUT-1 1', 'OUT-3 1']);
});

test('a route waits for a person, whose decision is recorded and holds for what follows', async () => {
  const { json, charts, serve } = await setUp();
  const { request } = await serve();
  await request('settings.set', {
    values: { 'rules.routes': [{ name: 'All', send: 'objects', nodes: ['PACS'] }] },
  });
  const misspelt = { study: 2, PatientName: 'Tset^Alpha' };
  await json('import', ...filesOf(ctSlice(1, misspelt)));
  const states = async () => (await request('jobs.list')).map(({ state }) => state);
  await vi.waitFor(async () => expect(await request('clashes.list', { job: 1 })).toHaveLength(1), {
    timeout: 60_000,
    interval: 10,
  });
  expect(await charts()).toEqual(['A-1 1']);

  await json('jobs', 'accept', '1');
  await json('import', ...filesOf(ctSlice(2, misspelt)));
  await vi.waitFor(async () => expect(await states()).toEqual(['done', 'done']), 60_000);
  expect(await charts()).toEqual(['A-1 2']);
  expect(await request('audit.search', { text: 'outside study' })).toMatchObject([{ studyUid: '2.25.2' }]);
});
