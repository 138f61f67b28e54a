import { expect, test } from 'vitest';
import { labelLines } from '../labels';
import { axes } from './axes';

// prettier-ignore
const cross = [[0, 10], [20, 10], [5, 6], [5, 13]];
const near = (points) => points.map((point) => point.map((value) => expect.closeTo(value, 9)));

test('the second line turns with the first, and keeps its length', () => {
  // prettier-ignore
  expect(axes.constrain(cross.with(1, [0, 50]), cross, 1, 1)).toEqual(near([[0, 10], [0, 50], [4, 20], [-3, 20]]));
});

test('an end of the second line slides it along the first, and no further', () => {
  const moved = (to) => axes.constrain(cross.with(3, to), cross, 3, 1).slice(2).flat();
  expect(moved([12, 15])).toEqual([12, 6, 12, 15]);
  expect(moved([40, 15])).toEqual([20, 6, 20, 15]);
});

test('the right angle is in the patient where pixels are not square', () => {
  // prettier-ignore
  const drawn = [[0, 0], [20, 10], [14, 2], [3, 9]];
  const [a, b, c, d] = axes.constrain(drawn, drawn, 2, 2).map(([x, y]) => [x, 2 * y]);
  expect((b[0] - a[0]) * (d[0] - c[0]) + (b[1] - a[1]) * (d[1] - c[1])).toBeCloseTo(0, 9);
});

test('the longer line is the long axis, though it was drawn second', () => {
  const ruler = { calibration: 'calibrated', unit: 'mm', across: 0.5, down: 2 };
  const measurement = axes.measure({ points: cross, ruler });
  expect(measurement.quantities).toEqual([
    { name: 'long axis', value: 14, unit: 'mm', line: 1 },
    { name: 'short axis', value: 10, unit: 'mm', line: 0 },
  ]);
  expect(labelLines({}, measurement)).toEqual(['14.0 × 10.0 mm']);
});
