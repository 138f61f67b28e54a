import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { parseFile, readFileHeader } from '#app/dicom/parse-file';
import { memorySource } from '#app/dicom/byte-source';
import { encodeFile } from '#app/dicom/write-file';
import { itemsOf, textOf } from '#main/network/web/dicom-json';
import { CT_IMAGE, ctSlice, range, reportOf } from '../support/objects';
import { LOOPBACK, startOrthanc } from '../support/peers';
import { start, temporaryFolder, viewbox } from '../support/viewbox';
import { basic, clientOf, multipart, passwordOf, startServed } from './support';

vi.setConfig({ testTimeout: 60_000, hookTimeout: 60_000 });

const [IMPLICIT, EXPLICIT, BIG, RLE] = ['', '.1', '.2', '.5'].map((end) => `1.2.840.10008.1.2${end}`);
const AS_STORED = 'multipart/related; type="application/dicom"; transfer-syntax=*';
const OCTETS = 'multipart/related; type="application/octet-stream"';
const folder = temporaryFolder();
const until = (read) => expect.poll(read, { timeout: 30_000, interval: 50 });
const at = (study, series = 1, n = 1) =>
  `/studies/2.25.${study}/series/2.25.${study}.${series}/instances/2.25.${study}.${series}.${n}`;
const dataSetOf = (file) => Buffer.from(file.subarray(readFileHeader(memorySource(file)).offset));
const column = (answer, keyword) =>
  answer.status === 204 ? [] : answer.json().map((one) => textOf(one, keyword));
const person = (study) => ({ study, PatientID: `P${study}`, PatientName: `Person^${study}` });

function saved(bytes, name = 'in.dcm') {
  writeFileSync(join(folder, name), bytes);
  return join(folder, name);
}

function converted(attributes, tool, ...options) {
  execFileSync(tool, [...options, saved(encodeFile(attributes)), join(folder, 'out.dcm')]);
  return readFileSync(join(folder, 'out.dcm'));
}

let station, ask, orthanc;
const store = (files, path = '/studies') =>
  ask(path, multipart(files.map((one) => (one instanceof Uint8Array ? one : encodeFile(one)))));
const trail = async (action) =>
  (await station.request('audit.search', { action })).map(
    ({ user, studyUid, detail }) => `${user} ${studyUid} ${detail}`,
  );

beforeAll(async () => {
  [station, orthanc] = await Promise.all([startServed(), startOrthanc({}, { dicomWeb: true })]);
  ({ ask } = station);
  const first = {
    SpecificCharacterSet: 'ISO_IR 100',
    PatientName: 'Müller^Zoë',
    WindowCenter: 8,
    WindowWidth: 16,
  };
  const stored = await store([
    ...range(3).map((n) => ctSlice(n, first)),
    reportOf(1, first),
    ctSlice(1, { ...person(2), StudyDate: '20230101', Modality: 'MR' }),
  ]);
  expect(stored.status).toBe(200);
});
afterAll(() => Promise.all([station.stop(), orthanc[Symbol.asyncDispose]()]));

