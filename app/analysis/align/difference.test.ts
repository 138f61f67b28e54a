import { expect, test } from 'vitest';
import { shifted, UNMOVED } from '../../imaging/rigid';
import { ball, scanned, volumeOf } from '../../volume/testing/phantom';
import { differenceOf } from './difference';
import { register } from './register';

async function volume(paint, like) {
  const { volume: made } = await volumeOf(scanned(paint, { size: 32, spacing: [2, 2] }));
  return { ...made, like: { ...made.like, ...like } };
}
const MR = { modality: 'MR', unit: '' };
const middleOf = ({ slices }) => slices[20][16 * 32 + 16];

test('an MR at another gain is scaled to match, and a new lesion does not move the scale', async () => {
  const now = await volume((at) => ball([0, 0, 0], 50, 400)(at) + ball([0, 0, 0], 14, 300)(at), MR);
  const made = differenceOf(now, await volume(ball([4, 0, 0], 50, 1000), MR), shifted(UNMOVED, [4, 0, 0]));
  expect([made.gain, middleOf(made), made.slices[20][16 * 32 + 24]]).toEqual(
    [0.4, 300, 0].map((value) => expect.closeTo(value, 2)),
  );
  expect(made.slices[20][16 * 32 + 31]).toBeNaN();
});

test('two PETs are subtracted in SUV, and not at all without it', async () => {
  const pet = (suv) => volume(() => 1000, { modality: 'PT', unit: 'Bq/ml', suv });
  const [a, b, none] = await Promise.all(
    [{ factor: 0.005 }, { factor: 0.002 }, { missing: 'No weight.' }].map(pet),
  );
  expect(middleOf(differenceOf(a, b, UNMOVED))).toBeCloseTo(3, 5);
  expect(() => differenceOf(a, none, UNMOVED)).toThrow('not in one unit');
  expect(() => differenceOf(none, none, UNMOVED)).toThrow('Only HU, SUV and MR');
  expect(() => differenceOf(a, b, shifted(UNMOVED, [500, 0, 0]))).toThrow('no anatomy in common');
});

test('a left limb is not aligned with a right one', async () => {
  const sides = await Promise.all(
    ['R', 'L'].map((laterality) => volume(ball([0, 0, 0], 40), { laterality })),
  );
  expect(() => register(...sides)).toThrow('one is of the left side');
});
