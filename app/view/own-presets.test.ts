import { expect, test } from 'vitest';
import { keyedPresets, typedNumber } from './own-presets';
import { describeVoi } from './labels';

const frameOf = (more) => ({
  ...{ kind: 'grey', range: { min: 0, max: 1000 }, vois: [] },
  modalityTransform: { kind: 'rescale', slope: 1, intercept: 0 },
  ...more,
});
const own = [
  { name: 'Kidney', modality: 'CT', unit: 'HU', width: 300, center: 90, key: 2 },
  { name: 'Brain', modality: 'PT', unit: 'SUVbw', width: 15, center: 7.5 },
];
const listed = (frame) =>
  keyedPresets(frame, own).map(({ window, key }) => `${key} ${describeVoi(window, frame)}`);

test('a preset takes its key from the stock one, and is offered only where its figures mean the same', () => {
  const ct = listed(frameOf({ modality: 'CT', unit: 'HU' }));
  expect([ct[1], ct.at(-1)]).toEqual(['2 Kidney · W 300  L 90', 'undefined Lung · W 1500  L -600']);
  expect(listed(frameOf({ modality: 'CT', unit: '' })).join()).not.toContain('Kidney');
  expect(listed(frameOf({ modality: 'PT', unit: 'Bq/ml', suv: { factor: 0.002 } })).at(-1)).toContain(
    'Brain · SUV 0 to 15',
  );
  expect(listed(frameOf({ modality: 'PT', unit: 'Bq/ml' })).join()).not.toContain('Brain');
});

test('numbers are read as they are typed, and a doubtful comma is asked about', () => {
  expect([' −600 ', '2,5', '0,125', '.5', '+40', '1e-3'].map(typedNumber)).toEqual([
    -600, 2.5, 0.125, 0.5, 40, 0.001,
  ]);
  expect(() => typedNumber('1,500')).toThrow('Type 1,500 as 1500 or as 1.500.');
  for (const text of ['', '0x10', '4 0', '1e999']) expect(() => typedNumber(text)).toThrow(/number/);
});
