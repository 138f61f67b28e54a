import type { Layout } from '../../volume/layout';
import { Unsuited } from '../task';
import { combined, emptyMask, isEmpty } from './mask';
import { forEachRun, strideOf } from './runs';
import type { Segment } from './segment';

/** For each voxel the number of its segment, from 1, or else 0. */
export function labelsOf(segments: readonly Segment[], layout: Layout): Uint8Array | Uint16Array {
  const { columns, rows, positions } = layout;
  const labels = new (segments.length > 255 ? Uint16Array : Uint8Array)(columns * rows * positions.length);
  let taken = emptyMask(layout);
  for (const [i, { name, mask }] of segments.entries()) {
    if (!isEmpty(combined(taken, mask, 'keep')))
      throw new Unsuited(
        `“${name}” overlaps another part, and a NIfTI file has one label for each voxel. Save the parts one by one.`,
      );
    taken = combined(taken, mask, 'add');
    for (const [slice, runs] of mask.entries())
      forEachRun(runs, strideOf(layout), (row, first, end) => {
        const start = (slice * rows + row) * columns;
        labels.fill(i + 1, start + first, start + end);
      });
  }
  return labels;
}
