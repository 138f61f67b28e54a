// The built program as query, retrieve and commitment SCP, judged by DCMTK and Orthanc.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { flatten } from '#main/dimse/identifier';
import { CT_IMAGE, ctSlice, range, writeObjects } from '../support/objects';
import { freePort, LOOPBACK, runTool, startOrthanc, startStorescp } from '../support/peers';
import { serve, temporaryFolder, viewbox, viewboxJson } from '../support/viewbox';

const JPEG_LS = '1.2.840.10008.1.2.4.80';
const marked = { 0x00090010: 'ACME', 0x00091001: { vr: 'LO', value: 'kept' } };
const request = {
  RequestAttributesSequence: [{ RequestedProcedureID: 'RP7', ScheduledProcedureStepID: 'S7' }],
};
const objects = [
  ...range(3).map((n) => ctSlice(n, { ...marked, ...request })),
  ctSlice(1, {
    series: 2,
    ConceptNameCodeSequence: [{ CodeValue: '113000', CodingSchemeDesignator: 'DCM' }],
  }),
  ctSlice(1, { study: 2, PatientID: 'B-2', SpecificCharacterSet: 'ISO_IR 192', PatientName: 'Müller^Jörg' }),
  ctSlice(1, { study: 3, PatientID: 'C-3', SOPClassUID: '1.2.840.10008.5.1.4.1.1.4', Modality: 'MR' }),
];
const node = (aeTitle, port, more = {}) => ({
  id: aeTitle,
  alias: aeTitle,
  aeTitle,
  host: LOOPBACK,
  port,
  ...more,
});
const filesIn = (folder) =>
  readdirSync(folder)
    .sort()
    .map((name) => parseFile(readFileSync(join(folder, name))));
const keyOptions = (keys) => keys.flatMap((key) => ['-k', key]);

let library, server, orthanc, orthancPort, paths;
const know = async (...more) => {
  const nodes = [
    node('CLIENT', 1),
    node('ORTHANC', orthancPort, { retryDelay: 1, sendAttempts: 100 }),
    ...more,
  ];
  expect((await viewbox(library, 'config', 'set', 'nodes.known', JSON.stringify(nodes))).status).toBe(0);
};
const client = (tool, ...options) =>
  runTool(tool, '-aet', 'CLIENT', '-aec', 'VIEWBOX', ...options, LOOPBACK, server.port);

beforeAll(async () => {
  library = temporaryFolder();
  paths = writeObjects(temporaryFolder(), objects);
  expect((await runTool('dcmcjpls', paths.at(-1), paths.at(-1))).status).toBe(0);
  expect((await viewbox(library, 'import', ...paths)).status).toBe(0);
  server = await serve(library);
  orthanc = await startOrthanc({
    DicomModalities: { viewbox: ['VIEWBOX', LOOPBACK, server.port] },
  });
  orthancPort = orthanc.port;
  await know();
});
afterAll(() => Promise.all([server?.stop(), orthanc?.[Symbol.asyncDispose]()]));

describe('findscu', () => {
  async function find(options, keys, shown) {
    const folder = temporaryFolder();
    const { status, output } = await client(
      'findscu',
      '-v',
      '-X',
      '-od',
      folder,
      ...options,
      ...keyOptions(keys),
    );
    expect([status, output]).toEqual([0, expect.stringContaining('Final Find Response (Success)')]);
    return filesIn(folder).map(({ dataSet }) => Object.values(flatten(dataSet, shown)).join('|'));
  }

  test.each(['-xe', '-xb', '-xi'])('gets studies, counts and sizes with %s', async (syntax) => {
    const counts = ['NumberOfStudyRelatedSeries', 'NumberOfStudyRelatedInstances'];
    expect(
      await find(['-S', syntax], ['QueryRetrieveLevel=STUDY', 'PatientID=A-1', ...counts], counts),
    ).toEqual(['2|4']);
    const place = ['StudyInstanceUID=2.25.1', 'SeriesInstanceUID=2.25.1.1'];
    const shown = ['InstanceNumber', 'Rows', 'InstanceAvailability'];
    expect(await find(['-S', syntax], ['QueryRetrieveLevel=IMAGE', ...place, ...shown], shown)).toEqual(
      range(3).map((n) => `${n}|16|ONLINE`),
    );
  });

  test.each(['-P', '-O'])('gets patients with %s', async (model) => {
    const keys = [
      'QueryRetrieveLevel=PATIENT',
      'SpecificCharacterSet=ISO_IR 192',
      'PatientName=mü*',
      'PatientID',
    ];
    expect(await find([model], keys, ['PatientID', 'PatientName', 'SpecificCharacterSet'])).toEqual([
      'B-2|Müller^Jörg|ISO_IR 100',
    ]);
  });

  test('matches within a sequence, as `viewbox list` does', async () => {
    const step = 'RequestAttributesSequence.ScheduledProcedureStepID';
    const keys = ['QueryRetrieveLevel=SERIES', 'PatientID=A-1', 'StudyInstanceUID=2.25.1', 'SeriesNumber'];
    const within = ['RequestedProcedureID=RP?', 'ScheduledProcedureStepID'].map(
      (key) => `RequestAttributesSequence[0].${key}`,
    );
    expect(await find(['-P'], [...keys, ...within], ['SeriesNumber', step])).toEqual(['1|S7']);
    expect(
      await viewboxJson(
        library,
        'list',
        '--level',
        'instance',
        '-k',
        'ConceptNameCodeSequence.CodeValue=113000',
      ),
    ).toMatchObject([{ SOPInstanceUID: '2.25.1.2.1', 'ConceptNameCodeSequence.CodeValue': '113000' }]);
  });

  test('is turned away under an unknown title', async () => {
    const { output } = await client('findscu', '-S', '-aet', 'STRANGER', '-k', 'QueryRetrieveLevel=STUDY');
    expect(output).toContain('Calling AE Title Not Recognized');
    await expect.poll(() => server.output.stderr).toContain('"STRANGER" is not a known node');
  });
});

