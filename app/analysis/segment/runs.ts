/**
 * Some of a slice's pixels, as the rising starts and ends of stretches of `row * stride + column`. The stride is one
 * more than the columns, so that no stretch reaches from one row into the next.
 */
export type Runs = Int32Array;

export const NO_RUNS: Runs = new Int32Array(0);

export const strideOf = ({ columns }: { columns: number }): number => columns + 1;

export type Combination = 'add' | 'remove' | 'keep';

export function combinedRuns(a: Runs, b: Runs, how: Combination): Runs {
  if (b.length === 0) return how === 'keep' ? NO_RUNS : a;
  if (a.length === 0) return how === 'add' ? b : NO_RUNS;
  const out = new Int32Array(a.length + b.length);
  let length = 0;
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    const at = Math.min(a[i] ?? Infinity, b[j] ?? Infinity);
    if (a[i] === at) i++;
    if (b[j] === at) j++;
    const inside = how === 'add' ? (i | j) & 1 : how === 'keep' ? i & j & 1 : i & ~j & 1;
    if (inside !== (length & 1)) out[length++] = at;
  }
  return out.slice(0, length);
}

export function holds(runs: Runs, index: number): boolean {
  let [low, high] = [0, runs.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (runs[middle]! <= index) low = middle + 1;
    else high = middle;
  }
  return (low & 1) === 1;
}

export function countOf(runs: Runs): number {
  let count = 0;
  for (let i = 0; i < runs.length; i += 2) count += runs[i + 1]! - runs[i]!;
  return count;
}

/** `end` lies just outside. */
export function forEachRun(
  runs: Runs,
  stride: number,
  visit: (row: number, first: number, end: number) => void,
): void {
  for (let i = 0; i < runs.length; i += 2) {
    const row = Math.floor(runs[i]! / stride);
    visit(row, runs[i]! - row * stride, runs[i + 1]! - row * stride);
  }
}

/** Gathers stretches that come in rising order, and joins those that touch. */
export class RunWriter {
  private readonly edges: number[] = [];

  add(start: number, end = start + 1): void {
    if (end <= start) return;
    const last = this.edges.length - 1;
    if (last > 0 && this.edges[last]! >= start) this.edges[last] = Math.max(end, this.edges[last]!);
    else this.edges.push(start, end);
  }

  done(): Runs {
    return this.edges.length > 0 ? Int32Array.from(this.edges) : NO_RUNS;
  }
}