test('QIDO-RS matches as C-FIND does, pages, and refuses what it cannot match', async () => {
  const studies = async (query) => column(await ask(`/studies?${query}`), 'StudyInstanceUID');
  expect(await studies('PatientName=m%C3%BCller*')).toEqual(['2.25.1']);
  expect(await studies('00080020=20220101-20231231')).toEqual(['2.25.2']);
  expect(await studies('StudyInstanceUID=2.25.2,2.25.1&ModalitiesInStudy=SR,US')).toEqual(['2.25.1']);
  expect(await studies('PatientID=nobody')).toEqual([]);
  const page = await ask('/studies?limit=1&fuzzymatching=true');
  expect(page.headers.warning).toMatch(/Only literal matching.*There are 1 additional results/);
  expect(page.json()).toMatchObject([
    {
      '00100010': { vr: 'PN', Value: [{ Alphabetic: 'Müller^Zoë' }] },
      '00080061': { vr: 'CS', Value: ['CT', 'SR'] },
      '00201208': { vr: 'IS', Value: [4] },
      '00081190': { vr: 'UR', Value: [`${station.root}/studies/2.25.1`] },
    },
  ]);
  expect(await studies('limit=1&offset=1')).toEqual(['2.25.2']);
  expect(column(await ask('/series?Modality=MR'), 'PatientID')).toEqual(['P2']);
  expect(column(await ask('/studies/2.25.1/series/2.25.1.1/instances'), 'RetrieveURL')).toEqual(
    range(3).map((n) => station.root + at(1, 1, n)),
  );
  expect(column(await ask('/instances?0040A043.CodeValue=18748-4'), 'SOPInstanceUID')).toEqual([
    '2.25.1.901.1',
  ]);
  const xml = await ask('/studies', { accept: 'multipart/related; type="application/dicom+xml"' });
  expect(String(xml.parts[0].bytes)).toContain('<FamilyName>Müller</FamilyName>');
  for (const query of ['StudyDate=soon', 'PatientWeight=70', 'PatientId=P2', '00091001=x', 'limit=-1'])
    expect((await ask(`/studies?${query}`)).status, query).toBe(400);
  expect((await ask('/studies', { accept: 'text/html' })).status).toBe(406);
});

test('objects come as they were stored or in the syntax asked for, and never with their own preamble', async () => {
  const [a, b] = [ctSlice(1, person(3)), ctSlice(2, person(3))];
  const [plain, rle] = [Buffer.from(encodeFile(a, IMPLICIT)), converted(b, 'dcmcrle')];
  plain.write('<html><script>');
  await station.request('library.import', { paths: [saved(plain, 'plain.dcm')] });
  await store([rle, converted(ctSlice(3, person(3)), 'dcmconv', '+td')], '/studies/2.25.3');
  const syntaxes = ({ parts }) => parts.map(({ type }) => type.split('=')[1]);
  const stored = await ask('/studies/2.25.3', { accept: AS_STORED });
  expect(syntaxes(stored)).toEqual([EXPLICIT, RLE, `${EXPLICIT}.99`]);
  expect(dataSetOf(stored.parts[1].bytes)).toEqual(dataSetOf(rle));
  const usual = await ask('/studies/2.25.3/series/2.25.3.1');
  expect(syntaxes(usual)).toEqual([EXPLICIT, EXPLICIT, EXPLICIT]);
  expect(parseFile(usual.parts[1].bytes).dataSet.bytes('PixelData')).toEqual(Buffer.from(b.PixelData));

  const uri = '/wado?requestType=WADO&studyUID=2.25.3&seriesUID=2.25.3.1&objectUID=2.25.3.1.1';
  const single = await ask(`${uri}&contentType=application/dicom&transferSyntax=${IMPLICIT}`);
  expect(dataSetOf(single.bytes)).toEqual(dataSetOf(plain));
  expect(single.bytes.subarray(0, 128)).toEqual(Buffer.alloc(128));
  expect(single.headers).toMatchObject({
    'content-disposition': 'attachment',
    'x-content-type-options': 'nosniff',
    'content-security-policy': expect.stringContaining('sandbox'),
    'cache-control': 'no-store',
  });
  expect((await ask(`${uri}&anonymize=yes`)).status).toBe(400);
  expect((await ask(`${uri}&contentType=text/html`)).status).toBe(406);
  expect((await ask(at(3), { accept: AS_STORED.replace('*', '1.2.840.10008.1.2.4.50') })).status).toBe(406);
  expect((await ask('/studies/2.25.1/series/2.25.3.1')).status).toBe(404);
  expect((await ask('/studies/2.25.*')).status).toBe(400);
  expect(await trail('exported')).toEqual(
    expect.arrayContaining([
      'ann 2.25.3 Asked for 3 objects by WADO-RS',
      'ann 2.25.3 Asked for single objects by WADO-URI',
    ]),
  );
});

