import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { memorySource } from '#app/dicom/byte-source';
import { DamagedDicomError, NotDicomError } from '#app/dicom/errors';
import { parseFile } from '#app/dicom/parse-file';
import { listIso } from '#app/discs/read-iso';
import { range, scratchFolder } from '../testing/harness';
import { listedObjects } from './dicomdir';
import { makeDisc, makeIso, place, slice } from './testing/discs';

const SECTOR = 2048;
const NEXT = 'OffsetOfTheNextDirectoryRecord';
const LOWER = 'OffsetOfReferencedLowerLevelDirectoryEntity';
const objects = [1, 2].flatMap((study) => range(2).map((n) => slice(n, { study, PatientID: `P${study}` })));

function seeded(seed) {
  return (below) => (seed = (seed * 48_271) % 2_147_483_647) % below;
}

const listed = (bytes) => listedObjects(parseFile(bytes), 'DICOMDIR');
const outline = (bytes) =>
  listed(bytes)
    .map(({ study, uid }) => `${study.PatientID} ${uid}`)
    .sort();
const dicomdir = () => readFileSync(join(makeDisc(scratchFolder(), objects), 'DICOMDIR'));
const recordsOf = (bytes) => parseFile(bytes).dataSet.items('DirectoryRecordSequence');
const startOf = (record) => record.elements[0].start - 8;
const expected = objects.map(({ PatientID, SOPInstanceUID }) => `${PatientID} ${SOPInstanceUID}`);

test('offsets that are shifted, zeroed or circular lose no file, and an inactive patient is left out', () => {
  const original = dicomdir();
  const records = recordsOf(original);
  const changed = (change) => {
    const bytes = Buffer.from(original);
    change((record, keyword, value) => bytes.writeUInt32LE(value, record.element(keyword).offset), bytes);
    return bytes;
  };
  const placed = (bytes) => listed(bytes).map((one) => one.placed);

  const withoutPreamble = original.subarray(128);
  expect([outline(withoutPreamble), placed(withoutPreamble)]).toEqual([expected, Array(4).fill(true)]);
  for (const bytes of [
    changed((set) =>
      records.forEach((record) => [NEXT, LOWER].forEach((keyword) => set(record, keyword, 0))),
    ),
    changed((set) => set(records[4], NEXT, startOf(records[3]))),
    changed((set) => set(records[0], NEXT, 12_345)),
  ])
    expect([outline(bytes), placed(bytes)]).toEqual([expected, Array(4).fill(false)]);
  const retired = changed((_, bytes) => bytes.writeUInt16LE(0, records[0].element('RecordInUseFlag').offset));
  expect(outline(retired)).toEqual(
    expected.filter((line) => !line.startsWith(records[0].string('PatientID'))),
  );
});

test('a DICOMDIR with any offsets lists each file once, and one with any bytes is read or refused', () => {
  const original = dicomdir();
  const records = recordsOf(original);
  const random = seeded(7);
  for (let round = 0; round < 1000; round++) {
    const bytes = Buffer.from(original);
    for (let i = random(6); i >= 0; i--) {
      const { offset } = records[random(records.length)].element([NEXT, LOWER][random(2)]);
      bytes.writeUInt32LE([0, random(2 ** 31), startOf(records[random(records.length)])][random(3)], offset);
    }
    expect(
      listed(bytes)
        .map(({ uid }) => uid)
        .sort(),
    ).toEqual(objects.map((one) => one.SOPInstanceUID));
    for (let i = random(4); i >= 0; i--) bytes[128 + random(bytes.length - 128)] = random(256);
    try {
      expect(listed(bytes).length).toBeLessThanOrEqual(records.length);
    } catch (error) {
      if (!(error instanceof DamagedDicomError || error instanceof NotDicomError)) throw error;
    }
  }
});

const contentsOf = (image) =>
  Object.fromEntries(
    listIso(memorySource(image)).map(({ name, extents, fault }) => [
      name,
      fault ??
        Buffer.concat(
          extents.map(({ offset, length }) => image.subarray(offset, offset + length)),
        ).toString(),
    ]),
  );
const folderWith = (files) => {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
};
const imageOf = (folder, ...options) =>
  readFileSync(makeIso(folder, join(scratchFolder(), 'a.iso'), ...options));

test("an image's names are Rock Ridge's, else Joliet's, else its own", () => {
  const long = `Größe ${'x'.repeat(200)}`;
  expect(contentsOf(imageOf(folderWith({ [long]: 'a' }), '-R', '-J'))).toEqual({ [long]: 'a' });
  const folder = folderWith({ 'Größe 1.dcm': 'a', im2: 'b' });
  expect(contentsOf(imageOf(folder, '--norock', '-J'))).toEqual({ 'Größe 1.dcm': 'a', im2: 'b' });
  expect(contentsOf(imageOf(folder, '--norock'))).toMatchObject({ IM2: 'b' });

  const many = Object.fromEntries(range(100).map((n) => [`IM${n}`, `${n}`]));
  expect(contentsOf(imageOf(folderWith(many)))).toEqual(many);

  const deep = `${'d/'.repeat(12)}IM1`;
  place(folder, objects[0], deep);
  execFileSync('ln', ['-s', 'im2', join(folder, 'link')]);
  const moved = contentsOf(imageOf(folder, '-R', '-rr_reloc_dir', 'MOVED'));
  expect(Object.keys(moved).sort()).toEqual(['Größe 1.dcm', deep, 'im2', 'link']);
  expect(moved.link).toMatch(/is a link/);
});

