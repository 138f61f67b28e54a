import { execFileSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { basename, join, relative } from 'node:path';
import { zipSync } from 'fflate';
import { expect, onTestFinished, test } from 'vitest';
import { Reconciliation } from '#app/contract/importing';
import { readChanges } from '#app/dicom/change-records';
import { readableMounts } from '#native/burn/mounted-volumes';
import {
  filesUnder,
  hasPydicomData,
  hasSharedData,
  pydicomData,
  sharedData,
} from '../../../e2e/support/data';
import { openLibrary, range, scratchFolder, task } from '../testing/harness';
import { likelyPatients } from './library-patients';
import { OpenedFiles } from './opened-files';
import { fileIdOf, makeDisc, makeIso, place, slice } from './testing/discs';

const beta = { study: 2, PatientName: 'Other^Beta', PatientID: 'B-2' };
const objects = [...range(3).map((n) => slice(n)), slice(1, { series: 2 }), slice(1, beta)];
const disc = () => makeDisc(scratchFolder(), objects);
const whole = [
  ['A-1', '2.25.1', [3, 1]],
  ['B-2', '2.25.2', [1]],
];
const named = (files) => files.map(({ path, reason }) => `${basename(path)}: ${reason}`);

async function station() {
  const harness = await openLibrary();
  const { library } = harness;
  const open = async (path) => {
    const files = new OpenedFiles([path], library.store);
    onTestFinished(() => files.close());
    await files.read(task, true);
    return Object.assign(files, {
      outline: () =>
        files
          .contents()
          .map(({ study, series }) => [study.patientId, study.uid, series.map(({ count }) => count)])
          .sort(),
      filesRead: () => files.catalog.counts().instances,
      async take(uids, wish = {}) {
        const choice = await files.choose(uids, task);
        const reconciler = files.reconciler(choice, Reconciliation.parse(wish), library.catalog);
        using running = library.beginImport();
        return await files.importInto(running, choice, task, reconciler);
      },
    });
  };
  return { ...harness, open };
}

/** The file-set with each path spelt anew. */
function respelt(folder, spell) {
  return Object.fromEntries(
    filesUnder(folder).map((path) => [spell(relative(folder, path)), readFileSync(path)]),
  );
}

function written(files) {
  const folder = scratchFolder();
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(join(folder, name, '..'), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  return folder;
}

test('a disc is listed unread, and read a study at a time, however it was mounted, copied or packed', async () => {
  const { open, instances } = await station();
  const folder = disc();
  const spellings = [
    (name) => name,
    (name) => name.toLowerCase(),
    (name) => `${name};1`,
    (name) => `${name.toLowerCase()}.;1`,
    (name) => `${name}.`,
    (name) => `${name}.dcm`,
    (name) => `Patient CD/${name}`,
    (name) => name.replaceAll('/', '\\'),
  ];
  const packed = (name, bytes) => join(written({ [name]: bytes }), name);
  const iso = (...options) => makeIso(folder, join(scratchFolder(), 'disc.iso'), ...options);
  const sources = [
    join(folder, 'DICOMDIR'),
    ...spellings.map((spell) => written({ ...respelt(folder, spell), 'viewer/RUN.EXE': 'MZ' })),
    ...spellings.map((spell) => packed('disc.zip', zipSync(respelt(folder, spell)))),
    iso('--norock'),
    iso('--norock', '-J'),
    iso('-R', '-J'),
    packed('image.zip', zipSync({ 'disc.iso': readFileSync(iso()) })),
  ];
  for (const path of sources) {
    const files = await open(path);
    expect([files.outline(), files.filesRead()], path).toEqual([whole, 0]);
    expect(files.summary().skipped.filter(({ failure }) => failure)).toEqual([]);
    await files.load(['2.25.1']);
    expect([files.outline(), files.filesRead()]).toEqual([whole, 4]);
    expect(files.contents().map(({ study }) => study.listed)).toEqual([undefined, true]);
    const original = readFileSync(join(folder, fileIdOf(objects[1])));
    expect(readFileSync(files.pathOf('2.25.1.1.2')).equals(original)).toBe(true);
  }
  expect(instances()).toEqual([]);
});

test('a file that is listed under another study is imported with its own', async () => {
  const { open, row } = await station();
  const folder = disc();
  place(folder, slice(9), fileIdOf(objects.at(-1)));
  await (await open(folder)).take(['2.25.1']);
  expect(row().instanceCount).toBe(5);
});

test('what is missing, damaged, overwritten or outside is named, and marks its study', async () => {
  const { open, row, importPaths } = await station();
  const folder = makeDisc(scratchFolder(), [...range(7).map((n) => slice(n)), slice(1, beta)]);
  const path = (n) => join(folder, fileIdOf(slice(n)));
  rmSync(path(2));
  truncateSync(path(3), 900);
  const outside = join(scratchFolder(), 'IM4');
  renameSync(path(4), outside);
  symlinkSync(outside, path(4));
  cpSync(path(1), path(5));
  renameSync(path(6), join(folder, 'renamed'));
  writeFileSync(path(7), Buffer.alloc(5000));
  place(folder, slice(8));

  const files = await open(folder);
  expect(named(files.summary().skipped)).toEqual([
    expect.stringMatching(/IM2.*missing/),
    expect.stringMatching(/IM4.*outside/),
  ]);
  const report = await files.take(['2.25.1']);
  expect(named(report.skipped).sort()).toEqual(
    [/IM2.*missing/, /IM3.*truncated/, /IM4.*outside/, /IM5.*holds another/, /IM7.*not a DICOM/].map(
      (pattern) => expect.stringMatching(pattern),
    ),
  );
  expect(files.contents().map(({ study }) => study.fault)).toEqual([expect.stringMatching(/^5 files/), '']);
  expect(row()).toMatchObject({ instanceCount: 3, fault: expect.stringMatching(/^5 objects are missing/) });

  await importPaths(folder);
  expect(row().instanceCount).toBe(3);
});

test('a disc that has been swapped is not read, and one without a usable DICOMDIR is scanned', async () => {
  const { open } = await station();
  const folder = disc();
  const files = await open(folder);
  truncateSync(join(folder, 'DICOMDIR'), 700);
  await expect(files.load(['2.25.1'])).rejects.toThrow(/has changed/);

  const again = await open(folder);
  expect([again.outline(), again.filesRead()]).toEqual([whole, 5]);
  expect(named(again.summary().skipped)).toEqual([expect.stringMatching(/^DICOMDIR: It is truncated/)]);
  expect(again.contents().map(({ study }) => study.fault)).toEqual(['', '']);
});

test('files that were de-identified under their DICOMDIR show as what they are', async () => {
  const { open } = await station();
  const folder = makeDisc(scratchFolder(), [slice(1), slice(2)]);
  for (const n of [1, 2]) place(folder, slice(n, { study: 9, PatientID: 'X' }), fileIdOf(slice(n)));
  const files = await open(folder);
  await files.load(['2.25.1']);
  expect([files.outline(), files.summary().skipped]).toEqual([[['X', '2.25.9', [2]]], []]);
  expect(files.study('2.25.1').PatientID).toBe('X');
  expect((await files.review(['2.25.1'], task))[0].differences).toEqual([]);
});

test("the files' patient holds unless the directory's, the library's or a typed one is chosen", async () => {
  const folder = disc();
  const filed = { PatientName: 'Tset^Alpha', PatientBirthDate: '', IssuerOfPatientID: 'FAR' };
  for (const object of objects.slice(0, 4)) place(folder, { ...object, ...filed });
  const outcome = async (wish, prepare = undefined) => {
    const { open, dataSets, receive, row } = await station();
    await prepare?.(receive);
    const files = await open(folder);
    expect(await files.take(['2.25.1.1'], wish)).toMatchObject({ stored: 3, held: [], skipped: [] });
    expect(await files.take(['2.25.1.1'], wish)).toMatchObject({ duplicates: 3, held: [] });
    const changes = readChanges(dataSets().find((one) => one.string('SOPInstanceUID') === '2.25.1.1.3'));
    return { ...row(), former: changes.flatMap((one) => one.changes.map(({ before }) => before)) };
  };

  const files = await (await station()).open(folder);
  expect(files.contents()[0].study.patientName).toBe('Test^Alpha');
  expect((await files.review(['2.25.1'], task))[0].differences).toEqual([
    { keyword: 'PatientName', files: 'Tset^Alpha', directory: 'Test^Alpha' },
  ]);
  expect([files.filesRead(), files.contents()[0].study]).toMatchObject([
    2,
    { patientName: 'Tset^Alpha', birthDate: '', instanceCount: 4 },
  ]);

  expect(await outcome({})).toMatchObject({ patientName: 'Tset^Alpha', former: [] });
  expect(await outcome({ prefer: 'directory' })).toMatchObject({
    patientName: 'Test^Alpha',
    issuer: 'FAR',
    former: ['Tset^Alpha'],
  });
  expect(
    await outcome({ values: { PatientName: 'Δοκιμή^Άλφα', PatientID: 'N-1', AccessionNumber: 'NEW' } }),
  ).toMatchObject({
    patientName: 'Δοκιμή^Άλφα',
    patientId: 'N-1',
    issuer: '',
    accessionNumber: 'NEW',
    former: ['ACC1', 'Tset^Alpha', 'A-1', 'FAR'],
  });
  const ours = slice(1, { study: 7, PatientID: 'H-7', IssuerOfPatientID: 'HERE' });
  expect(await outcome({ assignTo: '2.25.7' }, (receive) => receive(ours))).toMatchObject({
    patientName: 'Test^Alpha',
    patientId: 'H-7',
    issuer: 'HERE',
    birthDate: '19700203',
  });
});

test('a study that the library has under one patient is not quietly taken for another', async () => {
  const { open, row } = await station();
  const files = await open(disc());
  await files.take(['2.25.1.1']);
  const report = await files.take(['2.25.1'], { values: { PatientID: 'N-1' } });
  expect([report.stored, report.duplicates, report.held.length, row().patientId]).toEqual([0, 0, 4, 'A-1']);
});

test('two people never get one identity, and a stranger in a series stays out', async () => {
  const { open, instances } = await station();
  const folder = disc();
  place(folder, slice(3, { PatientName: 'Stranger^Gamma', PatientID: 'G-3' }));
  const files = await open(folder);
  await expect(files.take(undefined, { values: { PatientID: 'N' } })).rejects.toThrow(
    /one patient at a time/,
  );
  await expect(files.take(undefined, { values: { AccessionNumber: 'N' } })).rejects.toThrow(/one study/);
  await expect(files.take(undefined, { prefer: 'directory' })).rejects.toThrow(/Stranger, Gamma/);
  await expect(files.take(['2.25.404'])).rejects.toThrow(/not among/);
  expect(instances()).toEqual([]);
  const report = await files.take(['2.25.1'], { values: { PatientID: 'N' } });
  expect([report.stored, named(report.skipped)]).toEqual([
    3,
    [expect.stringMatching(/IM3.*another patient/)],
  ]);
});

test('likely patients come in order, with what speaks against them', async () => {
  const { receive, library } = await station();
  const people = [
    ['Else^Some', 'A-1', '19991231'],
    ['Else^Some', 'X-2', '19700203'],
    ['Test^A', 'X-3', '19700203'],
    ['TEST^ALPHA', 'X-4', '19700203'],
  ];
  for (const [i, [PatientName, PatientID, PatientBirthDate]] of people.entries())
    await receive(slice(1, { study: i + 1, PatientName, PatientID, PatientBirthDate }));
  const likely = likelyPatients(library.catalog, {
    patientName: 'Test^Alpha',
    patientId: 'A-1',
    birthDate: '19700203',
  });
  expect(likely.map(({ patientId, why }) => `${patientId}: ${why}`)).toEqual([
    'X-4: same name, same birth date',
    'X-3: similar name, same birth date',
    'A-1: same ID, another name, another birth date',
  ]);
});

test('discs are found wherever they are mounted', () => {
  const table = [
    '/dev/sda1 / ext4 rw',
    '/dev/sr0 /mnt/my\\040cd iso9660 ro',
    '/dev/sdb1 /run/media/u/USB vfat ro',
  ];
  expect(readableMounts(table.join('\n'))).toEqual([
    { path: '/mnt/my cd', optical: true },
    { path: '/run/media/u/USB', optical: false },
  ]);
});

test.skipIf(!hasPydicomData)(
  "pydicom's DICOMDIRs list each file under the study and series that it is of",
  async () => {
    const { open } = await station();
    const folder = join(pydicomData, 'test_files/dicomdirtests');
    for (const name of ['', '-bigEnd', '-implicit', '-nooffset', '-nopatient', '-reordered']) {
      const files = await open(join(folder, `DICOMDIR${name}`));
      const seriesOf = () =>
        files
          .contents()
          .flatMap(({ study, series }) => series.map(({ uid, count }) => `${study.uid} ${uid} ${count}`))
          .sort();
      const listed = seriesOf();
      expect([files.summary(), files.filesRead()], name).toMatchObject([
        { instanceCount: 31, skipped: [] },
        0,
      ]);
      await files.load(undefined);
      expect([listed, files.filesRead()], name).toEqual([seriesOf(), 31]);
    }
    expect((await open(join(folder, 'DICOMDIR-empty.dcm'))).summary().studyCount).toBe(0);
    expect((await open(folder)).summary().instanceCount).toBe(81);
  },
);

test.skipIf(!hasSharedData)(
  'real discs: names in eleven character sets, and indexes without their files',
  async () => {
    const { open } = await station();
    const files = await open(join(sharedData, 'discs/character-sets'));
    const names = () =>
      files
        .contents()
        .map(({ study }) => study.patientName)
        .sort();
    const listed = names();
    expect([listed.length, files.filesRead()]).toEqual([11, 0]);
    expect(listed).toContain('Διονυσιος');
    expect(await files.take()).toMatchObject({ stored: 11, skipped: [] });
    expect(names()).toEqual(listed);

    for (const name of ['index-only-dcmtk', 'index-only-orthanc']) {
      const path = join(sharedData, 'discs', name);
      const index = await open(path);
      const dump = execFileSync('dcmdump', ['+P', 'ReferencedFileID', join(path, 'DICOMDIR')], {
        encoding: 'utf8',
      });
      expect(index.summary().skipped).toHaveLength(dump.trim().split('\n').length);
      const [{ study }] = index.contents();
      expect(study).toMatchObject({ instanceCount: 0, fault: expect.stringContaining('could not be read') });
      expect(() => index.study(study.uid)).toThrow(/None of this study's files/);
    }
  },
);
