import { cross, dot, type Vector } from '../../imaging/geometry';
import { dualsOf, type Layout } from '../../volume/layout';
import { coverLine, gapsOf, solidOf, type Layer, type Solid } from '../../volume/overlays/solid';
import { centreOfVoxel, type Index } from '../../volume/voxels';
import {
  combinedRuns,
  countOf,
  forEachRun,
  holds,
  NO_RUNS,
  RunWriter,
  strideOf,
  type Combination,
  type Runs,
} from './runs';

/** Some of a volume's voxels, slice by slice. It is never changed, so a copy shares the slices that it leaves alone. */
export type Mask = readonly Runs[];

export const emptyMask = ({ positions }: Layout): Mask => positions.map(() => NO_RUNS);

export function fullMask(layout: Layout): Mask {
  const stride = strideOf(layout);
  const whole = Int32Array.from(
    { length: 2 * layout.rows },
    (_, i) => (i >> 1) * stride + (i & 1) * layout.columns,
  );
  return layout.positions.map(() => whole);
}

export const isEmpty = (mask: Mask): boolean => mask.every(({ length }) => length === 0);
export const voxelsIn = (mask: Mask): number => mask.reduce((sum, runs) => sum + countOf(runs), 0);

export const combined = (a: Mask, b: Mask, how: Combination): Mask =>
  a.map((runs, slice) => combinedRuns(runs, b[slice]!, how));

export const holdsVoxel = (mask: Mask, layout: Layout, [slice, column, row]: Index): boolean =>
  column >= 0 && column < layout.columns && holds(mask[slice] ?? NO_RUNS, row * strideOf(layout) + column);

/** In pixels. The right and bottom lie just outside. */
export type Box = Record<'left' | 'top' | 'right' | 'bottom', number>;

export function boxOf(slices: readonly Runs[], layout: Layout): Box {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const runs of slices)
    forEachRun(runs, strideOf(layout), (row, first, end) => {
      [box.left, box.right] = [Math.min(box.left, first), Math.max(box.right, end)];
      [box.top, box.bottom] = [Math.min(box.top, row), Math.max(box.bottom, row + 1)];
    });
  return box;
}

/** The pixels of a box that holds all the runs, with `on` where they are. */
export function pixelsIn(runs: Runs, layout: Layout, { left, top, right, bottom }: Box, on = 1): Uint8Array {
  const pixels = new Uint8Array((right - left) * (bottom - top));
  forEachRun(runs, strideOf(layout), (row, first, end) => {
    const start = (row - top) * (right - left) - left;
    pixels.fill(on, start + first, start + end);
  });
  return pixels;
}

const layers = new WeakMap<Runs, { position: Vector; layer: Layer }>();

function layerOf(runs: Runs, layout: Layout, slice: number): Layer {
  const { across, down, normal, positions, columns } = layout;
  const position = positions[slice]!;
  if (layers.get(runs)?.position === position) return layers.get(runs)!.layer;
  const { left, top, right, bottom } = boxOf([runs], layout);
  const [toColumn, toRow] = dualsOf(layout);
  const stride = strideOf(layout);
  const layer: Layer = {
    height: dot(position, normal),
    hull: [left, right].flatMap((x) =>
      [top, bottom].map((y) => centreOfVoxel(layout, [slice, x - 0.5, y - 0.5])),
    ),
    area: countOf(runs) * Math.hypot(...cross(across, down)),
    cover(start, step, from, to, out) {
      const x = dot(start, toColumn) - dot(position, toColumn) + 0.5;
      const y = dot(start, toRow) - dot(position, toRow) + 0.5;
      const [dx, dy] = [dot(step, toColumn), dot(step, toRow)];
      for (let i = from; i < to; i++) {
        const column = Math.floor(x + i * dx);
        if (column >= 0 && column < columns && holds(runs, Math.floor(y + i * dy) * stride + column))
          out[i] = 255;
      }
    },
  };
  layers.set(runs, { position, layer });
  return layer;
}

/** As segmentations are drawn. */
export function solidOfMask(mask: Mask, layout: Layout): Solid | undefined {
  const gaps = gapsOf(layout.positions.map((position) => dot(position, layout.normal)));
  const own = mask.flatMap((runs, slice) => (runs.length > 0 ? [layerOf(runs, layout, slice)] : []));
  return solidOf(layout.normal, own, gaps[gaps.length >> 1] ?? layout.gap);
}

/** The voxels whose centres are at least half covered. */
export function maskOfSolid(solid: Solid, layout: Layout): Mask {
  const [line, stride] = [new Uint8Array(layout.columns), strideOf(layout)];
  const heights = [0, 1, 2, 3, 4, 5, 6, 7].map((corner) =>
    dot(
      solid.low.map((low, axis) => ((corner >> axis) & 1 ? solid.high[axis]! : low)) as Vector,
      layout.normal,
    ),
  );
  return layout.positions.map((position, slice) => {
    const [height, out] = [dot(position, layout.normal), new RunWriter()];
    if (height < Math.min(...heights) || height > Math.max(...heights)) return NO_RUNS;
    for (let row = 0; row < layout.rows; row++) {
      coverLine(solid, centreOfVoxel(layout, [slice, 0, row]), layout.across, line.fill(0));
      for (let column = 0; column < line.length; column++)
        if (line[column]! >= 128) out.add(row * stride + column);
    }
    return out.done();
  });
}
