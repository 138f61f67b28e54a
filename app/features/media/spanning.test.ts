import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sizeOf, span } from './spanning';

const object = fc
  .tuple(fc.nat(3), fc.nat(2), fc.integer({ min: 1, max: 40 }))
  .map(([study, series, size]) => ({ studyUid: `${study}`, seriesUid: `${study}.${series}`, size }));

test('each object is on one disc, no disc is overfull, and what fits on one is not split', () => {
  fc.assert(
    fc.property(fc.array(object, { maxLength: 40 }), fc.integer({ min: 45, max: 300 }), (objects, room) => {
      const sizes = { object: ({ size }) => size, series: 5, room };
      const discs = span(objects, sizes);
      expect(discs.flat()).toHaveLength(objects.length);
      expect(new Set(discs.flat()).size).toBe(objects.length);
      for (const disc of discs) expect(sizeOf(disc, sizes)).toBeLessThanOrEqual(room);
      for (const key of ['studyUid', 'seriesUid']) {
        for (const [uid, members] of Map.groupBy(objects, (one) => one[key])) {
          const holders = discs.filter((disc) => disc.some((one) => one[key] === uid));
          expect(holders.length === 1).toBe(sizeOf(members, sizes) <= room);
        }
      }
    }),
    { seed: 7 },
  );
});
