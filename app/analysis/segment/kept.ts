import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';
import { z } from 'zod';
import type { Vector } from '../../imaging/geometry';
import { minus } from '../../imaging/planes';
import type { Layout } from '../../volume/layout';
import type { Mask } from './mask';
import { NO_RUNS, type Runs } from './runs';

const KeptSlice = z.object({
  /** The centre of its first pixel, by which it is found again when its series has grown. */
  at: z.tuple([z.number(), z.number(), z.number()]),
  /** The steps from each of its runs' edges to the next, as 32 bits in little endian, deflated, in Base64. */
  runs: z.base64(),
});
type KeptSlice = z.infer<typeof KeptSlice>;

/** A mask as it is stored. */
export const KeptMask = z.object({ columns: z.int(), rows: z.int(), slices: z.array(KeptSlice) });
export type KeptMask = z.infer<typeof KeptMask>;

/** In millimetres. */
const SAME_PLACE = 0.02;

// A stroke changes a few slices, and the rest are not coded again.
const texts = new WeakMap<Runs, string>();
const decoded = new WeakMap<KeptSlice, Runs>();

function keptSlice(runs: Runs, at: Vector): KeptSlice {
  if (!texts.has(runs)) {
    const steps = runs.map((edge, i) => edge - (runs[i - 1] ?? 0));
    texts.set(runs, btoa(strFromU8(deflateSync(new Uint8Array(steps.buffer)), true)));
  }
  const kept = { at, runs: texts.get(runs)! };
  decoded.set(kept, runs);
  return kept;
}

function runsOf(kept: KeptSlice): Runs {
  if (!decoded.has(kept)) {
    const runs = new Int32Array(inflateSync(strToU8(atob(kept.runs), true)).slice().buffer);
    for (let i = 1; i < runs.length; i++) runs[i]! += runs[i - 1]!;
    decoded.set(kept, runs);
    texts.set(runs, kept.runs);
  }
  return decoded.get(kept)!;
}

export const keptMask = (mask: Mask, { columns, rows, positions }: Layout): KeptMask => ({
  columns,
  rows,
  slices: mask.flatMap((runs, slice) => (runs.length > 0 ? keptSlice(runs, positions[slice]!) : [])),
});

/** Undefined unless the volume still has every slice that the mask was drawn on. */
export function maskFrom(kept: KeptMask, { columns, rows, positions }: Layout): Mask | undefined {
  if (kept.columns !== columns || kept.rows !== rows) return undefined;
  const mask = positions.map(() => NO_RUNS);
  let slice = 0;
  for (const one of kept.slices) {
    while (slice < positions.length && Math.hypot(...minus(positions[slice]!, one.at)) > SAME_PLACE) slice++;
    if (slice === positions.length) return undefined;
    mask[slice] = runsOf(one);
  }
  return mask;
}
