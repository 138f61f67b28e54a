import type { Work } from '../sheet';
import type { Slice, Volume } from '../volume';

/** A block's side, in voxels. */
export const BLOCK = 8;

/**
 * The least and greatest value that can be read in each block of a volume, which lets a ray pass over what
 * cannot show. Blocks are laid out by column, row and height as `Slice` gives them, so a tilt needs no care.
 */
export interface Blocks {
  left: number;
  top: number;
  /** A block's height in millimetres. */
  depth: number;
  counts: [number, number, number];
  min: Float32Array;
  max: Float32Array;
}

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

function take(blocks: Blocks, slice: Slice, columns: number, rows: number, from: number, to: number): void {
  const { pixels, slope, intercept } = slice;
  const [across, down] = blocks.counts;
  const [shiftX, shiftY] = [slice.left - blocks.left, slice.top - blocks.top];
  // The pixels on both sides of a block's border count in it, since values between them are read there.
  const first = (block: number, shift: number, length: number): number =>
    Math.min(length - 1, Math.max(0, Math.floor(block * BLOCK - shift + 1e-3)));
  const last = (block: number, shift: number, length: number): number =>
    Math.min(length - 1, Math.max(0, Math.ceil((block + 1) * BLOCK - shift - 1e-3)));
  for (let j = 0; j < down; j++) {
    const y0 = first(j, shiftY, rows);
    const y1 = last(j, shiftY, rows);
    for (let i = 0; i < across; i++) {
      const x0 = first(i, shiftX, columns);
      const x1 = last(i, shiftX, columns);
      let low = Infinity;
      let high = -Infinity;
      for (let y = y0; y <= y1; y++)
        for (let at = y * columns + x0, end = y * columns + x1; at <= end; at++) {
          const value = pixels[at]!;
          if (value < low) low = value;
          if (value > high) high = value;
        }
      const min = (slope < 0 ? high : low) * slope + intercept;
      const max = (slope < 0 ? low : high) * slope + intercept;
      for (let layer = from; layer <= to; layer++) {
        const at = (layer * down + j) * across + i;
        if (min < blocks.min[at]!) blocks.min[at] = min;
        if (max > blocks.max[at]!) blocks.max[at] = max;
      }
    }
  }
}

/** Work that is dropped half way goes on from there the next time. */
const surveys = new WeakMap<Volume, { blocks: Blocks; taken: number }>();

export function knownBlocks(volume: Volume): Blocks | undefined {
  const survey = surveys.get(volume);
  return survey?.taken === volume.slices.length ? survey.blocks : undefined;
}

export function* blocksOf(volume: Volume): Work<Blocks> {
  const { slices, layout, floor, ceiling } = volume;
  if (!surveys.has(volume)) {
    const [left, top, right, bottom] = spanOf(volume);
    const depth = Math.max(
      BLOCK * Math.min(layout.gap, Math.hypot(...layout.across)),
      layout.gap,
      (ceiling - floor) / MOST_LAYERS,
    );
    const counts = [(right - left) / BLOCK, (bottom - top) / BLOCK, (ceiling - floor) / depth].map(
      (count) => Math.floor(count) + 1,
    ) as Blocks['counts'];
    const length = counts[0] * counts[1] * counts[2];
    const [min, max] = [new Float32Array(length).fill(Infinity), new Float32Array(length).fill(-Infinity)];
    surveys.set(volume, { blocks: { left, top, depth, counts, min, max }, taken: 0 });
  }
  const survey = surveys.get(volume)!;
  const layerOf = (height: number): number => Math.floor((height - floor) / survey.blocks.depth);
  while (survey.taken < slices.length) {
    const k = survey.taken++;
    const [from, to] = [slices[k - 1]?.height ?? floor, slices[k + 1]?.height ?? ceiling];
    take(survey.blocks, slices[k]!, layout.columns, layout.rows, layerOf(from), layerOf(to));
    yield;
  }
  return survey.blocks;
}
