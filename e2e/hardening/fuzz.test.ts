import { expect, test } from 'vitest';
import { fuzz } from './mutate.ts';
import { targets } from './targets.ts';

test.each(Object.keys(targets))('damaged %s: read or refused, in little memory', async (name) => {
  const { read, refused, faults } = await fuzz(targets[name], 500, 1);
  expect(faults).toEqual([]);
  expect(Math.min(read, refused)).toBeGreaterThan(0);
});
