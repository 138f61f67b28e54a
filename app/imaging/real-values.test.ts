import { expect, test } from 'vitest';
import { frameOf, shown } from './testing/images';
import { realValue, unitOf } from './values';

const reading = (frame) => [realValue(frame, 0), unitOf(frame)];
const mapping = (more = {}) => ({
  RealWorldValueMappingSequence: [
    {
      MeasurementUnitsCodeSequence: [{ CodeValue: 'Bq/ml' }],
      RealWorldValueFirstValueMapped: { vr: 'US', value: 0 },
      RealWorldValueLastValueMapped: { vr: 'US', value: 20_000 },
      RealWorldValueSlope: 0.25,
      RealWorldValueIntercept: 0,
      ...more,
    },
  ],
});

test('a dose is scaled by its grid, whatever rescale stands beside that', () => {
  const rescale = { RescaleSlope: 1, RescaleIntercept: -1000, RescaleType: 'US' };
  expect(reading(frameOf([60_000], { DoseGridScaling: 0.001, DoseUnits: 'GY', ...rescale }))).toEqual([
    60,
    'Gy',
  ]);
});

test.each([
  ['at the top level', mapping()],
  ['in a functional group', { SharedFunctionalGroupsSequence: [mapping()] }],
  ['beside a rescale with no unit', { ...mapping(), RescaleSlope: 2, RescaleIntercept: 5 }],
])('a real-world value mapping %s gives the value and its unit', (_, attributes) =>
  expect(reading(frameOf([10_000], attributes))).toEqual([2500, 'Bq/ml']),
);

test('a mapping leaves values that have a unit alone', () =>
  expect(reading(frameOf([10], { ...mapping(), RescaleIntercept: -4, RescaleType: 'HU' }))).toEqual([
    6,
    'HU',
  ]));

test('a mapping does not change the picture', () => {
  const [values, window] = [[900, 1000, 1100], { WindowCenter: 1000, WindowWidth: 400 }];
  expect(shown(frameOf(values, { ...window, ...mapping() }))).toEqual(shown(frameOf(values, window)));
});

test.each([
  [10, { RealWorldValueSlope: undefined }, /cannot be applied/],
  [30_000, {}, /outside/],
])('%i, which the mapping %j does not give, draws a notice', (value, more, notice) =>
  expect(frameOf([value], mapping(more)).notices).toEqual([expect.stringMatching(notice)]),
);

test.each([
  [{}, { invert: true }],
  [{ PhotometricInterpretation: 'MONOCHROME1' }, {}],
])('padding stays black with %j and %j', (attributes, options) => {
  const frame = frameOf([0, 10, 20], { PixelPaddingValue: { vr: 'US', value: 0 }, ...attributes });
  expect(shown(frame, options)).toEqual([0, 255, 0]);
});

const between = (first, last) => ({
  RealWorldValueFirstValueMapped: { vr: 'US', value: first },
  RealWorldValueLastValueMapped: { vr: 'US', value: last },
});
const item = (more) => mapping(more).RealWorldValueMappingSequence[0];

test.each([
  [
    'a table',
    [item({ ...between(1, 3), RealWorldValueSlope: undefined, RealWorldValueLUTData: [0.5, -2, 7] })],
    [0.5, -2, 7, undefined],
  ],
  [
    'pieces',
    [item(between(0, 1)), item({ ...between(3, 4), RealWorldValueSlope: 10 })],
    [0.25, undefined, 30, 40],
  ],
  ['a falling line', [item({ RealWorldValueSlope: -1, RealWorldValueIntercept: 10 })], [9, 8, 7, 6]],
])('a mapping that is %s gives the readings, and leaves the picture alone', (_, items, values) => {
  const frame = frameOf([1, 2, 3, 4], { RealWorldValueMappingSequence: items });
  expect([[0, 1, 2, 3].map((i) => realValue(frame, i)), unitOf(frame)]).toEqual([values, 'Bq/ml']);
  expect(shown(frame)).toEqual([0, 85, 170, 255]);
});
