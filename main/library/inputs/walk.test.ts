import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { crc32, deflateRawSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { DEFLATED_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { encodeDataSet } from '#app/dicom/write-data-set';
import { encodeFile, encodeFileHeader } from '#app/dicom/write-file';
import { openDicomFile } from '../../base/files/dicom-file';
import { settle } from '../settle';
import { ctSlice, openLibrary, scratchFolder, task, writeObjects } from '../testing/harness';
import { OpenedFiles } from './opened-files';

const EXPLICIT = { explicitVr: true, littleEndian: true };
const leftOut = ({ skipped }) =>
  skipped.map(({ path, reason, failure }) => [basename(path), reason, failure]);

function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  return folder;
}

test('each file that is left out is named, and the rest go on', async () => {
  const { importPaths, dataSets, row } = await openLibrary();
  const folder = folderWith({
    a: encodeFile(ctSlice(1)),
    bare: encodeDataSet(ctSlice(2), { explicitVr: false, littleEndian: true }),
    'cut.dcm': encodeFile(ctSlice(3)).subarray(0, -1),
    'empty.dcm': '',
    'notes.txt': 'Not an image',
  });
  symlinkSync(folder, join(folder, 'loop'));
  execFileSync('mkfifo', [join(folder, 'pipe')]);

  const report = await importPaths(folder, join(folder, 'absent'));
  expect(leftOut(report).sort()).toEqual([
    ['absent', 'It does not exist.', true],
    ['cut.dcm', expect.stringMatching(/truncated.*PixelData/), true],
    ['empty.dcm', 'It is empty or truncated.', true],
    ['notes.txt', 'It is not a DICOM file.', false],
    ['pipe', 'It is not an ordinary file.', false],
  ]);
  expect(dataSets().map((dataSet) => dataSet.number('InstanceNumber'))).toEqual([1, 2]);
  expect(row().fault).toMatch(/^1 object is missing.* 1 object is missing/);
  expect(leftOut(await importPaths(join(folder, 'notes.txt')))).toEqual([
    ['notes.txt', 'It is not a DICOM file.', true],
  ]);

  writeFileSync(join(folder, 'cut.dcm'), encodeFile(ctSlice(3)));
  writeFileSync(join(folder, 'empty.dcm'), encodeFile(ctSlice(4)));
  await importPaths(folder);
  expect(row()).toMatchObject({ instanceCount: 4, fault: '' });
});

test('archives open, nested ones too, and their names never become paths', async () => {
  const { importPaths, filesIn, root } = await openLibrary();
  const inner = zipSync({ b: encodeFile(ctSlice(2)) });
  const folder = folderWith({
    'study.zip': zipSync({ '../../escape.dcm': encodeFile(ctSlice(1)), 'deep/inner.zip': inner }),
    'cut.zip': inner.subarray(0, -30),
  });
  const report = await importPaths(folder);
  expect([report.stored, leftOut(report)]).toEqual([
    2,
    [['cut.zip', expect.stringContaining('truncated or damaged'), true]],
  ]);
  expect([filesIn('scratch'), existsSync(join(root, '../escape.dcm'))]).toEqual([[], false]);
});

test('an archive entry with a flipped bit, a bomb and deep nesting are refused', async () => {
  const { importPaths } = await openLibrary();
  const flipped = zipSync({ a: encodeFile(ctSlice(1)) }, { level: 0 });
  flipped[1000] ^= 1;
  const bomb = Buffer.from(zipSync({ a: new Uint8Array(1000) }));
  bomb.writeUInt32LE(2 ** 31, bomb.indexOf('PK\x01\x02') + 24);
  const nested = [1, 2, 3, 4].reduce((bytes) => zipSync({ 'in.zip': bytes }), encodeFile(ctSlice(1)));
  const report = await importPaths(folderWith({ '1.zip': flipped, '2.zip': bomb, '3.zip': nested }));
  expect(report.skipped.map(({ reason }) => reason)).toEqual([
    expect.stringMatching(/checksum/),
    expect.stringMatching(/200 times/),
    expect.stringMatching(/inside 3 other/),
  ]);
});

test('a ZIP in Deflate64 is read, and its sizes are held to', async () => {
  const { importPaths } = await openLibrary();
  const file = encodeFile(ctSlice(1, { Rows: 32, Columns: 32, PixelData: new Uint8Array(2048) }));
  const head = file.subarray(0, -1000);
  const lengths = new Uint8Array(Uint16Array.of(head.length, ~head.length).buffer);
  // A stored block, then the last byte again 1,000 times in one match, which plain deflate cannot say.
  const match = Buffer.alloc(5);
  match.writeUInt32LE(0b011 | (0b10100011 << 3) | (997 << 11));
  const zipOf = (size) => {
    const zip = Buffer.from(
      zipSync({ a: Buffer.concat([Buffer.of(0), lengths, head, match]) }, { level: 0 }),
    );
    for (const method of [8, zip.indexOf('PK\x01\x02') + 10]) {
      zip.writeUInt16LE(9, method);
      zip.writeUInt32LE(crc32(file), method + 6);
      zip.writeUInt32LE(size, method + 14);
    }
    return zip;
  };
  const broken = zipOf(file.length).fill('PK\x05\x06', 0, 4);
  const report = await importPaths(
    folderWith({ '1.zip': zipOf(file.length), '2.zip': zipOf(100), '3.zip': broken }),
  );
  expect([report.stored, report.skipped.map(({ reason }) => reason)]).toEqual([
    1,
    [expect.stringMatching(/the 100 bytes/), expect.stringMatching(/header not found/)],
  ]);
});

test('archives inside an archive share its allowance', async () => {
  const { importPaths } = await openLibrary({ settings: { 'storage.reserveMegabytes': 0 } });
  const inner = Buffer.from(zipSync({ a: new Uint8Array(1000) }));
  inner.writeUInt32LE(0.6 * 2 ** 30, inner.indexOf('PK\x01\x02') + 24);
  const report = await importPaths(folderWith({ 'all.zip': zipSync({ '1.zip': inner, '2.zip': inner }) }));
  expect(leftOut(report)).toEqual([
    ['a', expect.stringMatching(/shorter than the \d+ bytes|disk is full/), true],
    ['2.zip', expect.stringMatching(/200 times/), true],
  ]);
});

test('a DICOMDIR brings in what it lists, however the disc is mounted, and nothing outside', async () => {
  const { importPaths } = await openLibrary();
  const outer = folderWith({ SECRET: encodeFile(ctSlice(9)) });
  const disc = join(outer, 'disc');
  mkdirSync(join(disc, 'img'), { recursive: true });
  writeFileSync(join(disc, 'img/im1.;1'), encodeFile(ctSlice(1)));
  writeFileSync(join(disc, 'img/unlisted'), encodeFile(ctSlice(2)));
  symlinkSync(join(outer, 'SECRET'), join(disc, 'LINK'));
  const records = ['IMG\\IM1', 'IMG\\IM2', '..\\SECRET', 'LINK'].map((value) => ({
    ReferencedFileID: { value, copied: true },
  }));
  writeFileSync(join(disc, 'DICOMDIR'), encodeFile({ DirectoryRecordSequence: records }));

  const report = await importPaths(join(disc, 'DICOMDIR'));
  expect([report.stored, report.skipped.map(({ reason }) => reason)]).toEqual([
    1,
    [expect.stringMatching(/missing/), ...Array(2).fill(expect.stringMatching(/outside/))],
  ]);
});

test('a cut file, and one that a DICOMDIR lists in vain, mark their own study in a folder of several', async () => {
  const { importPaths, row } = await openLibrary();
  const record = (name, uid) => ({ ReferencedFileID: name, ReferencedSOPInstanceUIDInFile: uid });
  const records = [
    { DirectoryRecordType: 'STUDY', StudyInstanceUID: '2.25.2' },
    record('RENAMED', '2.25.2.1.1'),
    record('GONE', '2.25.2.1.2'),
  ];
  const files = Object.fromEntries([1, 2, 3].map((study) => [study, encodeFile(ctSlice(1, { study }))]));
  const report = await importPaths(
    folderWith({
      ...files,
      cut: encodeFile(ctSlice(2)).subarray(0, -1),
      DICOMDIR: encodeFile({ DirectoryRecordSequence: records }),
    }),
  );
  expect(leftOut(report).map(([name]) => name)).toEqual(['cut', 'GONE']);
  expect([1, 2, 3].map((study) => row(`2.25.${study}`).fault !== '')).toEqual([true, true, false]);
});

test('a large deflated object is read, and stays deflated through a correction', async () => {
  const { importPaths, receive, library, batches, instances, root } = await openLibrary();
  await receive(ctSlice(1));
  const big = ctSlice(2, {
    PatientID: 'B-2',
    Rows: 4200,
    Columns: 4200,
    PixelData: new Uint8Array(4200 * 4200 * 2).fill(3),
  });
  const header = encodeFileHeader({
    sopClassUid: big.SOPClassUID,
    sopInstanceUid: big.SOPInstanceUID,
    transferSyntaxUid: DEFLATED_LITTLE_ENDIAN,
  });
  await importPaths(
    folderWith({ big: Buffer.concat([header, deflateRawSync(encodeDataSet(big, EXPLICIT))]) }),
  );
  await settle(library, batches()[0], 'merge');

  using file = await openDicomFile(join(root, instances()[1].path));
  expect([file.transferSyntaxUid, file.size < 100_000, file.dataSet.string('PatientID')]).toEqual([
    DEFLATED_LITTLE_ENDIAN,
    true,
    'A-1',
  ]);
  expect(Buffer.compare(file.dataSet.bytes('PixelData'), big.PixelData)).toBe(0);
});

test('opened files show clashing UIDs apart, and refuse a file that has since changed', async () => {
  const { library, instances } = await openLibrary();
  const paths = writeObjects(scratchFolder(), [
    ctSlice(1),
    ctSlice(1),
    ctSlice(1, { value: 9 }),
    ctSlice(2, { PatientName: 'Other^Beta' }),
  ]);
  const opened = new OpenedFiles(paths, library.store);
  await opened.read(task);
  expect([opened.summary(), instances()]).toMatchObject([{ studyCount: 2, instanceCount: 3 }, []]);
  expect(opened.pathOf('2.25.1.1.1#2')).toBe(paths[2]);

  writeFileSync(paths[0], readFileSync(paths[3]).subarray(2));
  expect(() => opened.pathOf('2.25.1.1.1')).toThrow(/changed/);
  opened.close();
});
