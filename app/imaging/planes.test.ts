import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isInSlice, nearestSlice, planeOf, referenceLine, toPatient, toPlane } from './planes';

const AXIAL = [1, 0, 0, 0, 1, 0];
const plane = (position, orientation = AXIAL, spacing = [2, 0.5]) =>
  planeOf({ columns: 100, rows: 50, position, orientation, spacing });
const near = (values) => values.map((value) => expect.closeTo(value, 6));

test('the position is the centre of the first pixel, and the first spacing lies between rows', () => {
  expect(toPatient(plane([10, 20, 30]), [0.5, 0.5])).toEqual([10, 20, 30]);
  expect(toPatient(plane([10, 20, 30]), [4.5, 3.5])).toEqual([12, 26, 30]);
});

test('goes to the patient and back on any plane', () => {
  const number = fc.double({ min: -300, max: 300, noNaN: true });
  fc.assert(
    fc.property(number, number, number, number, (a, b, x, y) => {
      const orientation = [
        Math.cos(a),
        Math.sin(a),
        0,
        -Math.sin(a) * Math.cos(b),
        Math.cos(a) * Math.cos(b),
        Math.sin(b),
      ];
      const oblique = plane(
        [a, b, x],
        orientation.map((value) => Number(value.toFixed(3))),
      );
      expect(toPlane(oblique, toPatient(oblique, [x, y]))).toEqual(near([x, y]));
    }),
    { seed: 1 },
  );
});

test('finds a slice by position in a stack that runs backwards, and knows its ends and gaps', () => {
  const planes = [40, 35, 30, 10, 5].map((z) => plane([0, 0, z]));
  expect([41, 33, 21, -50].map((z) => nearestSlice(planes, [0, 0, z], 0))).toEqual([0, 1, 2, 4]);
  expect([
    isInSlice(planes, 0, [0, 0, 42]),
    isInSlice(planes, 0, [0, 0, 43]),
    isInSlice(planes, 2, [0, 0, 21]),
  ]).toEqual([true, false, false]);
  expect(nearestSlice(planes, [0, 0, 0], 0, plane([0, 0, 0], [1, 0, 0, 0, 0, -1]))).toBeUndefined();
});

test('stays on its phase among slices at one position', () => {
  expect(
    nearestSlice(
      [0, 0, 0].map((z) => plane([0, 0, z])),
      [0, 0, 0],
      1,
    ),
  ).toBe(1);
});

test('an axial slice crosses a sagittal one at its height, for as far as it reaches', () => {
  const sagittal = plane([20, -10, 60], [0, 1, 0, 0, 0, -1], [1, 1]);
  expect(referenceLine(sagittal, plane([0, 0, 45])).toSorted((a, b) => a[0] - b[0])).toEqual([
    near([9.5, 15.5]),
    near([109.5, 15.5]),
  ]);
  expect(referenceLine(sagittal, plane([30, 0, 45]))).toBeUndefined();
  expect(referenceLine(plane([0, 0, 0]), plane([0, 0, 45]))).toBeUndefined();
});