test('metadata is what DCMTK reads, and bulk data and frames are the stored values', async () => {
  const document = Buffer.from('<script>'.repeat(200));
  const PixelData = Uint8Array.from({ length: 3 * 16 * 16 * 2 }, (_, i) => (i * 7) % 251);
  const attributes = (n) =>
    ctSlice(n, {
      ...person(4),
      NumberOfFrames: 3,
      PixelData,
      FrameIncrementPointer: 0x00181063,
      ImageType: { value: 'A\\\\B', copied: true },
      ImageComments: 'a\\b "<c>"',
      ContentSequence: [{}, { EncapsulatedDocument: document, FloatingPointValue: [0.25, -3] }],
      0x00090010: { vr: 'LO', value: 'MAKER' },
      0x00091001: { vr: 'OB', value: Uint8Array.of(1, 2) },
    });
  await store([
    encodeFile(attributes(1)),
    converted(attributes(2), 'dcmconv', '+tb'),
    converted(attributes(3), 'dcmcjpls'),
  ]);
  const all = (await ask('/studies/2.25.4/metadata')).json();
  expect(all.map((one) => textOf(one, 'AvailableTransferSyntaxUID'))).toEqual([
    EXPLICIT,
    BIG,
    '1.2.840.10008.1.2.4.80',
  ]);
  const comparable = (json) =>
    JSON.parse(JSON.stringify(json), (key, value) => {
      if (key === '00083002' || key === '00080005') return undefined;
      return ['7FE00010', '00420011'].includes(key) ? value.vr : value;
    });
  expect(comparable(all[0])).toEqual(
    comparable(JSON.parse(execFileSync('dcm2json', [saved(encodeFile(attributes(1)))]))),
  );

  const frame = (n) => Buffer.from(PixelData.subarray((n - 1) * 512, n * 512));
  for (const [i, metadata] of all.entries()) {
    const nested = itemsOf(metadata, 'ContentSequence')[1]['00420011'].BulkDataURI;
    expect((await ask(nested, { accept: 'application/octet-stream' })).bytes).toEqual(document);
    expect((await ask(metadata['7FE00010'].BulkDataURI)).parts[0].bytes).toEqual(Buffer.from(PixelData));
    const { parts } = await ask(`${at(4, 1, i + 1)}/frames/3,1`, { accept: OCTETS });
    expect(parts.map(({ bytes }) => bytes)).toEqual([frame(3), frame(1)]);
  }
  const [compressed] = (await ask(`${at(4, 1, 3)}/frames/2`, { accept: `${OCTETS}; transfer-syntax=*` }))
    .parts;
  expect(compressed.type).toBe('image/jls; transfer-syntax=1.2.840.10008.1.2.4.80');
  expect(compressed.bytes.subarray(0, 2)).toEqual(Buffer.of(0xff, 0xd8));
  expect((await ask('/studies/2.25.4/bulkdata')).parts).toHaveLength(6);
  expect((await ask(`${at(4)}/frames/4`)).status).toBe(404);
  expect((await ask(`${at(4)}/frames/0`)).status).toBe(400);
  expect((await trail('viewed')).filter((line) => line.includes('2.25.4'))).toEqual([
    'ann 2.25.4 Opened by DICOMweb',
  ]);
});

