import { dot } from '../../imaging/geometry';
import { dualsOf, type Layout } from '../../volume/layout';
import type { Progress } from '../task';
import { combined, type Mask } from './mask';
import { forEachRun, NO_RUNS, RunWriter, strideOf } from './runs';

/** So that a margin of whole voxels takes them in despite rounding. */
const SLACK = 1e-4;

/** On the `wanted` slices, the voxels whose centres lie within `reach` millimetres of one of the mask's. */
function reached(
  mask: Mask,
  layout: Layout,
  reach: number,
  wanted: (slice: number) => boolean,
  progress?: Progress,
): Mask {
  const { columns, rows, across, down, normal, positions } = layout;
  const [width, height, stride] = [Math.hypot(...across), Math.hypot(...down), strideOf(layout)];
  const [toColumn, toRow] = dualsOf(layout);
  const places = positions.map((at) => [dot(at, toColumn), dot(at, toRow), dot(at, normal)] as const);
  const filled = [...mask.keys()].filter((slice) => mask[slice]!.length > 0);
  // At each column that a stretch starts on, where the longest one ends.
  const ends = new Int32Array(stride * rows);
  return places.map(([left, top, level], slice) => {
    progress?.(slice / places.length);
    if (!wanted(slice)) return NO_RUNS;
    let [firstRow, lastRow] = [rows, -1];
    for (const source of filled) {
      const [x, y, h] = places[source]!;
      const spare = (reach + SLACK) ** 2 - (h - level) ** 2;
      if (spare < 0) continue;
      const spans: number[] = [];
      for (let dy = Math.ceil(y - top - Math.sqrt(spare) / height); ; dy++) {
        const half = Math.sqrt(spare - ((dy - y + top) * height) ** 2) / width;
        if (Number.isNaN(half)) break;
        const [from, to] = [Math.ceil(x - left - half), Math.floor(x - left + half)];
        if (from <= to) spans.push(dy, from, to);
      }
      forEachRun(mask[source]!, stride, (row, first, end) => {
        for (let i = 0; i < spans.length; i += 3) {
          const [on, from] = [row + spans[i]!, Math.max(0, first + spans[i + 1]!)];
          if (on < 0 || on >= rows || from >= columns) continue;
          ends[on * stride + from] = Math.max(
            ends[on * stride + from]!,
            Math.min(columns, end + spans[i + 2]!),
          );
          if (on < firstRow) firstRow = on;
          if (on > lastRow) lastRow = on;
        }
      });
    }
    const out = new RunWriter();
    for (let row = firstRow; row <= lastRow; row++)
      for (let at = row * stride; at < row * stride + columns; at++)
        if (ends[at]! > 0) out.add(at, row * stride + ends[at]!);
    ends.fill(0, firstRow * stride, (lastRow + 1) * stride);
    return out.done();
  });
}

/** Grown by so many millimetres, or with a negative number shrunk. The edge of the scan is no edge of the part. */
export function withMargin(mask: Mask, layout: Layout, millimetres: number, progress?: Progress): Mask {
  if (millimetres >= 0) return reached(mask, layout, millimetres, () => true, progress);
  // Nothing beyond this shell can reach the mask.
  const shell = combined(
    reached(mask, layout, -millimetres, () => true),
    mask,
    'remove',
  );
  return combined(
    mask,
    reached(shell, layout, -millimetres, (slice) => mask[slice]!.length > 0, progress),
    'remove',
  );
}

/** Without the parts that are thinner than twice the radius. */
export const opened = (mask: Mask, layout: Layout, radius: number): Mask =>
  withMargin(withMargin(mask, layout, -radius), layout, radius);

export const closed = (mask: Mask, layout: Layout, radius: number): Mask =>
  withMargin(withMargin(mask, layout, radius), layout, -radius);

/** Fills dents and takes off spurs that are narrower than `size` millimetres. */
export const smoothed = (mask: Mask, layout: Layout, size: number): Mask =>
  opened(closed(mask, layout, size / 2), layout, size / 2);