test('movescu moves a series to storescp, with every byte', async () => {
  await using storescp = await startStorescp('+B');
  await know(node('STORE', storescp.port));
  const keys = ['QueryRetrieveLevel=SERIES', 'StudyInstanceUID=2.25.1', 'SeriesInstanceUID=2.25.1.1'];
  const move = (destination) => client('movescu', '-v', '-S', '-aem', destination, ...keyOptions(keys));
  expect((await move('STORE')).output).toContain('Final Move Response (Success)');
  const body = ({ dataSet }) =>
    Buffer.from(dataSet.source.read(0, dataSet.source.length)).subarray(dataSet.elements[0].start);
  expect(filesIn(storescp.folder).map(body)).toEqual(
    paths.slice(0, 3).map((path) => body(parseFile(readFileSync(path)))),
  );
  expect((await move('NOWHERE')).output).toContain('MoveDestinationUnknown');
});

describe('getscu', () => {
  async function get(options, keys) {
    const folder = temporaryFolder();
    const { output } = await client('getscu', '-v', '+B', '-od', folder, ...options, ...keyOptions(keys));
    expect(output).toContain('Received C-GET Response (Success)');
    return filesIn(folder);
  }
  const compressed = ['QueryRetrieveLevel=STUDY', 'StudyInstanceUID=2.25.3'];

  test('gets a patient, even where it would prefer a lossy syntax', async () => {
    const files = await get(['-P', '+xy'], ['QueryRetrieveLevel=PATIENT', 'PatientID=A-1']);
    expect(files.map(({ dataSet }) => dataSet.string('SOPInstanceUID'))).toEqual(
      objects.slice(0, 4).map((object) => object.SOPInstanceUID),
    );
    expect(files[0].dataSet.string(0x00091001)).toBe('kept');
  });

  test('gets a compressed object as it is stored', async () => {
    expect(await get(['-S', '+xt'], compressed)).toMatchObject([{ transferSyntaxUid: JPEG_LS }]);
  });

  test('gets it decoded where it takes no compression', async () => {
    const [{ dataSet }] = await get(['-S'], compressed);
    expect([...dataSet.bytes('PixelData')]).toEqual([...objects.at(-1).PixelData]);
  });
});

describe('Orthanc', () => {
  test('queries, and retrieves an answer', async () => {
    const { Path } = await orthanc.json('/modalities/viewbox/query', {
      Level: 'Study',
      Query: { PatientName: 'Mül*', ModalitiesInStudy: '' },
    });
    expect(await orthanc.json(`${Path}/answers?expand&simplify`)).toMatchObject([
      { PatientName: 'Müller^Jörg', ModalitiesInStudy: 'CT', StudyInstanceUID: '2.25.2' },
    ]);
    await orthanc.json(`${Path}/answers/0/retrieve`, { TargetAet: 'ORTHANC', Synchronous: true });
    expect((await orthanc.json('/statistics')).CountInstances).toBe(1);
  });

  test('asks for commitment, and hears what is kept and what is not', async () => {
    const { Path } = await orthanc.json('/modalities/viewbox/storage-commitment', {
      DicomInstances: [
        [CT_IMAGE, '2.25.1.1.1'],
        [CT_IMAGE, '2.25.9'],
        [CT_IMAGE, '2.25.3.1.1'],
      ],
    });
    await expect
      .poll(() => orthanc.json(Path), { timeout: 30_000 })
      .toMatchObject({
        Status: 'Failure',
        RemoteAET: 'VIEWBOX',
        Success: [{ SOPInstanceUID: '2.25.1.1.1' }],
        Failures: [
          { SOPInstanceUID: '2.25.9', FailureReason: 0x0112 },
          { SOPInstanceUID: '2.25.3.1.1', FailureReason: 0x0119 },
        ],
      });
  });

  test('gets a report that was still owed when Viewbox was killed', async () => {
    orthancPort = await freePort();
    await know();
    const { Path } = await orthanc.json('/modalities/viewbox/storage-commitment', {
      DicomInstances: [[CT_IMAGE, '2.25.1.1.2']],
    });
    await server.stop('SIGKILL');
    orthancPort = orthanc.port;
    await know();
    expect((await orthanc.json(Path)).Status).toBe('Pending');
    server = await serve(library);
    await expect.poll(async () => (await orthanc.json(Path)).Status, { timeout: 30_000 }).toBe('Success');
  });
});
