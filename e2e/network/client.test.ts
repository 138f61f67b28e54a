// The command line as a client of Orthanc and of DCMTK's archive.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ctSlice, range, writeObjects } from '../support/objects';
import { freePort, LOOPBACK, runTool, startDcmqrscp, startOrthanc, startStorescp } from '../support/peers';
import { newStation } from '../support/station';
import { start, temporaryFolder } from '../support/viewbox';

const greek = {
  study: 2,
  SpecificCharacterSet: 'ISO_IR 192',
  PatientName: 'Διονυσίου^Άννα',
  PatientID: 'G-2',
  StudyDate: '20230505',
};
const folder = temporaryFolder();
const files = writeObjects(folder, [
  ...range(3).map((n) => ctSlice(n)),
  ...range(2).map((n) => ctSlice(n, { series: 2, Modality: 'MR', SOPClassUID: '1.2.840.10008.5.1.4.1.1.4' })),
  ctSlice(1, greek),
]);
const dump = async (path) =>
  (await runTool('dcmdump', '+L', path)).output.replace(/^[^]*# Dicom-Data-Set/, '');
const uids = (rows, keyword) => rows.map((row) => row[keyword]).sort();

describe('Orthanc', () => {
  let orthanc, port, address;
  const credentials = { user: 'reader', password: 'open sesame' };
  beforeAll(async () => {
    port = await freePort();
    orthanc = await startOrthanc(
      { DefaultEncoding: 'Utf8' },
      { dicomWeb: true, modalities: { VIEWBOX: port }, credentials },
    );
    address = `ORTHANC@${LOOPBACK}:${orthanc.port}`;
    // One image is stored compressed, and must come back so.
    await runTool('dcmcjpls', files[2], files[2]);
    for (const file of files) await orthanc.http('/instances', readFileSync(file));
  });
  afterAll(() => orthanc[Symbol.asyncDispose]());

  test('nodes are added, listed, tried and removed', async () => {
    const { run, json } = await newStation({}, port);
    expect(await run('nodes', 'add', 'Main', address, '--set', 'commitAfterSend=true')).toMatchObject({
      status: 0,
    });
    expect(await json('nodes', 'list')).toMatchObject([
      { alias: 'Main', aeTitle: 'ORTHANC', host: LOOPBACK, port: orthanc.port },
    ]);
    expect(await run('nodes', 'add', 'main', address)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('already'),
    });
    expect((await run('nodes', 'add', 'Other', 'ORTHANC:104')).status).toBe(2);
    expect((await run('echo', 'main')).stdout).toMatch(/answered in \d+ ms/);
    const checks = await json('nodes', 'test', 'Main');
    expect(checks.map(({ name, outcome }) => `${name} ${outcome}`)).toEqual(
      ['connection', 'query', 'retrieve', 'send', 'commitment'].map((name) => `${name} passed`),
    );
    expect(await json('list')).toEqual([]);
    await json('nodes', 'remove', 'Main');
    expect(await run('echo', 'Main')).toMatchObject({
      status: 1,
      stderr: 'There is no node named "Main".\n',
    });
  });

  test('a trial explains what is wrong', async () => {
    const { run } = await newStation({
      Closed: `ORTHANC@${LOOPBACK}:${await freePort()}`,
      Stranger: { address, callingTitle: 'NOBODY' },
      Elsewhere: address,
    });
    expect((await run('nodes', 'test', 'Closed')).stdout).toMatch(
      /^connection +failed +Nothing is listening.*port.*\n$/,
    );
    expect((await run('nodes', 'test', 'Stranger')).stdout).toMatch(
      /query +failed.*add this station as "NOBODY"/,
    );
    const elsewhere = await run('nodes', 'test', 'Elsewhere');
    expect(elsewhere.stdout).toMatch(/retrieve +failed +It does not know this station as a move destination/);
    expect(elsewhere.status).toBe(1);
  });

  test.each(['study', 'patient'])('the %s root model is searched at each level', async (model) => {
    const { run, json } = await newStation({ P: { address, model } });
    expect(await json('find', 'P', '-k', 'PatientName=Διο*')).toMatchObject([
      {
        PatientName: greek.PatientName,
        StudyInstanceUID: '2.25.2',
        NumberOfStudyRelatedInstances: '1',
        RetrieveAETitle: 'ORTHANC',
      },
    ]);
    expect(await json('find', 'P', '--level', 'series', '-k', 'Modality=MR')).toMatchObject([
      {
        PatientID: 'A-1',
        StudyInstanceUID: '2.25.1',
        SeriesInstanceUID: '2.25.1.2',
        NumberOfSeriesRelatedInstances: '2',
      },
    ]);
    const instances = await json(
      'find',
      'P',
      '--level',
      'instance',
      '-k',
      'StudyDate=20240101-',
      '-k',
      'InstanceNumber=2',
    );
    expect(uids(instances, 'SOPInstanceUID')).toEqual(['2.25.1.1.2', '2.25.1.2.2']);
    expect(await run('find', 'P', '--limit', '1')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('more than 1'),
    });
  });

  test.each([
    ['C-MOVE', () => ({ address })],
    ['C-MOVE in the patient root model', () => ({ address, model: 'patient' })],
    ['C-GET', () => ({ address, retrieveBy: 'get' })],
    ['WADO-RS', () => ({ protocol: 'dicomweb', url: orthanc.url })],
    ['WADO-URI', () => ({ address, retrieveBy: 'wado-uri', wadoUrl: orthanc.wadoUrl })],
  ])('a study comes whole and unchanged by %s', async (way, node) => {
    const { library, json } = await newStation({ P: node() }, port);
    if (way.startsWith('WADO')) {
      const edit = start([
        '--library',
        library,
        'nodes',
        'edit',
        'P',
        '--set',
        'credentials=basic',
        '--set',
        'user=reader',
        '--secret-stdin',
      ]);
      edit.child.stdin.end(`${credentials.password}\n`);
      expect(await edit.done).toMatchObject({ status: 0 });
      expect(readFileSync(join(library, 'settings.json'), 'utf8')).not.toContain(credentials.password);
    }
    expect(await json('retrieve', 'P', '2.25.1')).toMatchObject({
      state: 'done',
      done: 5,
      total: 5,
      message: '',
      title: expect.stringContaining('Alpha'),
    });
    const stored = await json('list', '--level', 'instance');
    expect(await Promise.all(stored.map(({ path }) => dump(path)))).toEqual(
      await Promise.all(files.slice(0, 5).map(dump)),
    );
  });

  test('slips in a command are named, and never pass for an empty archive', async () => {
    await using plain = await startStorescp();
    const { run } = await newStation({
      P: address,
      T: { address: `T@${LOOPBACK}:${plain.port}`, tls: true },
    });
    for (const [args, status, words] of [
      ['find P -k StudyDate=01/02/2024', 2, 'such as 20240131'],
      ['find P -k Modality=MR', 0, 'Try --level series'],
      ['nodes edit P --set characterSet=latin', 2, 'Give a DICOM character set'],
      ['retrieve P 2.25.1 --instance 2.25.1.1.1', 2, 'needs --series'],
      ['retrieve P 2.25.1 --to NOBODY', 1, 'check that it knows "NOBODY"'],
      ['echo T', 1, 'TLS'],
    ])
      expect(await run(...args.split(' '))).toMatchObject({ status, stderr: expect.stringContaining(words) });
    expect((await run('find', 'P', '-k', 'AccessionNumber')).stdout).toMatch(/AccessionNumber\n[^]*ACC1/);
  });

  test('a study goes to another destination, and one that it lacks is a failure', async () => {
    await using other = await startStorescp();
    await orthanc.know('OTHER', other.port);
    const { run, json } = await newStation({}, port);
    expect(await json('retrieve', address, '2.25.1', '--series', '2.25.1.2', '--to', 'OTHER')).toMatchObject({
      done: 2,
    });
    expect(readdirSync(other.folder)).toHaveLength(2);
    expect((await run('retrieve', address, '2.25.99')).status).toBe(1);
    expect((await run('retrieve', address, '*')).status).toBe(2);
    expect(await json('list')).toEqual([]);
  });

  test('what is sent is committed, and a damaged file is named', async () => {
    const { run, json } = await newStation({}, port);
    const outgoing = temporaryFolder();
    const [, cut] = writeObjects(
      outgoing,
      range(3).map((n) => ctSlice(n, { study: 3 })),
    );
    writeFileSync(cut, readFileSync(cut).subarray(0, -100));
    const sent = await run('send', address, outgoing, '--commit', '--json');
    expect(sent.status).toBe(1);
    expect(JSON.parse(sent.stdout)).toMatchObject({ done: 2, failed: 1, problems: [{ label: cut }] });
    await json('import', ...writeObjects(temporaryFolder(), [ctSlice(1, { study: 4 })]));
    expect(await json('send', address, '2.25.4', '--commit')).toMatchObject({
      state: 'done',
      done: 1,
      message: '',
    });
    expect(await json('find', address, '-k', 'StudyInstanceUID=2.25.3')).toMatchObject([
      { NumberOfStudyRelatedInstances: '2' },
    ]);
    expect((await json('jobs')).map(({ state }) => state)).toEqual(['done', 'failed']);
  });

  test('objects that the committing node lacks fail with its reason', async () => {
    await using sink = await startStorescp();
    const { run } = await newStation(
      { Sink: { address: `SINK@${LOOPBACK}:${sink.port}`, commitNode: 'P' }, P: address },
      port,
    );
    const { status, stderr } = await run(
      'send',
      'Sink',
      files[0],
      ...writeObjects(temporaryFolder(), [ctSlice(9)]),
      '--commit',
    );
    expect(stderr).toContain('1 of 2 objects failed. Not committed. It does not have the object (0112).');
    expect(status).toBe(1);
  });
});

test('DCMTK’s archive is sent to, searched and retrieved from', async () => {
  const [mover, getter] = [await newStation(), await newStation()];
  await using archive = await startDcmqrscp({ VIEWBOX: mover.port });
  const { address } = archive;
  expect(await mover.json('send', address, folder)).toMatchObject({ done: 6 });
  expect(uids(await mover.json('find', address), 'PatientName')).toEqual(['Test^Alpha', greek.PatientName]);
  expect(await mover.json('find', address, '--level', 'patient', '-k', 'PatientID=A*')).toMatchObject([
    { PatientSex: 'F' },
  ]);
  expect(await mover.json('retrieve', address, '2.25.1')).toMatchObject({ done: 5 });
  expect(await getter.json('retrieve', address, '2.25.1', '--get')).toMatchObject({ done: 5 });
  expect((await mover.run('retrieve', address, '2.25.99')).stderr).toContain('It has no such study.');
  expect((await mover.run('retrieve', address, '2.25.1', '--to', 'NOWHERE')).stderr).toContain(
    'it does not know the move destination (status A801',
  );
  expect((await mover.run('nodes', 'test', address.replace('ARCHIVE', 'WRONG'))).stdout).toContain(
    'It does not go by "WRONG"',
  );
});
