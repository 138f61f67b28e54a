import { dot } from '../../imaging/geometry';
import type { Layout } from '../../volume/layout';
import { FAR, spread } from '../distance';
import { Unsuited, type Progress } from '../task';
import { boxOf, pixelsIn, type Mask } from './mask';
import { RunWriter, strideOf } from './runs';

interface Shape {
  /** Millimetres from the edge: positive inside. */
  depth(x: number, y: number): number;
  centre: [number, number];
}

function shapeOf(pixels: Uint8Array, [columns, rows]: number[], [width, height]: number[]): Shape {
  const [toOutside, toInside] = [1, 0].map((far) => {
    const values = Float64Array.from(pixels, (on) => (on === far ? FAR : 0));
    for (let y = 0; y < rows!; y++) spread(values, y * columns!, 1, columns!, width!);
    for (let x = 0; x < columns!; x++) spread(values, x, columns!, rows!, height!);
    return values;
  });
  let [count, sumX, sumY] = [0, 0, 0];
  for (const [i, on] of pixels.entries())
    if (on) [count, sumX, sumY] = [count + 1, sumX + (i % columns!), sumY + Math.floor(i / columns!)];
  const half = Math.min(width!, height!) / 2;
  return {
    centre: [sumX / count, sumY / count],
    depth(x, y) {
      const [column, row] = [
        Math.max(0, Math.min(columns! - 1, Math.round(x))),
        Math.max(0, Math.min(rows! - 1, Math.round(y))),
      ];
      const i = row * columns! + column;
      return pixels[i] ? Math.sqrt(toOutside![i]!) - half : half - Math.sqrt(toInside![i]!);
    },
  };
}

/**
 * Fills the empty slices between drawn ones, by blending their distances from the edge while the middle moves from one
 * to the other. They may have been drawn in any of the three planes of the series' own grid.
 */
export function filledBetween(mask: Mask, layout: Layout, progress?: Progress): Mask {
  const drawn = [...mask.keys()].filter((slice) => mask[slice]!.length > 0);
  const nothing = new Unsuited(
    'There is nothing to fill. Draw the part on two slices or more, with empty ones between.',
  );
  if (drawn.length === 0) throw nothing;
  const box = boxOf(mask, layout);
  const [first, last] = [drawn[0]!, drawn.at(-1)!];
  const sizes = [box.right - box.left, box.bottom - box.top, last - first + 1];
  const slices = mask.slice(first, last + 1).map((runs) => pixelsIn(runs, layout, box));
  const pitches = [Math.hypot(...layout.across), Math.hypot(...layout.down), layout.gap];
  const used = sizes.map((size) => new Uint8Array(size));
  for (const [z, pixels] of slices.entries())
    for (let i = 0; i < pixels.length; i++)
      if (pixels[i]) used[0]![i % sizes[0]!] = used[1]![Math.floor(i / sizes[0]!)] = used[2]![z] = 1;
  // Planes that were drawn on are single, and so are the fewest along the axis that they were stepped on.
  const share = (axis: number): number => used[axis]!.reduce((sum, one) => sum + one) / sizes[axis]!;
  const axis = [2, 1, 0].reduce((best, one) => (share(one) < share(best) ? one : best));
  if (share(axis) === 1) throw nothing;

  const [u, v] = [0, 1, 2].filter((one) => one !== axis) as [number, number];
  const [columns, rows] = [sizes[u]! + 2, sizes[v]! + 2];
  const forEachIn = (
    plane: number,
    visit: (pixels: Uint8Array, index: number, x: number, y: number) => void,
  ): void => {
    const at = [plane, plane, plane];
    for (at[v] = 0; at[v] < sizes[v]!; at[v]++)
      for (at[u] = 0; at[u] < sizes[u]!; at[u]++)
        visit(slices[at[2]!]!, at[1]! * sizes[0]! + at[0]!, at[u] + 1, at[v] + 1);
  };
  const shapeIn = (plane: number): Shape => {
    const flat = new Uint8Array(columns * rows);
    forEachIn(plane, (pixels, index, x, y) => (flat[y * columns + x] = pixels[index]!));
    return shapeOf(flat, [columns, rows], [pitches[u]!, pitches[v]!]);
  };
  const place = (plane: number): number =>
    axis === 2 ? dot(layout.positions[first + plane]!, layout.normal) : plane;
  const planes = [...used[axis]!.keys()].filter((plane) => used[axis]![plane]);
  for (const [i, to] of planes.entries()) {
    const from = planes[i - 1] ?? to;
    progress?.(i / planes.length);
    if (to - from < 2) continue;
    const [a, b] = [shapeIn(from), shapeIn(to)];
    const [dx, dy] = [b.centre[0] - a.centre[0], b.centre[1] - a.centre[1]];
    for (let plane = from + 1; plane < to; plane++) {
      const t = (place(plane) - place(from)) / (place(to) - place(from));
      forEachIn(plane, (pixels, index, x, y) => {
        const depth =
          (1 - t) * a.depth(x - t * dx, y - t * dy) + t * b.depth(x + (1 - t) * dx, y + (1 - t) * dy);
        pixels[index] = Number(depth > 0);
      });
    }
  }
  return mask.map((runs, slice) => {
    const [pixels, out] = [slices[slice - first], new RunWriter()];
    if (!pixels) return runs;
    for (let i = 0; i < pixels.length; i++)
      if (pixels[i])
        out.add((box.top + Math.floor(i / sizes[0]!)) * strideOf(layout) + box.left + (i % sizes[0]!));
    return out.done();
  });
}
