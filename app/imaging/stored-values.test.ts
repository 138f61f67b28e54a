import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rangeOf } from './stored-values';

const word = fc.oneof(fc.nat(0xffff), fc.constantFrom(0, 1, 0x7fff, 0x8000, 0x8001, 0xffff));

test('the range of 16-bit values misses no outlier, wherever it lies', () => {
  const frames = fc.record({
    Type: fc.constantFrom(Uint16Array, Int16Array),
    length: fc.integer({ min: 1, max: 200 }),
    base: word,
    spread: fc.constantFrom(1, 2, 4096, 0x8000, 0x10000),
    outliers: fc.array(fc.tuple(fc.nat(199), word), { maxLength: 4 }),
    padded: fc.option(fc.nat(199)),
  });
  fc.assert(
    fc.property(frames, ({ Type, length, base, spread, outliers, padded }) => {
      const values = Type.from({ length }, (_, i) => base + ((i * 7919) % spread));
      for (const [at, value] of outliers) values[at % length] = value;
      const pad = padded === null ? undefined : values[padded % length];
      const kept = values.filter((value) => value !== pad);
      const counted = kept.length > 0 ? kept : values;
      expect(rangeOf(values, pad === undefined ? undefined : { min: pad, max: pad })).toEqual({
        min: Math.min(...counted),
        max: Math.max(...counted),
      });
    }),
    { seed: 1, numRuns: 5000 },
  );
});
