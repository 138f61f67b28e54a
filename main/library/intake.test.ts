import { readFileSync, statfsSync, statSync, writeFileSync } from 'node:fs';
import { deflateRawSync } from 'node:zlib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { readChanges } from '#app/dicom/change-records';
import { tagOf } from '#app/dicom/dictionary';
import { DEFLATED_LITTLE_ENDIAN, IMPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { encodeDataSet } from '#app/dicom/write-data-set';
import { listBin } from './bin';
import { ctSlice, openLibrary, range } from './testing/harness';

vi.mock('node:fs', async (original) => {
  const fs = await original();
  return { ...fs, statfsSync: vi.fn(fs.statfsSync) };
});

const EXPLICIT = { explicitVr: true, littleEndian: true };
const other = { PatientName: 'Other^Beta' };
const firstPixel = (dataSet) => dataSet.numbers('PixelData')[0];

async function holding(attributes, settings) {
  const subject = await openLibrary({ settings });
  expect(await subject.receive(attributes)).toMatchObject({ kind: 'stored' });
  return subject;
}

test('an object is kept byte for byte, readable by its user alone', async () => {
  const attributes = ctSlice(1, { 0x00090010: 'ACME', 0x00091001: { vr: 'OB', value: Uint8Array.of(1, 2) } });
  const { root, filesIn } = await holding(attributes);
  const sent = Buffer.from(encodeDataSet(attributes, EXPLICIT));
  expect(readFileSync(filesIn('files')[0]).subarray(-sent.length)).toEqual(sent);
  for (const path of [root, ...filesIn('.')]) expect(statSync(path).mode & 0o077, path).toBe(0);
});

test('buffers are freed as they are written, except those that other messages may share', async () => {
  const { library, filesIn } = await openLibrary();
  const attributes = ctSlice(1, { size: 700 });
  const sent = Buffer.from(encodeDataSet(attributes, EXPLICIT));
  const reads = range(Math.ceil(sent.length / 60_000), 0).map(
    (i) => new Uint8Array(sent.subarray(i * 60_000, (i + 1) * 60_000)),
  );
  const announcement = {
    sopClassUid: attributes.SOPClassUID,
    sopInstanceUid: attributes.SOPInstanceUID,
    transferSyntaxUid: '1.2.840.10008.1.2.1',
    callingAeTitle: 'CT',
  };
  async function* data() {
    for (const read of reads) yield* [read.subarray(0, 7000), read.subarray(7000)];
  }
  expect((await library.receiver.receive(announcement, data())).kind).toBe('stored');
  expect(readFileSync(filesIn('files')[0]).subarray(-sent.length).equals(sent)).toBe(true);
  expect(reads.map(({ buffer }) => buffer.detached)).toEqual(
    reads.map((_, i) => i > 0 && i < reads.length - 1),
  );
});

test('UIDs are never paths', async () => {
  const { root, filesIn } = await holding(
    ctSlice(1, { StudyInstanceUID: { value: '../../x', copied: true } }),
  );
  expect(filesIn('files')).toEqual([expect.stringMatching(`^${root}/files/000000/000-[0-9a-f]{8}.dcm$`)]);
});

test('the same object from many senders at once is stored once', async () => {
  const { receive, filesIn } = await openLibrary();
  const outcomes = await Promise.all(
    range(16).map((n) => receive(ctSlice(1), { callingAeTitle: `SENDER${n}` })),
  );
  expect(outcomes.map(({ kind }) => kind).sort()).toEqual([...Array(15).fill('duplicate'), 'stored']);
  expect(filesIn('files')).toHaveLength(1);
});

describe('validation', () => {
  test.each([
    [{ StudyInstanceUID: undefined }, {}, 'StudyInstanceUID is missing.'],
    [{ SeriesInstanceUID: '' }, {}, 'SeriesInstanceUID is empty.'],
    [
      { SeriesInstanceUID: { value: '1'.repeat(65), copied: true } },
      {},
      'SeriesInstanceUID is longer than 64 characters.',
    ],
    [{}, { sopInstanceUid: '1.2.3' }, 'SOPInstanceUID differs from the one in the command.'],
    [{}, { sopClassUid: '1.2.3' }, 'SOPClassUID differs from the one in the command.'],
  ])('identity refuses %o %o', async (overrides, announced, reason) => {
    const { receive, filesIn, notices } = await openLibrary();
    expect(await receive(ctSlice(1, overrides), announced)).toEqual({
      kind: 'rejected',
      cause: 'invalid',
      reason,
      offending: [tagOf(reason.split(' ')[0])],
    });
    expect([filesIn('files'), filesIn('incoming')]).toEqual([[], []]);
    expect(notices).toEqual([expect.stringContaining(reason)]);
  });

  test('an object of no patient needs no study', async () => {
    const { instances } = await holding({
      SOPClassUID: '1.2.840.10008.5.1.4.38.1',
      SOPInstanceUID: '2.25.9',
      HangingProtocolName: 'CHEST',
    });
    expect(instances()).toMatchObject([{ SOPInstanceUID: '2.25.9', StudyInstanceUID: '' }]);
  });

  test('off keeps objects without UIDs, and does not mix their patients', async () => {
    const bare = { StudyInstanceUID: undefined, SeriesInstanceUID: undefined };
    const { receive, library } = await holding(ctSlice(1, bare), { 'intake.validation': 'off' });
    await receive(ctSlice(2, bare));
    await receive(ctSlice(3, { ...bare, ...other }));
    expect(library.catalog.counts()).toEqual({ studies: 2, instances: 3 });
  });

  test('strict demands the Type 1 attributes of the class', async () => {
    const { receive } = await holding(ctSlice(1), { 'intake.validation': 'strict' });
    expect(await receive(ctSlice(2, { PixelSpacing: undefined, Modality: '' }))).toMatchObject({
      cause: 'invalid',
      reason: 'Modality is empty; PixelSpacing is missing.',
    });
  });

  test('repair fills in, drops and records', async () => {
    const { receive, dataSets, library } = await openLibrary({ settings: { 'intake.validation': 'repair' } });
    const outcomes = [
      await receive(ctSlice(1, { Modality: '', StudyInstanceUID: undefined })),
      await receive(ctSlice(2, { StudyInstanceUID: undefined })),
      await receive(ctSlice(3, { study: 2, 0x00111001: Uint8Array.of(1, 2) })),
      await receive(ctSlice(4, { study: 2, PixelSpacing: undefined })),
    ];
    expect(outcomes.map(({ alteration }) => alteration)).toEqual([
      'values-changed',
      'values-changed',
      'elements-dropped',
      'does-not-fit-class',
    ]);
    expect(library.catalog.counts()).toEqual({ studies: 2, instances: 4 });
    const [first, , third] = dataSets();
    expect([first.string('Modality'), readChanges(first)[0].reason, third.element(0x00111001)]).toEqual([
      'OT',
      'COERCE',
      undefined,
    ]);
  });

  test('a truncated object is refused, and its study says so until it comes whole', async () => {
    const { receive, row } = await holding(ctSlice(1));
    const bytes = encodeDataSet(ctSlice(2), EXPLICIT).subarray(0, -10);
    expect(await receive(ctSlice(2), { bytes })).toMatchObject({
      cause: 'damaged',
      reason: expect.stringContaining('truncated'),
    });
    expect(row().fault).toMatch(/^1 object is missing/);
    await receive(ctSlice(2));
    expect(row().fault).toBe('');
  });

  test('the disk reserve refuses new objects', async () => {
    const { receive } = await openLibrary({ settings: { 'storage.reserveMegabytes': 1e9 } });
    expect(await receive(ctSlice(1))).toMatchObject({ kind: 'rejected', cause: 'disk-full' });
  });

  test('the disk reserve holds for what a deflated object inflates to', async () => {
    const { receive, filesIn } = await openLibrary();
    const object = ctSlice(1, { Rows: 4096, Columns: 4608, PixelData: new Uint8Array(36 * 2 ** 20) });
    const deflated = {
      syntax: DEFLATED_LITTLE_ENDIAN,
      bytes: deflateRawSync(encodeDataSet(object, EXPLICIT)),
    };
    let megabytes = 510;
    statfsSync.mockImplementation(() => ({
      bsize: 1,
      bavail: filesIn('incoming').reduce((free, path) => free - statSync(path).size, megabytes * 2 ** 20),
    }));
    onTestFinished(() => void statfsSync.mockReset());
    expect(await receive(object, deflated)).toMatchObject({ kind: 'rejected', cause: 'disk-full' });
    expect(filesIn('incoming')).toEqual([]);
    megabytes = 540;
    expect(await receive(object, deflated)).toMatchObject({ kind: 'stored' });
  });
});

describe('an instance UID that is known in the same series', () => {
  test.each([
    ['the same bytes', {}, {}, 'duplicate'],
    ['another syntax', {}, { syntax: IMPLICIT_LITTLE_ENDIAN }, 'duplicate'],
    [
      'case, padding and empty values',
      { PatientName: 'TEST^ALPHA^^', PatientBirthDate: '' },
      {},
      'duplicate',
    ],
    ['a number written afresh', { RescaleSlope: '1.000' }, {}, 'duplicate'],
    ['another comment', { ImageComments: 'Again' }, {}, 'held'],
    ['the other side', { ImageLaterality: 'R' }, {}, 'held'],
    ['another rescale', { RescaleIntercept: -1024 }, {}, 'held'],
    ['a flipped orientation', { ImageOrientationPatient: [-1, 0, 0, 0, 1, 0] }, {}, 'held'],
    ['other pixels', { value: 99 }, {}, 'held'],
    ['another patient', other, {}, 'held'],
  ])('with %s', async (_, overrides, options, kind) => {
    const { receive, dataSets, filesIn } = await holding(ctSlice(1));
    expect((await receive(ctSlice(1, overrides), options)).kind).toBe(kind);
    expect((await receive(ctSlice(1, overrides), options)).kind).toBe(kind);
    expect(dataSets().map(firstPixel)).toEqual([1]);
    expect(filesIn('held')).toHaveLength(kind === 'held' ? 1 : 0);
  });

  test('a report is compared by its content', async () => {
    const report = (TextValue) => ({
      ...ctSlice(1),
      SOPClassUID: '1.2.840.10008.5.1.4.1.1.88.11',
      PixelData: undefined,
      Rows: undefined,
      ContentSequence: [{ TextValue }],
    });
    const { receive } = await holding(report('No fracture'));
    expect((await receive(report('No fracture'), { syntax: IMPLICIT_LITTLE_ENDIAN })).kind).toBe('duplicate');
    expect((await receive(report('Fracture'))).kind).toBe('held');
  });

  test.each([
    ['replace', { kind: 'stored' }, 99, ['replaced']],
    ['ignore', { kind: 'duplicate' }, 1, []],
    ['refuse', { kind: 'rejected', cause: 'duplicate' }, 1, []],
  ])('under the policy %s', async (policy, outcome, pixel, binned) => {
    const { receive, dataSets, library } = await holding(ctSlice(1), { 'intake.duplicateInstance': policy });
    expect(await receive(ctSlice(1, { value: 99 }))).toMatchObject(outcome);
    expect(dataSets().map(firstPixel)).toEqual([pixel]);
    expect(listBin(library).map(({ reason }) => reason)).toEqual(binned);
  });

  test.each(['compare', 'ignore', 'refuse'])(
    'a damaged stored copy is replaced, even under %s',
    async (policy) => {
      const { receive, dataSets, filesIn } = await holding(ctSlice(1), {
        'intake.duplicateInstance': policy,
      });
      writeFileSync(filesIn('files')[0], 'rot');
      expect((await receive(ctSlice(1))).kind).toBe('stored');
      expect(dataSets().map(firstPixel)).toEqual([1]);
    },
  );

  test('another patient is held even where duplicates are ignored', async () => {
    const { receive } = await holding(ctSlice(1), { 'intake.duplicateInstance': 'ignore' });
    expect(await receive(ctSlice(1, { ...other, value: 9 }))).toMatchObject({
      kind: 'held',
      reason: expect.stringContaining('other images'),
    });
  });

  test('a stored copy without its pixels gives way to a whole one', async () => {
    const { receive, dataSets } = await holding(ctSlice(1, { PixelData: undefined }));
    await receive(ctSlice(1));
    expect(dataSets().map(firstPixel)).toEqual([1]);
  });

  test('from a trusted sender, it updates the patient', async () => {
    const { receive, dataSets } = await holding(ctSlice(1), { 'intake.demographicUpdatesFrom': ['RIS'] });
    await receive(ctSlice(2));
    expect((await receive(ctSlice(1, { ...other, PatientID: 'B-2' }), { callingAeTitle: 'RIS' })).kind).toBe(
      'held',
    );
    expect((await receive(ctSlice(1, other), { callingAeTitle: 'RIS' })).kind).toBe('duplicate');
    expect(dataSets().map((dataSet) => dataSet.string('PatientName'))).toEqual(['Other^Beta', 'Other^Beta']);
  });
});

describe('UIDs that are known elsewhere', () => {
  const strayInstance = ctSlice(1, { study: 2, SOPInstanceUID: '2.25.1.1.1' });
  const straySeries = (n) => ctSlice(n, { study: 2, SeriesInstanceUID: '2.25.1.1' });

  test('are held by default', async () => {
    const { receive, instances } = await holding(ctSlice(1));
    expect(await receive(strayInstance)).toMatchObject({
      kind: 'held',
      reason: 'Its instance UID is already in another study.',
    });
    expect(await receive(straySeries(2))).toMatchObject({
      kind: 'held',
      reason: 'Its series UID is already in another study.',
    });
    expect(instances()).toHaveLength(1);
  });

  test('an instance may be refused', async () => {
    const { receive } = await holding(ctSlice(1), { 'intake.instanceElsewhere': 'refuse' });
    expect(await receive(strayInstance)).toMatchObject({ cause: 'duplicate' });
  });

  test('an instance may be kept under a new UID, once', async () => {
    const { receive, dataSets } = await holding(ctSlice(1), { 'intake.instanceElsewhere': 'keep-both' });
    expect(await receive(strayInstance)).toMatchObject({ kind: 'stored', alteration: 'values-changed' });
    expect((await receive(strayInstance)).kind).toBe('duplicate');
    expect(new Set(dataSets().map((dataSet) => dataSet.string('SOPInstanceUID'))).size).toBe(2);
  });

  test("a series may get a new UID, shared by that series' arrivals", async () => {
    const { receive, row } = await holding(ctSlice(1), { 'intake.seriesElsewhere': 'new-uid' });
    const outcomes = [
      await receive(straySeries(2)),
      await receive(straySeries(3)),
      await receive(straySeries(2)),
    ];
    expect(outcomes.map(({ kind }) => kind)).toEqual(['stored', 'stored', 'duplicate']);
    expect(row('2.25.2')).toMatchObject({ seriesCount: 1, instanceCount: 2 });
  });
});

describe('a known study under another patient', () => {
  test('is held, naming the fields but not the patient', async () => {
    const { receive, row } = await holding(ctSlice(1));
    expect((await receive(ctSlice(2, { ...other, PatientBirthDate: '19990101' }))).reason).toBe(
      'The library has this study under another patient name and birth date.',
    );
    expect((await receive(ctSlice(3, { PatientSex: 'M' }))).kind).toBe('stored');
    expect(row()).toMatchObject({ instanceCount: 2, heldCount: 1 });
  });

  test('an empty value does not let two different ones in', async () => {
    const { receive } = await holding(ctSlice(1, { PatientID: '' }));
    expect([
      (await receive(ctSlice(2))).kind,
      (await receive(ctSlice(3, { PatientID: 'B-2' }))).kind,
    ]).toEqual(['stored', 'held']);
  });

  test('may be refused', async () => {
    const { receive } = await holding(ctSlice(1), { 'intake.patientMismatch': 'refuse' });
    expect(await receive(ctSlice(2, other))).toMatchObject({ cause: 'patient-mismatch' });
  });

  test('may pass its details to every file of the study', async () => {
    const { receive, dataSets, row, library } = await holding(ctSlice(1), {
      'intake.patientMismatch': 'adopt',
    });
    expect((await receive(ctSlice(2, other))).kind).toBe('stored');
    expect([row().patientName, ...dataSets().map((dataSet) => dataSet.string('PatientName'))]).toEqual(
      Array(3).fill('Other^Beta'),
    );
    expect(listBin(library)).toMatchObject([{ reason: 'corrected', count: 1, patientName: 'Test^Alpha' }]);
  });
});

describe('marks', () => {
  test('a later image clears the read mark, but a duplicate or a report does not', async () => {
    const { receive, library, row } = await holding(ctSlice(1));
    library.state.mark(['2.25.1'], { read: true });
    await receive(ctSlice(1));
    await receive({
      ...ctSlice(1, { series: 2 }),
      SOPClassUID: '1.2.840.10008.5.1.4.1.1.88.11',
      PixelData: undefined,
      Rows: undefined,
    });
    expect(row().read).toBe(true);
    await receive(ctSlice(2));
    expect(row().read).toBe(false);
  });

  test('a transfer that breaks off marks its study, until a later one ends well', async () => {
    const { receive, library, row } = await holding(ctSlice(1));
    await receive(ctSlice(2));
    expect(row()).toMatchObject({ arriving: true, fault: '' });
    library.arrivals.transferEnded(['2.25.1'], true, false);
    expect(row()).toMatchObject({
      arriving: false,
      fault: 'The transfer from SCANNER broke off, so images may be missing.',
    });
    for (const attributes of [ctSlice(1), ctSlice(1, { series: 2 })]) {
      await receive(attributes);
      library.arrivals.transferEnded(['2.25.1'], false, false);
      expect(row().fault).toMatch(/broke off/);
    }
    await receive(ctSlice(3));
    library.arrivals.transferEnded(['2.25.1'], false, false);
    expect(row()).toMatchObject({ arriving: false, fault: '' });
  });

  test('an object that is cut off marks its study, though its association delivered nothing', async () => {
    const { library, row } = await holding(ctSlice(1));
    library.arrivals.transferEnded(['2.25.1'], false, false);
    const cut = (async function* () {
      yield encodeDataSet(ctSlice(2), EXPLICIT).subarray(0, -100);
      throw new Error('Connection lost');
    })();
    const announcement = {
      sopClassUid: '1.2',
      sopInstanceUid: '2.25.1.1.2',
      transferSyntaxUid: '1.2.840.10008.1.2.1',
      callingAeTitle: 'CT',
    };
    await expect(library.receiver.receive(announcement, cut)).rejects.toThrow('Connection lost');
    expect(row()).toMatchObject({
      arriving: false,
      fault: '1 object is missing. The transfer from CT broke off.',
    });
  });

  test('a refusal does not leave a study arriving', async () => {
    const { library, receive, row } = await holding(ctSlice(1), { 'intake.duplicateInstance': 'refuse' });
    library.arrivals.transferEnded(['2.25.1'], false, false);
    await receive(ctSlice(1));
    expect(row()).toMatchObject({ arriving: false, fault: '' });
  });
});
