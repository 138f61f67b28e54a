import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { afterAll, describe, expect, test } from 'vitest';
import { Deidentification, Profile } from '#app/contract/deidentify/profiles';
import { tagOf } from '#app/dicom/dictionary';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { textLayoutKeyOf } from '#app/objects/identifying';
import { openDicomFile } from '../../base/files/dicom-file';
import { transcodeFile } from '../../codecs/transcode/transcode';
import { Deidentifier } from './file';
import { planted } from './testing/markers';
import { emptyRecords } from './testing/records';

const folder = mkdtempSync(join(tmpdir(), 'viewbox-test-'));
afterAll(() => rmSync(folder, { recursive: true }));
const [IMPLICIT, EXPLICIT, BIG] = ['1.2.840.10008.1.2', '1.2.840.10008.1.2.1', '1.2.840.10008.1.2.2'];
const BASE = {
  SOPClassUID: '1.2.840.10008.5.1.4.1.1.2',
  SOPInstanceUID: '1.2.3.4',
  StudyInstanceUID: '1.2.3',
  PatientName: 'Doe^Jane',
  PatientID: 'P1',
};

async function run(input, { profile = {}, job = {}, secret = 'secret', syntax = EXPLICIT } = {}) {
  const path = join(folder, 'in.dcm');
  writeFileSync(path, input instanceof Uint8Array ? input : encodeFile({ ...BASE, ...input }, syntax));
  using file = await openDicomFile(path);
  const use = Deidentification.parse({ profile: 'test', ...job });
  const deidentifier = new Deidentifier(
    Profile.parse({ name: 'test', ...profile }),
    use,
    Buffer.from(secret),
    join(folder, 'scratch'),
    emptyRecords(),
  );
  const bytes = await buffer(deidentifier.bytesOf(file));
  const { dataSet } = parseFile(bytes);
  const codes = dataSet.items('DeidentificationMethodCodeSequence').map((item) => item.string('CodeValue'));
  return { bytes, dataSet, codes };
}

describe('a marker in every listed attribute, at three depths', () => {
  const nested = (depth) => ({
    ...planted(),
    ...(depth > 0 && { AnatomicRegionSequence: [nested(depth - 1)] }),
  });
  const input = { SOPClassUID: BASE.SOPClassUID, ...nested(2) };

  test.each([IMPLICIT, EXPLICIT, BIG])('is in no byte of the result, in %s', async (syntax) => {
    const { bytes, codes } = await run(encodeFile(input, syntax), { profile: { dates: 'remove' } });
    for (const mark of ['MARKER', '424242', '20170319', '214753', '077Y'])
      expect(bytes.includes(mark), mark).toBe(false);
    expect(codes).toEqual(['113100']);
  });

  test('leaves only times of day where dates are shifted', async () => {
    const { bytes, dataSet, codes } = await run(encodeFile(input), { job: { shiftDays: -19 } });
    for (const mark of ['MARKER', '424242', '20170319', '077Y'])
      expect(bytes.includes(mark), mark).toBe(false);
    const deepest = dataSet.item('AnatomicRegionSequence').item('AnatomicRegionSequence');
    expect([
      dataSet.string('StudyDate'),
      deepest.string('AcquisitionDateTime'),
      dataSet.string('PatientBirthDate'),
    ]).toEqual(['20170228', '20170228214753', '']);
    expect(codes).toEqual(['113100', '113107']);
  });
});

test('a shift keeps times and the time zone, but no other text in their place', async () => {
  const raw = (vr, text) => ({ vr, value: Buffer.from(text) });
  const { dataSet } = await run({
    StudyTime: '101500.25',
    SeriesTime: raw('TM', '10:15:00'),
    ContentTime: raw('TM', 'Doe Jane'),
    TimezoneOffsetFromUTC: '-0500',
  });
  expect(['StudyTime', 'SeriesTime', 'TimezoneOffsetFromUTC'].map((key) => dataSet.string(key))).toEqual([
    '101500.25',
    '10:15:00',
    '-0500',
  ]);
  expect(dataSet.string('ContentTime')).toMatch(/^\d+$/);
});

test('a repeated attribute hides nothing', async () => {
  const [first, second] = [[], [{ PatientName: 'MARKER' }]].map((items) =>
    encodeFile({ ...BASE, IconImageSequence: undefined, PerFrameFunctionalGroupsSequence: items }),
  );
  const start = parseFile(second).dataSet.element('PerFrameFunctionalGroupsSequence').start;
  expect((await run(Buffer.concat([first, second.subarray(start)]))).bytes.includes('MARKER')).toBe(false);
});

test('UIDs, pseudonyms and shifts are the same for one secret, patient and profile, and otherwise differ', async () => {
  const facts = async (more, options) => {
    const { dataSet } = await run({ StudyDate: '20240301', ...more }, options);
    return ['StudyInstanceUID', 'PatientID', 'StudyDate'].map((key) => dataSet.string(key));
  };
  const first = await facts({});
  expect(await facts({ PatientName: 'DOE^JANE^^', SOPInstanceUID: '1.2.3.5' })).toEqual(first);
  expect((await facts({ PatientName: 'Roe^Richard' }))[1]).not.toBe(first[1]);
  for (const options of [{ secret: 'other' }, { profile: { name: 'other' } }])
    (await facts({}, options)).forEach((fact, i) => expect(fact).not.toBe(first[i]));
  expect((await facts({}, { job: { values: { PatientID: 'CASE1' } } })).slice(0, 2)).toEqual([
    expect.not.stringContaining(first[0]),
    'CASE1',
  ]);
});

