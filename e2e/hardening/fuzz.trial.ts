import { expect, test } from '@playwright/test';
import { fuzz } from './mutate.ts';
import { targets } from './targets.ts';

const rounds = Number(process.env.VIEWBOX_FUZZ_ROUNDS ?? 50_000);
const seed = Number(process.env.VIEWBOX_FUZZ_SEED ?? 2);

for (const [name, target] of Object.entries(targets))
  test(`damaged ${name}: read or refused, in little memory`, async () => {
    test.setTimeout(60_000 + 5 * rounds);
    const { faults, ...counts } = await fuzz(target, rounds, seed);
    console.log(name, counts);
    expect(faults).toEqual([]);
  });
