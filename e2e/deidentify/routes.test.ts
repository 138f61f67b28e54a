import { readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { files, serveWith, slices, until } from '../rules/station';
import { filesUnder } from '../support/data';
import { ctSlice } from '../support/objects';
import { LOOPBACK, runTool, startOrthanc, startStorescp, storescu } from '../support/peers';
import { newStation } from '../support/station';

vi.setConfig({ testTimeout: 120_000 });

const IDENTITY = /Test\^Alpha|A-1|ACC1|19700203|20240131|2\.25\.1\./;
const leaks = ({ folder }) => filesUnder(folder).map((path) => IDENTITY.test(readFileSync(path, 'latin1')));
const DOSE_PAGE = ctSlice(1, { series: 2, SeriesDescription: 'Dose Report' });

test('a route with a profile sends copies, and withholds what may still identify', async () => {
  await using trial = await startStorescp();
  const station = await newStation({ Trial: `TRIAL@${LOOPBACK}:${trial.port}` });
  const server = await serveWith(station, {
    routes: [{ name: 'All', nodes: ['Trial'], deidentify: 'basic' }],
  });
  await storescu(station.port, files(slices(1, 102), DOSE_PAGE));
  await until(() => server.jobs('send')).toMatchObject([{ state: 'failed', done: 102, failed: 1 }]);
  expect(leaks(trial)).toEqual(Array(102).fill(false));
  expect(JSON.stringify(await server.request('jobs.problems', { id: 1 }))).toContain(
    'Withheld. It may still identify',
  );
  const names = filesUnder(trial.folder).map((path) =>
    parseFile(readFileSync(path)).dataSet.string('PatientName'),
  );
  expect([...new Set(names)]).toEqual([expect.stringMatching(/^Anonymous\^/)]);
  expect(filesUnder(`${station.library}/scratch`)).toEqual([]);
});

test('a node with a profile gets only copies, whether they are sent, addressed or moved to it', async () => {
  await using trial = await startStorescp('+uf');
  const station = await newStation({
    Trial: { address: `TRIAL@${LOOPBACK}:${trial.port}`, deidentify: 'basic' },
    Other: `OTHER@${LOOPBACK}:1`,
  });
  const server = await station.serve();
  const paths = files(ctSlice(1), DOSE_PAGE);
  await storescu(station.port, paths);
  const send = (node, selection, more) =>
    server.ended(server.request('jobs.send', { node, selection, ...more }));
  const study = { source: 'library', uids: ['2.25.1'] };
  for (const job of [
    await send('Trial', study),
    await send(`TRIAL@localhost:${trial.port}`, { paths, uids: [] }),
    await send('Trial', study, { deidentification: { profile: 'basic' } }),
  ])
    expect(job).toMatchObject({ done: 1, failed: 1 });
  const keys = ['-k', 'QueryRetrieveLevel=STUDY', '-k', 'StudyInstanceUID=2.25.1'];
  await runTool(
    'movescu',
    '-S',
    '-aet',
    'OTHER',
    '-aec',
    'VIEWBOX',
    '-aem',
    'TRIAL',
    ...keys,
    LOOPBACK,
    station.port,
  );
  expect(leaks(trial)).toEqual([false, false, false, false]);

  const reviewed = { deidentification: { profile: 'basic', reviewed: ['capture'] } };
  expect(await send('Trial', study, reviewed)).toMatchObject({ state: 'done', done: 2 });
});

test('a node with a profile learns of no patient by a query, a commitment or a move from elsewhere', async () => {
  await using pacs = await startStorescp();
  const address = (title) => `${title}@${LOOPBACK}:${pacs.port}`;
  const station = await newStation({
    Trial: { address: address('TRIAL'), deidentify: 'basic' },
    PACS: address('PACS'),
  });
  const server = await station.serve();
  await storescu(station.port, files(ctSlice(1)));
  const keys = ['-k', 'QueryRetrieveLevel=STUDY', '-k', 'PatientName'];
  const find = (title) =>
    runTool('findscu', '-v', '-S', '-aet', title, '-aec', 'VIEWBOX', ...keys, LOOPBACK, station.port);
  expect(JSON.stringify(await find('PACS'))).toContain('Alpha');
  expect(JSON.stringify(await find('TRIAL'))).not.toContain('Alpha');
  await expect(server.request('nodes.find', { node: 'Trial', level: 'study', keys: {} })).rejects.toThrow(
    'services',
  );
  for (const asked of [
    server.request('jobs.commit', { node: 'Trial', selection: { source: 'library', uids: ['2.25.1'] } }),
    server.request('jobs.retrieve', {
      node: 'PACS',
      targets: [{ studyUid: '2.25.1' }],
      destination: 'TRIAL',
    }),
  ])
    expect(await server.ended(asked)).toMatchObject({
      state: 'failed',
      message: expect.stringContaining('takes only de-identified'),
    });
});

test('commitment is asked for the copies, and is not taken for that of the originals', async () => {
  await using orthanc = await startOrthanc();
  const station = await newStation({
    Trial: { address: `ORTHANC@${LOOPBACK}:${orthanc.port}`, deidentify: 'basic' },
  });
  await orthanc.know('VIEWBOX', station.port);
  const server = await station.serve();
  await storescu(station.port, files(slices(1, 2)));
  const selection = { source: 'library', uids: ['2.25.1'] };
  const job = server.request('jobs.send', { node: 'Trial', selection, commit: true, awaitReport: true });
  expect(await server.ended(job)).toMatchObject({ state: 'done', done: 2, message: '' });
  expect((await server.study('2.25.1')).commitment.committed).toBe(0);
});

test('a DICOMweb node with a profile gets only copies', async () => {
  await using orthanc = await startOrthanc({}, { dicomWeb: true });
  const station = await newStation();
  await station.json('nodes', 'add', 'Web', orthanc.url, '--set', 'deidentify=basic');
  await station.json('send', 'Web', ...files(ctSlice(1)));
  const studies = await (await fetch(`${orthanc.url}/studies`)).text();
  expect([IDENTITY.test(studies), studies.includes('Anonymous^')]).toEqual([false, true]);
});
