import { dot, millimetres } from '../../imaging/geometry';
import type { Part, Solid } from '../../volume/overlays/solid';
import type { Volume } from '../../volume/volume';
import { Unsuited } from '../task';
import { emptyMask, maskOfSolid, type Mask } from './mask';

/** How far, in millimetres, a part may seem to pass the end of the series through rounding alone. */
const SLACK = 0.5;

function beyond({ layers }: Solid, { layout, floor, ceiling, toColumn, toRow, slices }: Volume): number {
  const [width, height] = [Math.hypot(...layout.across), Math.hypot(...layout.down)];
  const reach = (values: number[], size: number): [number, number] => [
    Math.min(...values) - 0.5,
    Math.max(...values) + size - 0.5,
  ];
  const [left, right] = reach(
    slices.map((slice) => slice.left),
    layout.columns,
  );
  const [top, bottom] = reach(
    slices.map((slice) => slice.top),
    layout.rows,
  );
  let most = 0;
  for (const { hull } of layers)
    for (const point of hull) {
      const [x, y, h] = [dot(point, toColumn), dot(point, toRow), dot(point, layout.normal)];
      most = Math.max(
        most,
        floor - h,
        h - ceiling,
        (left - x) * width,
        (x - right) * width,
        (top - y) * height,
        (y - bottom) * height,
      );
    }
  return most;
}

/** A part of a segmentation or structure set as the volume's voxels, with what that leaves out. */
export function onVoxels(
  { name, solid, frameOfReference, omission }: Part,
  volume: Volume,
): { mask: Mask; notes: string[] } {
  const { layout } = volume;
  if (!frameOfReference || frameOfReference !== layout.frameOfReference)
    throw new Unsuited(
      `“${name}” and the series do not state the same frame of reference, so nothing says where it lies.`,
    );
  if (!solid) return { mask: emptyMask(layout), notes: [omission ?? 'It encloses nothing'] };
  const outside = beyond(solid, volume);
  const mask = maskOfSolid(solid, layout);
  const notes = [
    omission,
    outside > SLACK &&
      `It reaches ${millimetres(Math.round(outside * 10) / 10)} beyond the series, and only what lies within counts`,
    mask.every(({ length }) => length === 0) && 'It holds the centre of no voxel',
  ];
  return { mask, notes: notes.filter((note) => typeof note === 'string') };
}
