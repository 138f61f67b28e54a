import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { inflateRawSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import {
  EXPLICIT_BIG_ENDIAN as BIG,
  EXPLICIT_LITTLE_ENDIAN as EXPLICIT,
  IMPLICIT_LITTLE_ENDIAN as IMPLICIT,
} from '#app/dicom/transfer-syntaxes';
import { encodeFile } from '#app/dicom/write-file';
import { declaredFrames } from '#app/imaging/layout';
import { readFrame } from '#app/imaging/read-frame';
import { decodeFrame } from '#native/codecs/decode-frame';
import { canTranscodeFrom, compressions, syntaxName, TARGETS } from '#main/codecs/transcode/targets';
import { transcodeFile } from '#main/codecs/transcode/transcode';
import { filesUnder, hasSharedData, sharedData } from '../support/data';
import { ctSlice } from '../support/objects';
import { RAMP_SIZE, rampValue, writeRamps } from '../support/samples';
import { temporaryFolder } from '../support/viewbox';

const folder = temporaryFolder();
let files = 0;
const newPath = () => join(folder, `${files++}.dcm`);
const open = (path) => parseFile(readFileSync(path), inflateRawSync);
const hex = (path, key = 'PixelData') => Buffer.from(open(path).dataSet.bytes(key)).toString('hex');

function write(bytes) {
  const path = newPath();
  writeFileSync(path, bytes);
  return path;
}
const convert = async (path, syntax) => write(await buffer(transcodeFile(path, syntax)));

function through([program, ...options], path) {
  const output = newPath();
  execFileSync(program, [...options, path, output], { stdio: 'pipe' });
  return output;
}

/** Someone else's way to explicit little endian, from each syntax that we write. */
const judges = {
  [EXPLICIT]: ['dcmconv', '+te'],
  [IMPLICIT]: ['dcmconv', '+te'],
  [BIG]: ['dcmconv', '+te'],
  [compressions.rle]: ['dcmdrle'],
  [compressions['jpeg-lossless']]: ['dcmdjpeg', '+cn'],
  [compressions['jpeg-2000']]: ['gdcmconv', '--raw'],
};

const noise = (Type, count, mask, offset = 0) =>
  new Uint8Array(
    Type.from({ length: count }, (_, i) => (i % 50 < 9 ? 7 : (i * i * 7919) & mask) + offset).buffer,
  );
const image = (changes) => ctSlice(1, { Rows: 33, Columns: 35, NumberOfFrames: 2, ...changes });
const COUNT = 33 * 35 * 2;
const twelve = { BitsStored: 12, HighBit: 11 };
const eight = { BitsAllocated: 8, BitsStored: 8, HighBit: 7 };
const colour = (PhotometricInterpretation, PlanarConfiguration) => ({
  ...eight,
  SamplesPerPixel: 3,
  PhotometricInterpretation,
  PlanarConfiguration,
  PixelData: { vr: 'OB', value: noise(Uint8Array, COUNT * 3, 0xff) },
});
const images = {
  '16 bits': { PixelData: noise(Uint16Array, COUNT, 0xfff0) },
  '12 bits': { ...twelve, PixelData: noise(Uint16Array, COUNT, 0xfff) },
  '12 bits, signed': { ...twelve, PixelRepresentation: 1, PixelData: noise(Int16Array, COUNT, 0xfff, -2048) },
  '16 bits, signed': { PixelRepresentation: 1, PixelData: noise(Int16Array, COUNT, 0xffff, -32768) },
  '8 bits': { ...eight, PixelData: { vr: 'OB', value: noise(Uint8Array, COUNT, 0xff) } },
  RGB: colour('RGB', 0),
  'planar RGB': colour('RGB', 1),
  YBR_FULL: colour('YBR_FULL', 0),
};

async function pictures(path) {
  const file = open(path);
  const count = declaredFrames(file.dataSet);
  const frames = await Promise.all([...new Set([1, count])].map((n) => decodeFrame(readFrame(file, n))));
  return frames.map(({ pixels, lossy }) => ({
    lossy,
    values: Buffer.from(Float32Array.from(pixels).buffer),
  }));
}
const samePictures = (a, b) =>
  a.every((one, i) => one.lossy === b[i].lossy && one.values.equals(b[i].values));

describe.each(TARGETS.map((uid) => [syntaxName(uid), uid]))('to %s', (_, syntax) => {
  test.each(Object.keys(images))('%s is read back exactly by another toolkit, and by us', async (name) => {
    const original = write(encodeFile(image(images[name])));
    const converted = await convert(original, syntax);
    expect(open(converted).transferSyntaxUid).toBe(syntax);
    const expected = await pictures(original);
    for (const back of [through(judges[syntax], converted), await convert(converted, EXPLICIT)]) {
      expect(samePictures(await pictures(back), expected)).toBe(true);
      if (name !== 'planar RGB') expect(hex(back) === hex(original)).toBe(true);
    }
  });
});

test('bits beyond BitsStored, such as an overlay, survive every compression', async () => {
  const original = write(encodeFile(image({ ...twelve, PixelData: noise(Uint16Array, COUNT, 0x8fff) })));
  for (const syntax of Object.values(compressions))
    expect(hex(await convert(await convert(original, syntax), EXPLICIT)) === hex(original)).toBe(true);
});

test('RGB is labelled for the colour transform of JPEG 2000, and back', async () => {
  const compressed = await convert(write(encodeFile(image(images['planar RGB']))), compressions['jpeg-2000']);
  const labels = (path) =>
    ['PhotometricInterpretation', 'PlanarConfiguration'].map((key) => open(path).dataSet.string(key));
  expect(labels(compressed)).toEqual(['YBR_RCT', '0']);
  expect(labels(await convert(compressed, IMPLICIT))).toEqual(['RGB', '0']);
});

test('every compression is undone, and only a lossy one is marked', async () => {
  for (const { name, path, lossless } of await writeRamps(join(folder, 'ramps'))) {
    const { dataSet } = open(await convert(path, IMPLICIT));
    const errors = dataSet.bytes('PixelData').map((value, i) => Math.abs(value - rampValue(i % RAMP_SIZE)));
    expect(errors.length, name).toBe(RAMP_SIZE ** 2);
    expect(Math.max(...errors), name).toBeLessThanOrEqual(lossless ? 0 : 2);
    expect(dataSet.string('LossyImageCompression') === '01', name).toBe(!lossless);
  }
});

test('lossy colour JPEG becomes the RGB that DCMTK makes, is marked though it was not, and has its icon expanded', async () => {
  const smooth = Uint8Array.from({ length: 32 * 32 * 3 }, (_, i) => [200, 40, 0][i % 3] + (i >> 6));
  const rgb = { ...colour('RGB', 0), PixelData: { vr: 'OB', value: smooth } };
  const jpeg = through(['dcmcjpeg', '+eb'], write(encodeFile(ctSlice(1, { ...rgb, size: 32 }))));
  const { dataSet } = open(jpeg);
  const [, stream] = dataSet.element('PixelData').fragments;
  const compressed = {
    ...colour('YBR_FULL_422', 0),
    Rows: 32,
    Columns: 32,
    PixelRepresentation: 0,
    PixelData: { fragments: [dataSet.source.read(stream.offset, stream.length)] },
  };
  const object = ctSlice(1, {
    ...compressed,
    IconImageSequence: [compressed],
    ExtendedOffsetTable: new Uint8Array(8),
  });
  const result = open(await convert(write(encodeFile(object, '1.2.840.10008.1.2.4.50')), IMPLICIT)).dataSet;

  const expected = open(through(['dcmdjpeg'], jpeg)).dataSet.bytes('PixelData');
  for (const holder of [result, result.item('IconImageSequence')]) {
    expect(holder.string('PhotometricInterpretation')).toBe('RGB');
    expect(holder.bytes('PixelData')).toHaveLength(expected.length);
    expect(
      Math.max(...holder.bytes('PixelData').map((value, i) => Math.abs(value - expected[i]))),
    ).toBeLessThanOrEqual(1);
  }
  expect(result.string('LossyImageCompression')).toBe('01');
  expect(result.element('ExtendedOffsetTable')).toBeUndefined();
});

describe('attributes', () => {
  const name = Uint8Array.of(0x4d, 0xfc, 0xff, 0x1b, 0x24, 0x20);
  const lookalike = Buffer.from('feff00e0080000004142434445464748', 'hex');
  const object = ctSlice(1, {
    SpecificCharacterSet: 'ISO_IR 192',
    PatientName: name,
    PixelRepresentation: 1,
    PixelPaddingValue: { vr: 'SS', value: -2000 },
    FrameIncrementPointer: 0x00181063,
    DiffusionBValue: 1000.5,
    ReferencedImageSequence: [{ ReferencedSOPInstanceUID: '1.2.3', ReferencedSegmentNumber: 258 }],
    0x00090010: { vr: 'LO', value: 'ACME' },
    0x00091001: { vr: 'CS', value: 'ACME_LONG_CODE_VALUE_01\\OK', copied: true },
    0x00091002: { vr: 'UN', value: lookalike },
    0x00091003: { vr: 'SQ', value: [{ 0x00090010: { vr: 'LO', value: 'ACME' }, CodeValue: 'INNER' }] },
  });
  const dump = (path) =>
    execFileSync('dcmdump', ['-q', '+L', path], { encoding: 'latin1' })
      .split('\n')
      .filter((line) => /^\s*\((?!0002|fffe)/.test(line) && !line.includes(' SQ '));

  test.each([BIG, compressions.rle])(
    'DCMTK reads the same values in %s, and the way back gives the same bytes',
    async (syntax) => {
      const original = write(encodeFile(object));
      const converted = await convert(original, syntax);
      expect(dump(through(judges[syntax], converted))).toEqual(dump(original));
      expect(readFileSync(await convert(converted, EXPLICIT)).equals(readFileSync(original))).toBe(true);
    },
  );

  test('private elements and undecodable text keep their bytes through implicit VR, where signs are worked out', async () => {
    const original = write(encodeFile(object));
    const back = await convert(await convert(original, IMPLICIT), BIG);
    for (const key of ['PatientName', 0x00091001, 0x00091002])
      expect(hex(back, key)).toBe(hex(original, key));
    expect(dump(back).join('\n')).toMatch(/CodeValue[^]*FD 1000.5 [^]*AT \(0018,1063\)[^]*SS -2000 /);
  });

  test("DCMTK's big endian, deflated and group-length forms come back as DCMTK makes them", async () => {
    const original = write(encodeFile({ ...object, 0x00091003: undefined }));
    const expected = dump(through(['dcmconv', '+g', '+ti'], original));
    for (const option of ['+tb', '+td'])
      expect(dump(await convert(through(['dcmconv', '+g', option], original), IMPLICIT))).toEqual(expected);
  });
});

test.each([
  [
    'video',
    { PixelData: { fragments: [new Uint8Array(8)] } },
    '1.2.840.10008.1.2.4.102',
    EXPLICIT,
    /no such conversion/,
  ],
  ['a lossy target', {}, EXPLICIT, '1.2.840.10008.1.2.4.50', /no such conversion/],
  [
    'a damaged stream',
    { PixelData: { fragments: [new Uint8Array(8)] } },
    compressions.rle,
    EXPLICIT,
    /RLE pixel data is damaged/,
  ],
  ['a missing frame', { NumberOfFrames: 2 }, EXPLICIT, compressions.rle, /incomplete/],
  ['an undeclared frame', { Rows: 8 }, EXPLICIT, compressions.rle, /would be lost/],
  ['32 bits', { Rows: 8, BitsAllocated: 32 }, EXPLICIT, compressions.rle, /32 bits cannot be compressed/],
])('%s is refused before any byte is given', async (_, changes, from, to, message) => {
  await expect(transcodeFile(write(encodeFile(ctSlice(1, changes), from)), to).next()).rejects.toThrow(
    message,
  );
});

test.skipIf(!hasSharedData)(
  'public files show the same picture after conversion, in files that DCMTK parses',
  async () => {
    let count = 0;
    for (const path of filesUnder(join(sharedData, 'syntaxes'))) {
      const expected = await pictures(path).catch(() => undefined);
      if (!expected || !canTranscodeFrom(open(path).transferSyntaxUid)) continue;
      const converted = await convert(path, TARGETS[count++ % 3]);
      execFileSync('dcmdump', ['-q', converted], { stdio: ['ignore', 'ignore', 'pipe'] });
      expect(samePictures(await pictures(converted), expected), path).toBe(true);
    }
    expect(count).toBeGreaterThan(20);
  },
);