test('a rendered picture is that of viewbox render, and follows window, viewport and region', async () => {
  const png = async (path) => decode((await ask(path, { accept: 'image/png' })).bytes);
  const { bytes } = await ask(at(1), { accept: 'application/dicom' });
  await viewbox(temporaryFolder(), 'render', saved(bytes), '-o', join(folder, 'out.png'));
  expect((await ask(`${at(1)}/rendered`, { accept: 'image/png' })).bytes).toEqual(
    readFileSync(join(folder, 'out.png')),
  );
  // Column x holds the value x + 1.
  const flipped = await png(`${at(1)}/frames/1/rendered?window=8.5,1,linear-exact&viewport=4,4,6,0,-4,1`);
  expect([flipped.width, flipped.height, ...flipped.data]).toEqual([4, 1, 255, 255, 0, 0]);
  const uri = '/wado?requestType=WADO&studyUID=2.25.1&seriesUID=2.25.1.1&objectUID=2.25.1.1.1';
  expect(await png(`${uri}&region=0,0,0.5,1&rows=32`)).toMatchObject({ width: 16, height: 32 });
  const state = converted(ctSlice(1, { ...person(15), WindowCenter: 4, WindowWidth: 1 }), 'dcmpsmk');
  const stateUid = textOf(
    itemsOf((await store([state, ctSlice(1, person(15))])).json(), 'ReferencedSOPSequence')[0],
    'ReferencedSOPInstanceUID',
  );
  expect([
    ...(await png(`${uri.replaceAll('2.25.1', '2.25.15')}&presentationUID=${stateUid}`)).data.subarray(0, 5),
  ]).toEqual([0, 0, 0, 255, 255]);
  expect(await png('/studies/2.25.1/thumbnail')).toMatchObject({ width: 128, height: 128 });
  expect((await ask('/studies/2.25.1/series/2.25.1.1/rendered')).parts.map(({ type }) => type)).toEqual(
    Array(3).fill('image/jpeg'),
  );

  const colour = {
    SamplesPerPixel: 3,
    PhotometricInterpretation: 'RGB',
    PlanarConfiguration: 0,
    BitsAllocated: 8,
    BitsStored: 8,
    HighBit: 7,
  };
  const orange = [240, 120, 20];
  await store([
    ctSlice(1, {
      ...person(5),
      ...colour,
      PixelData: Uint8Array.from({ length: 768 }, (_, i) => orange[i % 3]),
    }),
  ]);
  const planes = Uint8Array.from({ length: 768 }, (_, i) => orange[i >> 8]);
  await store([
    converted(ctSlice(2, { ...person(5), ...colour, PlanarConfiguration: 1, PixelData: planes }), 'dcmcrle'),
  ]);
  expect((await ask(`${at(5, 1, 2)}/frames/1`)).parts[0].bytes).toEqual(Buffer.from(planes));
  const firstPixel = async (path) => {
    execFileSync('img2dcm', [saved((await ask(path)).bytes, 'in.jpg'), join(folder, 'jpeg.dcm')]);
    execFileSync('dcmdjpeg', [join(folder, 'jpeg.dcm'), join(folder, 'out.dcm')]);
    return [
      ...parseFile(readFileSync(join(folder, 'out.dcm')))
        .dataSet.bytes('PixelData')
        .subarray(0, 3),
    ];
  };
  expect(await firstPixel(`${at(5)}/rendered`)).toEqual(orange.map((value) => expect.closeTo(value, -1)));
  expect(await firstPixel(uri)).toEqual([17, 34, 51].map((value) => expect.closeTo(value, -1)));
  expect((await ask(`${at(1, 901)}/rendered`)).status).toBe(406);
  expect((await ask(`${at(1)}/rendered?window=1,0`)).status).toBe(400);
});

