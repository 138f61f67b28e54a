import { expect, test } from 'vitest';
import { buildStacks } from './stacks';
import { AXIAL, instanceOf } from './testing/images';

/** Two acquisitions of eight slices, 5 mm apart, the second starting at `start`. */
function stackSizes(start, SliceThickness) {
  const instances = Array.from({ length: 16 }, (_, i) =>
    instanceOf(`1.${i}`, {
      InstanceNumber: i + 1,
      AcquisitionNumber: (i >> 3) + 1,
      ImageOrientationPatient: AXIAL,
      ImagePositionPatient: [0, 0, (i % 8) * 5 + (i >> 3) * start],
      SliceThickness,
    }),
  );
  return buildStacks(instances).map(({ images }) => images.length);
}

test('two passes whose slices fall between each other’s are two stacks', () =>
  expect(stackSizes(2.5, 5)).toEqual([8, 8]));
test('the halves of an interleaved acquisition are one stack', () =>
  expect(stackSizes(2.5, 2.5)).toEqual([16]));
test('acquisitions that continue one another are one stack', () => expect(stackSizes(32.5, 5)).toEqual([16]));
