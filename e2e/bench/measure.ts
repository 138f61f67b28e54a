import { expect } from 'vitest';

export const ROUNDS = 5;

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
}

/** In milliseconds. */
export async function timed(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/**
 * The median of each contender's figure. Every round runs them all, and starts with a different one, so that
 * drift in the machine's load falls on all alike. A contender times itself, to leave out its preparation.
 */
export async function interleave<Name extends string>(
  contenders: Record<Name, (round: number) => Promise<number>>,
  rounds = ROUNDS,
): Promise<Record<Name, number>> {
  const names = Object.keys(contenders) as Name[];
  const figures = names.map((): number[] => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < names.length; turn++) {
      const index = (round + turn) % names.length;
      figures[index].push(await contenders[names[index]](round));
    }
  }
  names.forEach((name, i) =>
    console.log(`  ${name}: ${figures[i].map((figure) => figure.toFixed(1)).join(', ')}`),
  );
  return Object.fromEntries(names.map((name, i) => [name, median(figures[i])])) as Record<Name, number>;
}

/** Prints a result. A missed target fails the run, after the remaining results are in. */
export function report({
  work,
  measured,
  target,
  met,
}: {
  work: string;
  measured: string;
  target: string;
  met: boolean;
}) {
  console.log(`${met ? 'met   ' : 'MISSED'} ${work}: ${measured} (target: ${target})`);
  expect.soft(met, `${work}: ${measured}; the target is ${target}`).toBe(true);
}
