import type { Layout } from '../../volume/layout';
import type { Index } from '../../volume/voxels';
import { boxOf, type Mask } from './mask';
import { combinedRuns, NO_RUNS, RunWriter, strideOf, type Runs } from './runs';

/** The pieces of a mask whose voxels share faces. */
export class Islands {
  /** Of each slice's first run, among all runs. */
  private readonly firsts: number[] = [0];
  private readonly parents: Int32Array;
  /** In voxels, by island. */
  readonly sizes = new Map<number, number>();

  constructor(
    private readonly mask: Mask,
    private readonly layout: Pick<Layout, 'columns'>,
  ) {
    for (const runs of mask) this.firsts.push(this.firsts.at(-1)! + runs.length / 2);
    this.parents = new Int32Array(this.firsts.at(-1)!).map((_, i) => i);
    for (const slice of mask.keys()) {
      this.join(slice, slice, strideOf(layout));
      if (slice > 0) this.join(slice - 1, slice, 0);
    }
    for (const [slice, runs] of mask.entries())
      for (let i = 0; i < runs.length; i += 2) {
        const island = this.ofRun(slice, i / 2);
        this.sizes.set(island, (this.sizes.get(island) ?? 0) + runs[i + 1]! - runs[i]!);
      }
  }

  at([slice, column, row]: Index): number | undefined {
    if (column < 0 || column >= this.layout.columns) return undefined;
    const index = row * strideOf(this.layout) + column;
    const next = this.mask[slice]?.findIndex((edge) => edge > index) ?? -1;
    return next > 0 && next & 1 ? this.ofRun(slice, next >> 1) : undefined;
  }

  ofRun(slice: number, run: number): number {
    return this.rootOf(this.firsts[slice]! + run);
  }

  /** How many voxels of `some`, which is a part of the mask, each island holds. */
  sharesOf(some: Mask): Map<number, number> {
    const shares = new Map<number, number>();
    for (const [slice, runs] of some.entries())
      for (let i = 0, own = 0; i < runs.length; i += 2) {
        while (this.mask[slice]![own + 1]! <= runs[i]!) own += 2;
        const island = this.ofRun(slice, own / 2);
        shares.set(island, (shares.get(island) ?? 0) + runs[i + 1]! - runs[i]!);
      }
    return shares;
  }

  largest(): number | undefined {
    let [best, most]: [number | undefined, number] = [undefined, 0];
    for (const [island, size] of this.sizes) if (size > most) [best, most] = [island, size];
    return best;
  }

  only(keeps: (island: number) => boolean): Mask {
    return this.mask.map((runs, slice) => {
      const out = new RunWriter();
      for (let i = 0; i < runs.length; i += 2)
        if (keeps(this.ofRun(slice, i / 2))) out.add(runs[i]!, runs[i + 1]);
      return out.done();
    });
  }

  private rootOf(run: number): number {
    const { parents } = this;
    while (parents[run] !== run) run = parents[run] = parents[parents[run]!]!;
    return run;
  }

  /** Joins the runs of two slices that overlap once the first is shifted. */
  private join(from: number, to: number, shift: number): void {
    const [a, b] = [this.mask[from]!, this.mask[to]!];
    for (let i = 0, j = 0; i < a.length && j < b.length;) {
      if (a[i]! + shift < b[j + 1]! && b[j]! < a[i + 1]! + shift)
        this.parents[this.rootOf(this.firsts[to]! + j / 2)] = this.rootOf(this.firsts[from]! + i / 2);
      if (a[i + 1]! + shift < b[j + 1]!) i += 2;
      else j += 2;
    }
  }
}

/** Empty if the voxel is not in the mask. */
export function islandAt(mask: Mask, layout: Layout, seed: Index): Mask {
  const islands = new Islands(mask, layout);
  const wanted = islands.at(seed);
  return islands.only((island) => island === wanted);
}

export function largestIsland(mask: Mask, layout: Layout): Mask {
  const islands = new Islands(mask, layout);
  const wanted = islands.largest();
  return islands.only((island) => island === wanted);
}

function filledSlice(runs: Runs, layout: Layout): Runs {
  if (runs.length === 0) return NO_RUNS;
  const { left, top, right, bottom } = boxOf([runs], layout);
  const [stride, around] = [strideOf(layout), new RunWriter()];
  for (let row = top; row < bottom; row++) around.add(row * stride + left, row * stride + right);
  const gaps = combinedRuns(around.done(), runs, 'remove');
  const islands = new Islands([gaps], layout);
  const rim = new Set<number | undefined>();
  for (let i = 0; i < gaps.length; i += 2) {
    const row = Math.floor(gaps[i]! / stride);
    const [first, end] = [gaps[i]! - row * stride, gaps[i + 1]! - row * stride];
    if (row === top || row === bottom - 1 || first === left || end === right)
      rim.add(islands.ofRun(0, i / 2));
  }
  return combinedRuns(runs, islands.only((island) => !rim.has(island))[0]!, 'add');
}

/** With whatever it surrounds within a slice. */
export const withoutHoles = (mask: Mask, layout: Layout): Mask =>
  mask.map((runs) => filledSlice(runs, layout));