test('options keep what they name, and keeping more gives up the claim', async () => {
  const input = {
    PatientWeight: 70,
    StationName: 'CT1',
    StudyDate: '20240301',
    StudyDescription: 'Head',
    0x70530010: 'Philips PET Private Group',
    0x70531000: { vr: 'DS', value: '0.5' },
    0x70531001: { vr: 'LO', value: 'Doe' },
    0x00090010: 'ACME',
    0x00091001: { vr: 'CS', value: 'ACME_LONG_CODE_VALUE_01\\OK', copied: true },
  };
  const all = await run(input, {
    profile: {
      dates: 'keep',
      keepPatientCharacteristics: true,
      keepDeviceIdentity: true,
      keepUids: true,
      privates: 'safe',
    },
  });
  expect(
    ['PatientWeight', 'StationName', 'StudyDate', 'SOPInstanceUID', 0x70531000, 0x70531001, 0x00090010].map(
      (key) => all.dataSet.string(key),
    ),
  ).toEqual(['70', 'CT1', '20240301', '1.2.3.4', '0.5', '', '']);
  expect(all.codes).toEqual(['113100', '113106', '113108', '113109', '113110', '113111']);
  const privately = await run(input, { profile: { privates: 'keep' } });
  expect([privately.bytes.includes('ACME_LONG_CODE_VALUE_01\\OK'), privately.codes[0]]).toEqual([
    true,
    'PARTIAL',
  ]);
  const overridden = (action, value) =>
    run(input, { profile: { overrides: [{ tag: '00081030', action, value }] } });
  expect((await overridden('keep')).codes[0]).toBe('PARTIAL');
  expect((await overridden('value', 'Κεφαλή')).dataSet.string('StudyDescription')).toBe('Κεφαλή');
  await expect(
    run(input, { profile: { overrides: [{ tag: '00080018', action: 'remove' }] } }),
  ).rejects.toThrow('SOPInstanceUID');
});

describe('blacking out', () => {
  const image = (more) => ({
    BurnedInAnnotation: 'YES',
    Rows: 4,
    Columns: 6,
    NumberOfFrames: 2,
    SamplesPerPixel: 1,
    BitsAllocated: 8,
    BitsStored: 8,
    HighBit: 7,
    PixelRepresentation: 0,
    PhotometricInterpretation: 'MONOCHROME2',
    PixelData: { vr: 'OB', value: new Uint8Array(48).fill(9) },
    ...more,
  });
  const blackouts = [
    {
      likeness: textLayoutKeyOf(parseFile(encodeFile({ ...BASE, ...image({}) })).dataSet),
      rectangles: [{ left: 2, top: 1, right: 4, bottom: 2 }],
    },
  ];
  const changed = ({ dataSet }) =>
    Object.fromEntries([...dataSet.bytes(tagOf('PixelData')).entries()].filter(([, byte]) => byte !== 9));
  const colour = (name, length, planar = 0) => ({
    NumberOfFrames: 1,
    SamplesPerPixel: 3,
    PhotometricInterpretation: name,
    PlanarConfiguration: planar,
    PixelData: { vr: 'OB', value: new Uint8Array(length).fill(9) },
  });

  test.each([
    [{}, { 8: 0, 9: 0, 32: 0, 33: 0 }],
    [{ PhotometricInterpretation: 'MONOCHROME1' }, { 8: 255, 9: 255, 32: 255, 33: 255 }],
    [
      { NumberOfFrames: 1, BitsAllocated: 16, BitsStored: 12, HighBit: 11, PixelRepresentation: 1 },
      { 16: 0, 17: 248, 18: 0, 19: 248 },
    ],
    [colour('RGB', 72), { 24: 0, 25: 0, 26: 0, 27: 0, 28: 0, 29: 0 }],
    [colour('YBR_FULL', 72, 1), { 8: 0, 9: 0, 32: 128, 33: 128, 56: 128, 57: 128 }],
    [colour('YBR_FULL_422', 48), { 16: 0, 17: 0, 18: 128, 19: 128 }],
  ])('changes the rectangle on every frame, and nothing else: %#', async (more, expected) => {
    const result = await run(image(more), { job: { blackouts } });
    expect(changed(result)).toEqual(expected);
    expect(result.codes).toEqual(['113100', '113101', '113107']);
  });

  test('decompresses what it must, and leaves other images alone, unclaimed until reviewed', async () => {
    writeFileSync(join(folder, 'plain.dcm'), encodeFile({ ...BASE, ...image({}) }));
    const compressed = await buffer(transcodeFile(join(folder, 'plain.dcm'), '1.2.840.10008.1.2.5'));
    expect(changed(await run(compressed, { job: { blackouts } }))).toEqual({ 8: 0, 9: 0, 32: 0, 33: 0 });
    expect(readdirSync(join(folder, 'scratch'))).toEqual([]);
    for (const [reviewed, removed] of [
      [[], 'NO'],
      [['burned-in'], 'YES'],
    ]) {
      const other = await run(image({ Manufacturer: 'Other' }), { job: { blackouts, reviewed } });
      expect([changed(other), other.dataSet.string('PatientIdentityRemoved'), other.codes[0]]).toEqual([
        {},
        removed,
        'PARTIAL',
      ]);
    }
  });
});
