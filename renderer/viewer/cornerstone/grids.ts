import type { Frame } from '#app/imaging/frame';
import type { Grid } from '#app/imaging/part';
import { boxAround, clamp, type Point, type Size, type Transform } from '#app/view/transform';
import type { Uniforms } from './program';

export const wholeOf = ({ columns, rows }: Frame): Grid => ({
  left: 0,
  top: 0,
  columns,
  rows,
  across: 1,
  down: 1,
});

/**
 * Where a volume is read for what is in sight: at each canvas pixel, or at each of the image's own where those are
 * finer, so that zooming out steps over no voxel.
 */
export function gridToRead(frame: Frame, { toImage, scale }: Transform, { width, height }: Size): Grid {
  const [a, b] = boxAround(toImage, width, height);
  const along = (axis: 0 | 1, length: number): [start: number, count: number, step: number] => {
    const [from, to] = [a[axis], b[axis]];
    const [anchor, step] = scale[axis] > 1 ? [from, 1 / scale[axis]] : [0, 1];
    const [first, end] = [from, to].map((at) => (clamp(at, 0, length) - anchor) / step) as Point;
    const skipped = Math.floor(first + 1e-6);
    return [anchor + skipped * step, Math.ceil(end - 1e-6) - skipped, step];
  };
  const [[left, columns, across], [top, rows, down]] = [along(0, frame.columns), along(1, frame.rows)];
  return { left, top, columns, rows, across, down };
}

/** Where the picture shader finds a canvas pixel on the grid. */
export function placing(frame: Frame, { toImage, scale }: Transform, grid: Grid): Uniforms {
  const cellAt = (point: Point): Point => {
    const [x, y] = toImage(point);
    return [(x - grid.left) / grid.across, (y - grid.top) / grid.down];
  };
  const origin = cellAt([0, 0]);
  const way = (to: Point): number[] => cellAt(to).map((value, i) => value - origin[i]!);
  return {
    origin,
    rightwards: way([1, 0]),
    downwards: way([0, 1]),
    footprint: [1 / scale[0] / grid.across, 1 / scale[1] / grid.down],
    count: [grid.columns, grid.rows],
    gridCorner: [grid.left, grid.top],
    cellSize: [grid.across, grid.down],
    imageSize: [frame.columns, frame.rows],
  };
}