test('the last session is read, whether or not the start of the image points to it', () => {
  const image = join(scratchFolder(), 'grown.iso');
  const session = (files) =>
    execFileSync('xorriso', ['-dev', image, '-joliet', 'on', '-map', folderWith(files), '/'], {
      stdio: 'pipe',
    });
  session({ DICOMDIR: 'old', IM1: 'one' });
  const firstDescriptors = readFileSync(image).subarray(0, 32 * SECTOR);
  session({ DICOMDIR: 'newer', IM2: 'two' });
  session({ DICOMDIR: 'newest', IM3: 'three' });
  const all = { DICOMDIR: 'newest', IM1: 'one', IM2: 'two', IM3: 'three' };
  const bytes = readFileSync(image);
  expect(contentsOf(bytes)).toEqual(all);
  // On a write-once disc the first session's descriptors stay.
  firstDescriptors.copy(bytes);
  expect(contentsOf(bytes)).toEqual(all);

  const nested = imageOf(folderWith({ 'INNER.ISO': bytes, IM9: 'nine' }));
  expect(Object.keys(contentsOf(nested)).sort()).toEqual(['IM9', 'INNER.ISO']);
});

test('an image in UDF alone is read, and within its bounds when damaged', () => {
  // From `genisoimage -udf -no-pad -input-charset utf-8`, with its ISO 9660 descriptor struck out.
  const udf = gunzipSync(readFileSync(join(import.meta.dirname, 'testing/udf.iso.gz')));
  expect(contentsOf(udf)).toEqual({
    DICOMDIR: 'first',
    EMPTY: '',
    'DICOM/山田/IM1': 'b'.repeat(10_000),
    ...Object.fromEntries(range(60).map((n) => [`MANY/IM${n}`, ''])),
  });
  expect(contentsOf(udf.subarray(0, udf.indexOf('bbbbbbbb') + 5000))['DICOM/山田/IM1']).toContain(
    'truncated',
  );
  const packets = Buffer.from(udf);
  packets[udf.indexOf('*OSTA UDF Compliant') - 217 + 440] = 2;
  expect(() => contentsOf(packets)).toThrow(/form of UDF.*Mount it/);

  const random = seeded(5);
  const used = range(udf.indexOf('bbbbbbbb'), 0).filter((at) => udf[at] !== 0);
  for (let round = 0; round < 200; round++) {
    const bytes = Buffer.from(udf);
    for (let i = 0; i < 20; i++) bytes[used[random(used.length)] + random(3)] = random(256);
    let files = [];
    try {
      files = listIso(memorySource(bytes));
    } catch (error) {
      expect(error.name).toBe('Error');
    }
    expect(
      files.flatMap(({ extents }) => extents).filter(({ offset, length }) => offset + length > bytes.length),
    ).toEqual([]);
  }
});

test('a cut image names what it lacks', () => {
  const image = imageOf(folderWith({ A: 'first', B: 'b'.repeat(10_000) }), '-no-pad');
  const cut = contentsOf(image.subarray(0, image.indexOf('bbbbbbbb') + 5000));
  expect(cut).toEqual({ A: 'first', B: expect.stringContaining('truncated') });
});

test('an image with any bytes changed is read within its bounds, or refused in words', () => {
  const folder = makeDisc(scratchFolder(), objects);
  const random = seeded(11);
  for (const options of [['-R'], ['--norock', '-J']]) {
    const original = imageOf(folder, '-no-pad', ...options);
    const used = range(original.indexOf('DICM'), 0).filter((at) => original[at] !== 0);
    for (let round = 0; round < 1500; round++) {
      const bytes = Buffer.from(original.subarray(0, random(10) ? undefined : random(original.length)));
      for (let i = random(12); i >= 0; i--)
        bytes[used[random(used.length)] + random(3)] = [random(256), 255, 0][random(3)];
      const source = {
        length: bytes.length,
        read(offset, length) {
          if (offset + length > bytes.length) throw new RangeError('Read past the end');
          return bytes.subarray(offset, offset + length);
        },
      };
      try {
        for (const { extents, fault } of listIso(source))
          for (const { offset, length } of extents) if (!fault && length > 0) source.read(offset, length);
      } catch (error) {
        expect(error.message).toMatch(/^The image/);
      }
    }
  }
});
