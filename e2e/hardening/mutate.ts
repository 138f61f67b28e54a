import { getHeapStatistics } from 'node:v8';

const EDGES = [
  0, 1, 2, 7, 8, 0x7f, 0x80, 0xff, 0x7fff, 0xffff, 0x7fffffff, 0xfffffffe, 0xffffffff, 0xe000fffe, 0xe0ddfffe,
];
/** Far more than any sample, which is at most 100 kB, has a use for. */
const MAX_GROWTH = 64 * 2 ** 20;

/** Gives whole numbers below its argument. */
export function seeded(seed: number) {
  return (below: number) => (seed = (seed * 48_271) % 2_147_483_647) % Math.max(1, below);
}

/** A copy with up to six faults, which fall near the bytes that are not padding. */
export function mutate(sample: Uint8Array, random: (below: number) => number): Buffer {
  let bytes = Buffer.from(sample);
  const place = () => {
    let at = random(bytes.length);
    for (let tries = 0; tries < 200 && bytes[at] === 0; tries++) at = random(bytes.length);
    return Math.max(0, at - random(4));
  };
  for (let left = random(6); left >= 0 && bytes.length > 0; left--) {
    const [at, from, length] = [place(), place(), 1 + random(40)];
    const word = Buffer.alloc(4);
    word.writeUInt32LE(random(3) ? EDGES[random(EDGES.length)] : from);
    const kind = random(16);
    if (kind < 3) bytes[at] ^= 1 << random(8);
    else if (kind < 6) bytes[at] = random(256);
    else if (kind < 9) (random(2) ? word : word.reverse()).copy(bytes, at);
    else if (kind < 11) word.copy(bytes, at, 0, 2);
    else if (kind < 13) bytes.copy(bytes, at, from, from + length);
    else if (kind < 14) bytes = Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + length)]);
    else if (kind < 15) bytes = Buffer.concat([bytes.subarray(0, at + length), bytes.subarray(at)]);
    else bytes = bytes.subarray(0, at);
  }
  return bytes;
}

export interface Target {
  samples(): Uint8Array[];
  read(bytes: Buffer, random: (below: number) => number): unknown;
  /** Whether the error is the parser's own refusal. */
  refuses(error: Error): boolean;
}

function memory() {
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory;
}

/** Feeds a parser damaged copies of its samples. A fault names its round, which the same seed repeats. */
export async function fuzz({ samples, read, refuses }: Target, rounds: number, seed: number) {
  const random = seeded(seed);
  const valid = samples();
  for (const sample of valid) await read(Buffer.from(sample), random);
  const tally = { read: 0, refused: 0, slowestMs: 0, faults: [] as string[] };
  for (let round = 0; round < rounds && tally.faults.length < 5; round++) {
    const bytes = mutate(valid[round % valid.length], random);
    const [before, started] = [memory(), performance.now()];
    try {
      await read(bytes, random);
      tally.read++;
    } catch (error) {
      if (refuses(error)) tally.refused++;
      else tally.faults.push(`round ${round}: ${error.stack}`);
    }
    tally.slowestMs = Math.max(tally.slowestMs, Math.ceil(performance.now() - started));
    const growth = memory() - before;
    if (growth > MAX_GROWTH) tally.faults.push(`round ${round}: it took ${growth} bytes`);
  }
  return tally;
}
