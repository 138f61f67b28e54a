import { expect, test } from 'vitest';
import { isPrivate } from '#app/dicom/dictionary';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { readMosaic } from '#app/imaging/mosaic';
import { mosaic } from '#app/imaging/testing/mosaics';
import { copyOf } from './testing/run';

const privates = ({ elements }) => elements.map(({ tag }) => tag).filter(isPrivate);
const codes = (dataSet) =>
  dataSet.items('DeidentificationMethodCodeSequence').map((item) => item.string('CodeValue'));

test.each([
  [undefined, '1.2.840.10008.1.2', 'remove'],
  [undefined, '1.2.840.10008.1.2.2', 'remove'],
  [undefined, '1.2.840.10008.1.2.1', 'safe'],
  [[0, 0, 1], '1.2.840.10008.1.2.1', 'remove'],
  [[0, 0, -1], '1.2.840.10008.1.2', 'remove'],
])('a mosaic with normal %j in %s keeps its slices in place (%s)', async (normal, syntax, option) => {
  const given = mosaic({ normal, SOPInstanceUID: '1.2.3.4', StudyInstanceUID: '1.2.3' });
  const csa = given[0x00291010];
  if (csa) csa.value = Buffer.concat([csa.value, Buffer.from('SECRET')]);
  const named = { 0x00190010: 'SIEMENS MR HEADER', 0x00191008: { vr: 'CS', value: 'SECRET' } };
  const file = encodeFile({ ...given, ...named }, syntax);
  const { bytes, dataSet } = await copyOf(file, { profile: { privates: option } });
  expect(readMosaic(dataSet)).toMatchObject({ ...readMosaic(parseFile(file).dataSet), count: 7 });
  expect(bytes.toString('latin1')).not.toMatch(/SECRET|Other/);
  expect(privates(dataSet)).toEqual([0x00190010, 0x0019100a, ...(csa ? [0x00290010, 0x00291010] : [])]);
  expect(codes(dataSet)).toEqual(['113100', '113107', '113111']);
  expect(readMosaic((await copyOf(bytes)).dataSet)).toEqual(readMosaic(dataSet));
});

test('text in place of the count does not stay, and an override may remove the count', async () => {
  const text = await copyOf(mosaic({ 0x0019100a: { vr: 'LO', value: 'Doe' } }));
  const overrides = [{ tag: '0019100A', action: 'remove' }];
  for (const { dataSet } of [text, await copyOf(mosaic(), { profile: { overrides } })])
    expect([privates(dataSet), codes(dataSet)]).toEqual([[], ['113100', '113107']]);
});