test('STOW-RS says what became of each object, and what is held is not served', async () => {
  const fates = (answer) =>
    ['ReferencedSOPSequence', 'FailedSOPSequence', 'OtherFailuresSequence'].flatMap((list) =>
      itemsOf(answer.json(), list).map((item) => [
        textOf(item, 'ReferencedSOPInstanceUID'),
        Number(textOf(item, 'FailureReason') || textOf(item, 'WarningReason')).toString(16),
        textOf(item, 'RetrieveURL').slice(station.root.length),
      ]),
    );
  const slice = (n, more = {}) => ctSlice(n, { ...person(6), ...more });
  const mixed = await store(
    [
      slice(1),
      slice(1),
      slice(2, { PatientName: 'Other^Olga', PatientID: 'X' }),
      slice(3, { SOPClassUID: '1.2.3.4' }),
      ctSlice(1, person(7)),
      encodeFile(slice(4)).subarray(0, -100),
      Buffer.from('not DICOM'),
    ],
    '/studies/2.25.6',
  );
  expect(mixed.status).toBe(202);
  expect(fates(mixed)).toEqual([
    ['2.25.6.1.1', '0', at(6)],
    ['2.25.6.1.1', '0', at(6)],
    ['2.25.6.1.2', 'b100', ''],
    ['2.25.6.1.3', '122', ''],
    ['2.25.7.1.1', 'c409', ''],
    ['2.25.6.1.4', 'c000', ''],
    ['', 'c000', ''],
  ]);
  expect((await ask(at(6, 1, 2))).status).toBe(404);
  expect((await ask('/studies/2.25.7')).status).toBe(404);
  const short = await ask('/studies/2.25.6');
  expect([short.status, short.parts.length, short.headers.warning]).toEqual([
    206,
    1,
    expect.stringContaining('incomplete'),
  ]);
  expect(await trail('added')).toContain('ann 2.25.6 Received by STOW-RS');

  expect((await store([slice(3, { SOPClassUID: '1.2.3.4' })])).status).toBe(409);
  expect((await ask('/studies', { 'content-type': 'text/plain', body: 'x' })).status).toBe(415);
  const cut = await ask(
    '/studies',
    multipart(
      range(2).map((n) => encodeFile(ctSlice(n, { ...person(8), size: 512 }))),
      '',
    ),
  );
  expect([cut.status, ...fates(cut).map(([, code]) => code)]).toEqual([202, '0', 'c000', 'c000']);
  expect(column(await ask('/studies/2.25.8/instances'), 'InstanceNumber')).toEqual(['1']);
  expect(readdirSync(join(station.library, 'incoming'))).toEqual([]);

  await station.set({ 'deidentify.onReceipt': [{ aeTitle: '*', profile: 'basic' }] });
  const [[, code, path]] = fates(await store([ctSlice(1, person(9))], '/studies/2.25.9'));
  await station.set({ 'deidentify.onReceipt': [] });
  expect(code).toBe('b000');
  expect(textOf((await ask(`${path}/metadata`)).json()[0], 'PatientIdentityRemoved')).toBe('YES');
});

test('a retrieval that lacks a file gives the rest, and then breaks off', async () => {
  await store(range(3).map((n) => ctSlice(n, person(10))));
  const [{ path }] = await station.request('objects.locate', {
    objects: [{ source: 'library', uid: '2.25.10.1.1' }],
  });
  rmSync(path);
  const answer = await ask('/studies/2.25.10');
  expect([answer.complete, answer.parts.length]).toEqual([false, 2]);
  for (const end of ['', '/metadata', '/frames/1', '/rendered'])
    expect((await ask(at(10) + end)).status, end).toBe(500);
  await orthanc.http(
    '/dicom-web/servers/viewbox',
    { Url: `${station.root}/`, HttpHeaders: { Authorization: basic('ann') } },
    'PUT',
  );
  await expect(
    orthanc.http('/dicom-web/servers/viewbox/retrieve', { Resources: [{ Study: '2.25.10' }] }),
  ).rejects.toThrow();
});

