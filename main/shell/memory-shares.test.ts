import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shareMemory } from './memory-shares';

const GIB = 2 ** 30;
const TOTAL = 4 * GIB;

/** Each window in turn takes what it wants of its share. */
function settle(wanted, held = wanted.map(() => 0)) {
  for (let round = 0; round < 100; round++)
    held = shareMemory(held, TOTAL).map((share, i) => Math.min(share, wanted[i]));
  return held;
}

test('a window may use what the others do not, and gives it back when they need it', () => {
  expect(settle([Infinity])).toEqual([TOTAL]);
  const before = settle([Infinity, GIB / 2]);
  expect(before[0] / GIB).toBeCloseTo(3.5, 1);
  expect(settle([Infinity, Infinity], before)).toEqual([2 * GIB, 2 * GIB]);
});

test('windows come to rest within the total, each with all that it wants or an equal part', () => {
  const wants = fc.array(fc.tuple(fc.nat(4096), fc.nat(4096)), { minLength: 1, maxLength: 8 });
  fc.assert(
    fc.property(wants, (pairs) => {
      const [first, wanted] = [0, 1].map((i) => pairs.map((pair) => pair[i] * 2 ** 20));
      const held = settle(wanted, settle(first));
      expect(settle(wanted, held)).toEqual(held);
      expect(held.reduce((a, b) => a + b)).toBeLessThanOrEqual(TOTAL);
      held.forEach((bytes, i) =>
        expect(bytes).toBeGreaterThanOrEqual(Math.min(wanted[i], TOTAL / held.length - 2 ** 24)),
      );
    }),
    { seed: 17 },
  );
});
