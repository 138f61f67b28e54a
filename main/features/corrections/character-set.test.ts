import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createMultibyteEncoder } from '@exodus/bytes/multi-byte.js';
import { createSinglebyteEncoder } from '@exodus/bytes/single-byte.js';
import { expect, onTestFinished, test, vi } from 'vitest';
import { namedCharacterSet } from '#app/dicom/character-sets';
import { decodeText } from '#app/dicom/decode-text';
import { encodeText } from '#app/dicom/encode-text';
import { IMPLEMENTATION_CLASS_UID } from '#app/dicom/identity';
import { parseFile } from '#app/dicom/parse-file';
import { IMPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { encodeFile } from '#app/dicom/write-file';
import { declareCharacterSet } from '../../library/character-set';
import { OpenedFiles } from '../../library/inputs/opened-files';
import { Library } from '../../library/library';
import { ctSlice, openLibrary, scratchFolder, task } from '../../library/testing/harness';
import { applyCorrection } from './apply';
import { readingsOf } from './character-set';

const encoders = {
  utf8: (text) => Buffer.from(text),
  gbk: createMultibyteEncoder('gbk'),
  latin1: (text) => Buffer.from(text, 'latin1'),
};
const raw = (text, encoding, vr = 'PN') => {
  const bytes = (encoders[encoding] ?? createSinglebyteEncoder(encoding))(text);
  return { vr, value: Uint8Array.from(bytes.length % 2 ? [...bytes, 0x20] : bytes), copied: true };
};
const named = (n, text, encoding, SpecificCharacterSet, more) =>
  ctSlice(n, { SpecificCharacterSet, PatientName: raw(text, encoding), ...more });
const declare = (library, set) =>
  library.exclusively(() => declareCharacterSet(library, '2.25.1', set, 'Test', task));

test.each(['ISO_IR 203', '\\ISO 2022 IR 203'])('Latin-9 is read and written as %s', (set) => {
  const bytes = encodeText('Cœur^Šablona€', set, 'PN');
  expect([...bytes].filter((byte) => byte > 0x7f)).toEqual([0xbd, 0xa6, 0xa4]);
  expect(decodeText(bytes, set, 'PN')).toBe('Cœur^Šablona€');
});

test.each([
  ['Prüfung^Tést', 'utf8', undefined, 'ISO_IR 192', true],
  ['测试^样本', 'gbk', 'ISO_IR 100', 'GBK', undefined],
  ['Проба^Тест', 'iso-8859-5', undefined, 'ISO_IR 144', true],
])(
  '%s in %s, declared as %s, is put right with all that follows',
  async (name, encoding, declared, set, doubt) => {
    const { library, receive, row, dataSets, root, instances } = await openLibrary();
    const slice = (n) => named(n, name, encoding, declared, { SeriesDescription: raw(name, encoding, 'LO') });
    await receive(slice(1));
    const { patientName: garbled, textInDoubt } = row();
    expect([garbled === name, textInDoubt]).toEqual([false, doubt]);
    const own = { series: 2, InstanceCreatorUID: IMPLEMENTATION_CLASS_UID, ImageComments: '90°' };
    await receive(ctSlice(1, { ...own, SpecificCharacterSet: 'ISO_IR 192', PatientName: garbled }));
    expect(await readingsOf(join(root, instances()[0].path))).toContainEqual(
      expect.objectContaining({ characterSet: set, patientName: name }),
    );

    await declare(library, 'ISO_IR 101');
    expect(await declare(library, set)).toBe(2);
    expect([(await receive(slice(1))).kind, (await receive(slice(2))).kind]).toEqual(['duplicate', 'stored']);
    for (const rebuilt of [false, true]) {
      if (rebuilt) await library.check(true, task);
      expect([row().patientName, row().textInDoubt, row().instanceCount]).toEqual([name, undefined, 3]);
      expect(library.catalog.seriesOf(library.catalog.study('2.25.1'))[0].description).toBe(name);
    }
    expect(dataSets().map((one) => one.string('PatientName'))).toEqual([name, name, name]);
    expect(dataSets().map((one) => one.string('ImageComments'))).toContain('90°');
  },
);

const AUTHOR = { at: new Date(), author: '', role: '', institution: '', stationName: '' };

test.each([
  ['gbk', 'GBK', '王^小明', '胸部'],
  ['utf8', 'ISO_IR 192', 'Müller^Jörg', 'Schädel, größer'],
])('after a name in %s was typed in, naming %s puts the rest right', async (encoding, set, name, words) => {
  const { library, receive, row, dataSets } = await openLibrary();
  const original = named(1, name, encoding, undefined, { StudyDescription: raw(words, encoding, 'LO') });
  await receive(original);
  const changes = { kind: 'study', studyUid: '2.25.1', values: { PatientName: name } };
  await applyCorrection(library, { changes, reason: 'CORRECT', who: '' }, AUTHOR, task);
  expect(await declare(library, set)).toBe(1);
  expect(row()).toMatchObject({ patientName: name, description: words });
  expect(dataSets()[0].string('StudyDescription')).toBe(words);
  expect((await receive(original)).kind).toBe('duplicate');
});

test('a Windows code page is converted, and objects that declare their set are left alone', async () => {
  const { library, receive, row, dataSets } = await openLibrary();
  await receive(
    ctSlice(1, { SpecificCharacterSet: undefined, StudyDescription: raw('Череп', 'windows-1251', 'LO') }),
  );
  await receive(ctSlice(2, { SpecificCharacterSet: 'ISO_IR 100', ImageComments: 'Knöchel' }));
  expect(await declare(library, namedCharacterSet('cp1251'))).toBe(1);
  expect(row().description).toBe('Череп');
  expect(dataSets().map((one) => [one.declaredCharacterSet, one.string('ImageComments')])).toEqual([
    ['ISO_IR 192', ''],
    ['ISO_IR 100', 'Knöchel'],
  ]);
  expect(['ISO-8859-5', 'euc-kr', 'klingon'].map(namedCharacterSet)).toEqual([
    'ISO_IR 144',
    '\\ISO 2022 IR 149',
    '',
  ]);
});

test.each([true, false])(
  'importing with and without the set gives one study (without first: %s)',
  async (first) => {
    const { library, importPaths, row, batches } = await openLibrary();
    const folder = scratchFolder();
    const objects = [
      named(1, '测试^样本', 'gbk'),
      named(1, 'Müller^Jörg', 'latin1', 'ISO_IR 100', { study: 2 }),
    ];
    objects.forEach((object, i) => writeFileSync(join(folder, `${i}.dcm`), encodeFile(object)));
    if (first) await importPaths(folder);
    const files = new OpenedFiles([folder], library.store);
    onTestFinished(() => files.close());
    await files.read(task, true, 'GBK');
    using running = library.beginImport();
    await files.importInto(running, await files.choose(undefined, task), task);
    expect((await importPaths(folder)).duplicates).toBe(2);
    expect([row().patientName, row('2.25.2').patientName, batches()]).toEqual([
      '测试^样本',
      'Müller^Jörg',
      [],
    ]);
  },
);

test('a set that the bytes cannot be is refused, and naming Latin-1 settles the doubt', async () => {
  const { library, receive, row } = await openLibrary();
  await receive(named(1, 'Müller^Eva', 'latin1', undefined));
  await expect(declare(library, 'ISO_IR 192')).rejects.toThrow('cannot be ISO_IR 192');
  expect(row().textInDoubt).toBe(true);
  await declare(library, 'ISO_IR 100');
  expect([row().patientName, row().textInDoubt]).toEqual(['Müller^Eva', undefined]);
});

test('opened files are read and imported in a named set, but for those that are valid UTF-8', async () => {
  const { library, importPaths, row } = await openLibrary();
  const folder = scratchFolder();
  const objects = [
    named(1, '测试^样本', 'gbk'),
    named(1, 'Prüfung^Tést', 'utf8', 'ISO_IR 192', { study: 2 }),
  ];
  objects.forEach((object, i) => writeFileSync(join(folder, `${i}.dcm`), encodeFile(object)));
  const files = new OpenedFiles([folder], library.store);
  onTestFinished(() => files.close());
  await files.read(task, true, 'GBK');
  expect(parseFile(readFileSync(files.pathOf('2.25.1.1.1'))).dataSet.string('PatientName')).toBe('测试^样本');
  using running = library.beginImport();
  expect(
    (await files.importInto(running, await files.choose(undefined, task), task)).warning,
  ).toBeUndefined();
  expect([row().patientName, row('2.25.2').patientName]).toEqual(['测试^样本', 'Prüfung^Tést']);

  writeFileSync(join(folder, '2.dcm'), encodeFile(named(1, '测试^样本', 'gbk', undefined, { study: 3 })));
  expect((await importPaths(join(folder, '2.dcm'))).warning).toContain('declares no character set');
});

const agfa = (n, PatientName, copy, more) =>
  ctSlice(n, {
    PatientName,
    0x00330011: 'MITRA OBJECT UTF8 ATTRIBUTES 1.0',
    0x00331102: raw(copy, 'utf8'),
    ...more,
  });

test('Agfa’s copy gives a name its letters, and goes when the name is edited', async () => {
  const { library, receive, row, root, instances } = await openLibrary();
  const more = {
    StudyDescription: '??',
    0x00331104: raw('胸部', 'utf8', 'LO'),
    ReferringPhysicianName: 'Nov?k',
    0x00331106: raw('Novák', 'utf8'),
  };
  await receive(agfa(1, 'Dvo??k^Ji??', 'Dvořák^Jiří', more), { syntax: IMPLICIT_LITTLE_ENDIAN });
  expect((await receive(ctSlice(2, { PatientName: 'Dvo??k^Ji??' }))).kind).toBe('stored');
  expect(row()).toMatchObject({
    patientName: 'Dvořák^Jiří',
    description: '胸部',
    referringPhysician: 'Novák',
  });
  expect(row().textInDoubt).toBeUndefined();

  const changes = {
    kind: 'study',
    studyUid: '2.25.1',
    values: { PatientName: 'Other^Bob', PatientID: 'B' },
    alone: true,
  };
  const author = { at: new Date(), author: '', role: '', institution: '', stationName: '' };
  await applyCorrection(library, { changes, reason: 'CORRECT', who: '' }, author, task);
  for (const { path } of instances())
    expect(parseFile(readFileSync(join(root, path))).dataSet.element(0x00331102)).toBeUndefined();
});

test.each(['Other^Bob', 'M?ller^Eva', ''])('Agfa’s copy of another name does not replace "%s"', (name) => {
  expect(parseFile(encodeFile(agfa(1, name, 'Dvořák^Jiří'))).dataSet.string('PatientName')).toBe(name);
});

test('text that an earlier release indexed wrongly is read again', async () => {
  const { library, receive, root } = await openLibrary();
  await receive(named(1, 'Cœur^Šablona', 'iso-8859-15', 'ISO_IR 203'));
  await receive(named(1, 'Müller^Eva', 'latin1', undefined, { study: 2 }));
  library.catalog.revise('2.25.1', { PatientName: 'C½ur^¦ablona' });
  library.catalog.db.run('UPDATE studies SET textInDoubt = -1');
  await library.close();
  const again = await Library.open(root, library.observer, library.samePixels);
  onTestFinished(() => again.close());
  await again.start(task);
  await vi.waitFor(() => expect(again.catalog.studiesWithUnreadText()).toEqual([]));
  expect(again.catalog.study('2.25.1')).toMatchObject({ PatientName: 'Cœur^Šablona', textInDoubt: 0 });
  expect(again.catalog.study('2.25.2')).toMatchObject({ PatientName: 'Müller^Eva', textInDoubt: 1 });
});
