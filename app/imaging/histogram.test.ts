import { expect, test } from 'vitest';
import { histogramOf } from './histogram';
import { cornersOf, polygon } from './regions';
import { frameOf } from './testing/images';

const ramp = Array.from({ length: 100 }, (_, i) => i);
const counts = (...args) => histogramOf(...args).bins.map(({ count }) => count);

test('evenly spread values fill every bin alike, whatever the rescale', () => {
  const frame = frameOf(ramp, { RescaleSlope: 0.3, RescaleIntercept: -1000 });
  expect(counts(frame)).toEqual(Array(50).fill(2));
  expect(histogramOf(frame).bins[1]).toEqual({ count: 2, min: -999.4, max: -999.1 });
});

test('only the pixels in the figure count, and no padding', () => {
  const frame = frameOf([0, 5, 5, 7, 9], { PixelPaddingValue: { vr: 'US', value: 0 } });
  expect(counts(frame, polygon(cornersOf([0, 0], [4, 1])))).toEqual([2, 0, 1]);
  expect(histogramOf(frame, polygon(cornersOf([0, 0], [1, 1])))).toBeUndefined();
});

test('fractions are binned up to the greatest, and one value makes one bin', () => {
  const floats = (...values) => ({ ...frameOf(values.map(() => 0)), pixels: Float32Array.from(values) });
  const spread = counts(floats(0, 0.5, 1));
  expect([spread.length, spread[0], spread[32], spread[63]]).toEqual([64, 1, 1, 1]);
  expect(counts(floats(0.5, 0.5))).toEqual([2]);
});