test('Orthanc’s client and Viewbox’s own search, retrieve and store', async () => {
  const made = start(
    ['--library', station.library, 'tokens', 'add', 'Orthanc', '--for', 'ann', '--user', 'admin'],
    {
      env: { VIEWBOX_PASSWORD: passwordOf('admin') },
    },
  );
  const token = (await made.done).stdout.trim();
  const server = '/dicom-web/servers/viewbox';
  await orthanc.http(
    server,
    { Url: `${station.root}/`, HttpHeaders: { Authorization: `Bearer ${token}` } },
    'PUT',
  );
  expect(
    await orthanc.json(`${server}/qido`, { Uri: '/studies', Arguments: { PatientID: 'A-1' } }),
  ).toMatchObject([{ '0020000D': { Value: '2.25.1' } }]);
  expect(await orthanc.json(`${server}/retrieve`, { Resources: [{ Study: '2.25.1' }] })).toMatchObject({
    ReceivedInstancesCount: '4',
  });
  expect(await trail('exported')).toContain(
    'ann 2.25.1 Asked for 4 objects by WADO-RS, with the token "Orthanc"',
  );
  const sent = range(3).map((n) => encodeFile(ctSlice(n, { ...person(11), size: 256 })));
  const [{ ParentStudy }] = await Promise.all(sent.map((file) => orthanc.json('/instances', file)));
  await orthanc.http(`${server}/stow`, { Resources: [ParentStudy] });
  expect((await ask('/studies/2.25.11')).parts.map(({ bytes }) => dataSetOf(bytes).toString('hex'))).toEqual(
    sent.map((file) => dataSetOf(file).toString('hex')),
  );

  const library = temporaryFolder();
  const adding = start([
    '--library',
    library,
    'nodes',
    'add',
    'Web',
    station.root,
    '--set',
    'credentials=bearer',
    '--secret-stdin',
  ]);
  adding.child.stdin.end(token);
  await adding.done;
  expect(await viewbox(library, 'retrieve', 'Web', '2.25.11')).toMatchObject({ status: 0 });
  expect(await viewbox(library, 'send', 'Web', saved(encodeFile(ctSlice(1, person(12)))))).toMatchObject({
    status: 0,
  });
  expect(column(await ask('/studies/2.25.12/instances'), 'SOPClassUID')).toEqual([CT_IMAGE]);
});

test('a purged study is nearline, and is recalled for whoever asks within it', async () => {
  await orthanc.know('VIEWBOX', station.port);
  const node = {
    id: 'PACS',
    alias: 'PACS',
    aeTitle: 'ORTHANC',
    host: LOOPBACK,
    port: orthanc.port,
    sendAttempts: 1,
    retryDelay: 0.05,
  };
  await station.set({ 'nodes.known': [node] });
  const rules = {
    archiveNode: 'PACS',
    archiveSources: ['network'],
    quietSeconds: 0.1,
    autopilot: true,
    highPercent: 0,
    lowPercent: 0,
  };
  await station.set(Object.fromEntries(Object.entries(rules).map(([key, value]) => [`rules.${key}`, value])));
  await store(range(2).map((n) => ctSlice(n, person(13))));
  const uids = ['2.25.13'];
  const purge = () =>
    until(async () => {
      await station.request('studies.mark', { uids, read: true });
      await station.request('rules.purge');
      return (await station.request('studies.local', { uids }))[0].purged;
    }).toBe(2);
  await purge();
  expect(column(await ask('/studies?PatientID=P13'), 'InstanceAvailability')).toEqual(['NEARLINE']);
  expect(column(await ask('/series?StudyInstanceUID=2.25.13'), 'NumberOfSeriesRelatedInstances')).toEqual([
    '2',
  ]);
  await purge();
  expect((await ask('/studies/2.25.13')).parts).toHaveLength(2);
  await purge();
  const [{ ID }] = await orthanc.json('/tools/lookup', Buffer.from('2.25.13.1.2'));
  await orthanc.http(`/instances/${ID}`, undefined, 'DELETE');
  expect((await ask('/studies/2.25.13')).status).toBe(503);
});

