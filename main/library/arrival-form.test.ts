import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { EXPLICIT_LITTLE_ENDIAN as EXPLICIT } from '#app/dicom/transfer-syntaxes';
import { encodeDataSet } from '#app/dicom/write-data-set';
import { encodeFile } from '#app/dicom/write-file';
import { readObjectBytes } from '../base/files/object-bytes';
import { compressions } from '../codecs/transcode/targets';
import { transcodeFile } from '../codecs/transcode/transcode';
import { adoptPatient } from './corrections';
import { ctSlice, openLibrary, scratchFolder, task, writeObjects } from './testing/harness';

const bodyOf = (attributes) =>
  Buffer.from(encodeDataSet(attributes, { explicitVr: true, littleEndian: true }));
const endsWith = (file, body) => file.subarray(-body.length).equals(body);

describe('compression on arrival', () => {
  test.each(Object.entries(compressions))(
    '%s keeps every byte, and a second copy is a duplicate',
    async (name, uid) => {
      const { receive, instances, root, library, filesIn } = await openLibrary({
        settings: { 'intake.compression': name },
      });
      const object = ctSlice(1, { size: 64, 0x00090010: { vr: 'LO', value: 'ACME' } });
      expect((await receive(object)).kind).toBe('stored');
      const [{ path, TransferSyntaxUID }] = instances();
      expect(TransferSyntaxUID).toBe(uid);
      expect(endsWith(await buffer(transcodeFile(join(root, path), EXPLICIT)), bodyOf(object))).toBe(true);
      expect((await receive(object)).kind).toBe('duplicate');
      expect(filesIn('incoming')).toEqual([]);
      expect((await library.check(false, task)).problems).toEqual([]);
    },
  );

  test('what cannot be compressed, or would grow, stays as received, and so does an import', async () => {
    const { receive, importPaths, instances, filesIn } = await openLibrary({
      settings: { 'intake.compression': 'rle' },
    });
    await receive(ctSlice(1, { Rows: 8, BitsAllocated: 32 }));
    await receive(ctSlice(2, { NumberOfFrames: 2 }));
    await receive(ctSlice(3, { PixelData: randomBytes(512) }));
    await receive(ctSlice(4, { PixelData: undefined }));
    await importPaths(...writeObjects(scratchFolder(), [ctSlice(5, { size: 64 })]));
    expect(instances().map(({ TransferSyntaxUID }) => TransferSyntaxUID)).toEqual(Array(5).fill(EXPLICIT));
    expect(filesIn('incoming')).toEqual([]);
  });
});

describe('text that declares no character set', () => {
  const node = {
    id: 'a',
    alias: 'Athens',
    aeTitle: 'SCANNER',
    host: '127.0.0.1',
    characterSet: 'ISO_IR 126',
  };
  const settings = { 'nodes.known': [node] };
  const object = ctSlice(1, { size: 64, PatientName: Uint8Array.of(0xc1, 0xc2, 0x5e, 0xc3, 0xc4, 0x20) });

  test('is read in its node’s set, even after the node is gone and the index rebuilt', async () => {
    const { receive, library, instances, root } = await openLibrary({ settings });
    await receive(object);
    await library.settingsStore.set({ 'nodes.known': [] });
    await library.check(true, task);
    const path = join(root, instances()[0].path);
    expect(library.catalog.study('2.25.1').PatientName).toBe('ΑΒ^ΓΔ');
    expect(parseFile(await readObjectBytes(path, false)).dataSet.string('PatientName')).toBe('ΑΒ^ΓΔ');
    expect(endsWith(readFileSync(path), bodyOf(object))).toBe(true);
  });

  test('keeps its reading from the web, through compression and through a correction', async () => {
    const { library, dataSets } = await openLibrary({
      settings: { ...settings, 'intake.compression': 'rle' },
    });
    await library.receiver.receiveFile('Athens', Readable.from([encodeFile(object)]));
    await library.exclusively(() =>
      adoptPatient(library, '2.25.1', { PatientID: 'A-1', PatientSex: 'O' }, { reason: 'CORRECT' }),
    );
    expect(dataSets()[0].string('PatientSex')).toBe('O');
    expect(dataSets()[0].string('PatientName')).toBe('ΑΒ^ΓΔ');
  });

  test('is Latin-1 from a stranger, and a declared set wins', async () => {
    const { receive, dataSets } = await openLibrary({ settings });
    await receive(object, { callingAeTitle: 'OTHER' });
    await receive(
      ctSlice(1, { study: 2, PatientName: object.PatientName, SpecificCharacterSet: 'ISO_IR 144' }),
    );
    expect(
      dataSets()
        .map((one) => one.string('PatientName'))
        .sort(),
    ).toEqual(['ÁÂ^ÃÄ', 'СТ^УФ']);
  });
});

test('a file from the web that breaks off is not kept, and marks its study', async () => {
  const { library, instances, row } = await openLibrary();
  const whole = encodeFile(ctSlice(1));
  expect((await library.receiver.receiveFile('Web', Readable.from([whole]))).kind).toBe('stored');
  async function* broken() {
    yield encodeFile(ctSlice(2)).subarray(0, -100);
    throw new Error('lost');
  }
  await expect(library.receiver.receiveFile('Web', broken())).rejects.toThrow('lost');
  library.arrivals.transferEnded(['2.25.1'], false, false);
  expect(instances()).toHaveLength(1);
  expect(JSON.stringify(row())).toContain('The transfer from Web broke off');
});
