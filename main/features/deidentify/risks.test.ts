import { expect, test } from 'vitest';
import { markOf } from '#app/objects/identifying';
import { copyOf } from './testing/run';

const image = (end, more) => ({
  SOPClassUID: `1.2.840.10008.5.1.4.1.1.${end}`,
  ImageType: ['ORIGINAL', 'PRIMARY', 'AXIAL'],
  ImagePositionPatient: [0, 0, 0],
  Rows: 2,
  Columns: 2,
  SamplesPerPixel: 1,
  BitsAllocated: 8,
  PixelData: { vr: 'OB', value: new Uint8Array(4) },
  ...more,
});
const secondary = (...values) => ({ ImageType: ['DERIVED', 'SECONDARY', ...values] });

test.each([
  [
    'paperwork filed as RF',
    image('12.2', { ImageType: ['ORIGINAL', 'PRIMARY', 'SINGLE PLANE'] }),
    'undeclared',
  ],
  ['a scan that denies its text', image('1', { ConversionType: 'SD', BurnedInAnnotation: 'NO' }), 'capture'],
  ['a screen save filed as MR', image('4', secondary('SCREEN SAVE')), 'capture'],
  ['a protocol page filed as CT', image('2', secondary('OTHER', 'CT_SOM5 PROT')), 'capture'],
  ['a dose page known by its description', image('2', { SeriesDescription: 'Dose Report' }), 'capture'],
  ['a CT that lies nowhere', image('2', { ImagePositionPatient: undefined }), 'capture'],
  ['a secondary CT of no known kind', image('2', secondary()), 'undeclared'],
  ['an image of an unknown class', image('999'), 'undeclared'],
  ['a low dose CT', image('2', { SeriesDescription: 'Low dose chest' }), undefined],
  ['a reformat', image('2', secondary('REFORMATTED')), undefined],
  ['fluoroscopy that says it has no text', image('12.2', { BurnedInAnnotation: 'NO' }), undefined],
])('a copy says whether it may still identify: %s', async (_, input, mark) => {
  const { dataSet } = await copyOf(input);
  expect([markOf(dataSet), dataSet.string('PatientIdentityRemoved')]).toEqual([mark, mark ? 'NO' : 'YES']);
});

test('a second de-identification does not clear the mark, until someone has looked', async () => {
  const { bytes } = await copyOf(image('2', { SeriesDescription: 'Dose Report' }));
  expect(markOf((await copyOf(bytes)).dataSet)).toBe('capture');
  expect(markOf((await copyOf(bytes, { job: { reviewed: ['capture'] } })).dataSet)).toBeUndefined();
});
