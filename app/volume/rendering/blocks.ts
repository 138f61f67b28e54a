import { finish, type Work } from '../../base/work';
import type { Vector } from '../../imaging/geometry';
import type { Slice, Volume } from '../volume';

/** A block's side in voxels, and that of a group in blocks. */
const [BLOCK, GROUP] = [8, 4];

/**
 * The least and greatest value that can be read in each block of a volume, which lets a ray pass over what
 * cannot show. Blocks are laid out by column, row and height as `Slice` gives them, so a tilt needs no care.
 */
export interface Grid {
  /** The column, row and height of its corner, and a block's size along each. */
  origin: Vector;
  sides: Vector;
  counts: Vector;
  min: Float32Array;
  max: Float32Array;
  /** Not 0 where a voxel may be padding, or have no value. */
  padded: Float32Array;
}

/** The groups are asked first. */
export type Blocks = readonly [groups: Omit<Grid, 'padded'>, blocks: Grid];

const MOST_LAYERS = 1024;

/** The span of every slice's pixel centres: left, top, right and bottom. */
export function spanOf({ slices, layout }: Volume): [number, number, number, number] {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const slice of slices) {
    [left, right] = [Math.min(left, slice.left), Math.max(right, slice.left + layout.columns - 1)];
    [top, bottom] = [Math.min(top, slice.top), Math.max(bottom, slice.top + layout.rows - 1)];
  }
  return [left, top, right, bottom];
}

const countOf = ([across, down, layers]: Vector): number => across * down * layers;

function shapeOf(volume: Volume): Pick<Grid, 'origin' | 'sides' | 'counts'> {
  const { layout, floor, ceiling } = volume;
  const [left, top, right, bottom] = spanOf(volume);
  const depth = Math.max(
    BLOCK * Math.min(layout.gap, Math.hypot(...layout.across)),
    layout.gap,
    (ceiling - floor) / MOST_LAYERS,
  );
  const counts = [(right - left) / BLOCK, (bottom - top) / BLOCK, (ceiling - floor) / depth].map(
    (count) => Math.floor(count) + 1,
  ) as Vector;
  return { origin: [left, top, floor], sides: [BLOCK, BLOCK, depth], counts };
}

// The pixels on both sides of a block's border count in it, since values between them are read there.
const firstIn = (block: number, shift: number, length: number): number =>
  Math.min(length - 1, Math.max(0, Math.floor(block * BLOCK - shift + 1e-3)));
const lastIn = (block: number, shift: number, length: number): number =>
  Math.min(length - 1, Math.max(0, Math.ceil((block + 1) * BLOCK - shift - 1e-3)));

/** Takes one slice's part of the blocks in row `j` into the layers that it is read in. */
function take(
  grid: Grid,
  slice: Slice,
  { columns, rows }: Volume['layout'],
  j: number,
  from: number,
  to: number,
): void {
  const { pixels, slope, intercept, paddingMin, paddingMax } = slice;
  const [across, down] = grid.counts;
  const [shiftX, shiftY] = [slice.left - grid.origin[0], slice.top - grid.origin[1]];
  const y0 = firstIn(j, shiftY, rows) | 0;
  const y1 = lastIn(j, shiftY, rows) | 0;
  for (let i = 0; i < across; i++) {
    const x0 = firstIn(i, shiftX, columns) | 0;
    const x1 = lastIn(i, shiftX, columns) | 0;
    let low = pixels[y0 * columns + x0]!;
    let high = low;
    // Unlike comparisons, these make no branches, which noise would defeat.
    for (let y = y0; y <= y1; y++)
      for (let at = y * columns + x0, end = y * columns + x1; at <= end; at++) {
        low = Math.min(low, pixels[at]!);
        high = Math.max(high, pixels[at]!);
      }
    // A voxel with no value hides the others' extremes, so the block may hold anything.
    if (Number.isNaN(low)) [low, high] = [-Infinity, Infinity];
    const min = (slope < 0 ? high : low) * slope + intercept;
    const max = (slope < 0 ? low : high) * slope + intercept;
    for (let layer = from; layer <= to; layer++) {
      const at = (layer * down + j) * across + i;
      if (min < grid.min[at]!) grid.min[at] = min;
      if (max > grid.max[at]!) grid.max[at] = max;
      if (low === -Infinity || (low <= paddingMax && high >= paddingMin)) grid.padded[at] = 1;
    }
  }
}

function grouped(blocks: Grid): Omit<Grid, 'padded'> {
  const counts = blocks.counts.map((count) => Math.ceil(count / GROUP)) as Vector;
  const [min, max] = [Infinity, -Infinity].map((none) => new Float32Array(countOf(counts)).fill(none));
  const [across, down, layers] = blocks.counts;
  for (let k = 0, from = 0; k < layers; k++)
    for (let j = 0; j < down; j++)
      for (let i = 0; i < across; i++, from++) {
        const to = (((k / GROUP) | 0) * counts[1] + ((j / GROUP) | 0)) * counts[0] + ((i / GROUP) | 0);
        min![to] = Math.min(min![to]!, blocks.min[from]!);
        max![to] = Math.max(max![to]!, blocks.max[from]!);
      }
  return {
    origin: blocks.origin,
    sides: blocks.sides.map((side) => side * GROUP) as Vector,
    counts,
    min: min!,
    max: max!,
  };
}

/** The result keeps `out`. */
export function survey(volume: Volume): Work<Blocks> {
  const { slices, layout, floor, ceiling } = volume;
  const shape = shapeOf(volume);
  const [across, down, layers] = shape.counts;
  const count = countOf(shape.counts);
  const gridIn = (out: Float32Array): Grid => ({
    ...shape,
    min: out.subarray(0, count),
    max: out.subarray(count, 2 * count),
    padded: out.subarray(2 * count, 3 * count),
  });
  const layerOf = (height: number): number => Math.floor((height - floor) / shape.sides[2]);
  return {
    lines: down,
    size: 3 * count,
    drawLine(j, out) {
      const grid = gridIn(out);
      for (let at = j * across; at < layers * down * across; at += down * across) {
        grid.min.fill(Infinity, at, at + across);
        grid.max.fill(-Infinity, at, at + across);
        grid.padded.fill(0, at, at + across);
      }
      for (const [k, slice] of slices.entries())
        take(
          grid,
          slice,
          layout,
          j,
          layerOf(slices[k - 1]?.height ?? floor),
          layerOf(slices[k + 1]?.height ?? ceiling),
        );
    },
    result: (out) => [grouped(gridIn(out)), gridIn(out)],
  };
}

/** Threads that survey a volume together each put the result here. */
export const surveyed = new WeakMap<Volume, Blocks>();

export function blocksOf(volume: Volume): Blocks {
  if (!surveyed.has(volume)) surveyed.set(volume, finish(survey(volume)));
  return surveyed.get(volume)!;
}