test('only a listed page may call, and a browser is never asked for a password', async () => {
  const [ohif, foreign] = ['https://ohif.example', 'https://elsewhere.example'];
  expect((await ask('/studies', { authorization: '' })).headers['www-authenticate']).toMatch(/^Basic/);
  const typed = await ask('/studies', { authorization: '', 'sec-fetch-site': 'none' });
  expect([typed.status, typed.headers['www-authenticate']]).toEqual([401, 'Bearer realm="Viewbox"']);
  expect((await ask('/studies', { origin: ohif })).status).toBe(403);
  await expect(station.set({ 'browser.dicomwebOrigins': ['*'] })).rejects.toThrow('An origin is');
  await station.set({ 'browser.dicomwebOrigins': ['https://OHIF.example:443/'] });
  for (const answer of [
    await ask('/studies', { origin: ohif, method: 'OPTIONS', authorization: '' }),
    await ask('/studies', { origin: ohif }),
  ]) {
    expect(answer.status).toBeLessThan(300);
    expect(answer.headers['access-control-allow-origin']).toBe(ohif);
    expect(answer.headers['access-control-allow-credentials']).toBeUndefined();
  }
  for (const headers of [
    { origin: foreign },
    { origin: 'null' },
    { 'sec-fetch-site': 'cross-site' },
    { 'sec-fetch-site': 'same-site' },
  ]) {
    expect((await ask(`${at(1)}/rendered`, headers)).status).toBe(403);
    expect(
      (await ask('/studies', { ...headers, ...multipart([encodeFile(ctSlice(1, person(14)))]) })).status,
    ).toBe(403);
  }
  expect((await ask('/studies/2.25.14')).status).toBe(404);
  expect((await ask(new URL('/', station.root).href)).status).toBe(404);
});

test('a referrer may search and view, but neither store nor take whole objects', async () => {
  await station.addUser('ray', 'referrer');
  const ask = clientOf(station.root, basic('ray'));
  const uids = 'studyUID=2.25.1&seriesUID=2.25.1.1&objectUID=2.25.1.1.1';
  const statuses = [
    await ask('/studies'),
    await ask('/studies/2.25.1/metadata'),
    await ask('/studies/2.25.1'),
    await ask(`/wado?requestType=WADO&${uids}&contentType=application/dicom`),
    await ask('/studies', multipart([])),
  ].map(({ status }) => status);
  expect(statuses).toEqual([200, 200, 403, 403, 403]);
});

test('a password is checked once, within the limits, and it and tokens end when they should', async () => {
  await station.addUser('bob', 'reader');
  const status = async (authorization) => (await clientOf(station.root, authorization)('/studies')).status;
  expect(await Promise.all(range(12).map(() => status(basic('bob'))))).toEqual(Array(12).fill(200));
  expect(await status(basic('bob'))).toBe(200);
  expect((await trail('access')).filter((line) => line.startsWith('bob'))).toEqual([
    'bob  Signed in to DICOMweb',
  ]);

  await station.request('users.change', {
    account: { name: 'bob', role: 'reader' },
    password: 'another one',
  });
  expect([await status(basic('bob')), await status(basic('bob', 'another one'))]).toEqual([401, 200]);
  expect(await Promise.all(range(5).map((n) => status(basic('bob', `guess ${n}`))))).toEqual(
    Array(5).fill(401),
  );
  expect(await status(basic('bob', 'another one'))).toBe(429);

  const make = async (name) => `Bearer ${(await station.request('tokens.add', { name, user: 'bob' })).token}`;
  const [first, second] = [await make('first'), await make('second')];
  for (const name of readdirSync(station.library).filter((one) => /^(users|audit)\.db/.test(one)))
    expect(readFileSync(join(station.library, name)).includes(first.slice(7))).toBe(false);
  await station.request('tokens.revoke', { name: 'first' });
  expect([await status(first), await status(second)]).toEqual([401, 200]);
  await station.request('users.remove', { name: 'bob' });
  await station.addUser('bob', 'reader');
  expect(await status(second)).toBe(401);

  await station.set({ 'browser.enabled': true, 'browser.dicomweb': false });
  expect(await status(basic('ann'))).toBe(404);
});
