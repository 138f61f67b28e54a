import { expect, test } from 'vitest';
import { describeVoi, scaleBar, windowLine } from '#app/view/labels';
import { relationOf } from '#app/view/study';
import { chooseWindow, describeWindow, dragged, presetsFor, resolveVoi } from '#app/view/windowing';

const linear = (width, center) => ({ kind: 'window', width, center, function: 'LINEAR' });
const frameOf = (more = {}) => ({
  kind: 'grey',
  bitsStored: 8,
  range: { min: 0, max: 1000 },
  modalityTransform: { kind: 'rescale', slope: 1, intercept: 0 },
  vois: [linear(400, 40)],
  ...more,
});

test('a window for grey images leaves a colour image in the same stack alone', () => {
  const lung = chooseWindow(frameOf(), linear(1500, -600));
  expect(resolveVoi(frameOf(), lung)).toMatchObject({ width: 1500 });
  expect(resolveVoi(frameOf({ kind: 'rgb', vois: [] }), lung)).toMatchObject({ width: 255, center: 127.5 });
});

test('dragging down darkens in either polarity, at a pace that suits fractional values', () => {
  expect(dragged(frameOf(), linear(400, 40), [0, 75])).toMatchObject({ width: 400, center: 140 });
  expect(dragged(frameOf({ inverted: true }), linear(400, 40), [0, 75])).toMatchObject({ center: -60 });
  const faint = frameOf({ range: { min: 0, max: 0.004 } });
  expect(describeWindow(dragged(faint, linear(0.002, 0.001), [300, 150]))).toBe('W 0.004  L 0.002');
});

test('dragging starts from the rising part of a table', () => {
  const entries = Uint16Array.from({ length: 1000 }, (_, i) => Math.min(200, Math.max(0, i - 400)));
  const window = dragged(frameOf(), { kind: 'table', lut: { first: 100, bits: 8, entries } }, [0, 0]);
  expect(window).toMatchObject({ center: 600, width: 190 });
});

test('only Hounsfield units get CT presets', () => {
  expect(presetsFor(frameOf({ unit: 'HU' }))[1]).toMatchObject({
    explanation: 'Lung',
    width: 1500,
    center: -600,
  });
  expect(presetsFor(frameOf({ modality: 'CT', unit: '' }))[0]).toMatchObject({ width: 1000, center: 500 });
  expect(presetsFor(frameOf({ modality: 'PT' }))[2]).toMatchObject({ width: 500, center: 250 });
});

test('the scale bar is a round length across the screen, and names its calibration', () => {
  const scale = { rowSpacing: 1, columnSpacing: 0.16, calibration: 'estimated' };
  expect(scaleBar({ scale }, { scale: [2, 12.5] }, 300)).toEqual({ length: 250, label: '2 cm estimated' });
  expect(scaleBar({ scale }, { scale: [80, 500] }, 300)).toEqual({ length: 250, label: '0.5 mm estimated' });
  expect(scaleBar({ scale }, { scale: [2, 4], rotation: 90 }, 300).length).toBe(200);
  expect(scaleBar({}, { scale: [2, 2] }, 300)).toEqual({ length: 0, label: 'Not calibrated' });
});

test('only a study known to be earlier is called a prior', () => {
  const others = [
    ['20230101', ''],
    ['20240301', '090000'],
    ['20240301', ''],
    ['20250101', ''],
    ['', ''],
  ];
  expect(
    others.map(([date, time]) => relationOf({ date, time }, { date: '20240301', time: '120000' })),
  ).toEqual(['Prior', 'Prior', 'Other study', 'Later study', 'Other study']);
});

test("a PET's window reads in SUV, and has presets in SUV, only where SUV is known", () => {
  const pet = frameOf({ modality: 'PT', suv: { factor: 0.0005 } });
  expect(presetsFor(pet)[6]).toMatchObject({ center: 6000, width: 12_000 });
  expect(describeVoi(linear(8000, 5000), pet)).toBe('SUV 0.5 to 4.5');
  expect(describeVoi(linear(1, 0.5), pet)).toBe('SUV 0 to 0.0005');
  const unweighed = { ...pet, suv: { missing: 'The weight is missing.' } };
  expect(presetsFor(unweighed)).toHaveLength(5);
  expect(describeVoi(linear(8000, 5000), unweighed)).toBe('W 8000  L 5000');
});

test("the corner gives SUV only for a window over the PET's own values", () => {
  const modalityTransform = { kind: 'rescale', slope: 2, intercept: 0 };
  const pet = frameOf({ modality: 'PT', suv: { factor: 0.0005 }, modalityTransform });
  const voi = linear(8000, 5000);
  expect(windowLine(pet, { voi }, {})).toBe('SUV 0.5 to 4.5');
  expect(windowLine(pet, { voi }, { subtraction: {} })).toBe('W 8000  L 5000');
  const stored = { ...modalityTransform, slope: 1 };
  expect(windowLine(pet, { voi, modalityTransform: stored }, {})).toBe('W 8000  L 5000');
});
