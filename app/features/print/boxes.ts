import type { Preset } from '../../contract/print/printers';
import type { Rectangle } from '../../imaging/drawing';
import { filmOf } from './films';

/** A layout that cannot be laid on the film. */
export class LayoutError extends Error {}

/** In millimetres. */
const SLIDE_MOUNT = 50;
const slideWindows: Record<string, [width: number, height: number]> = {
  SLIDE: [36, 24],
  SUPERSLIDE: [40, 40],
};
const LEAST_SIDE = 5;

/** The start and length of each of `count` equal parts. */
function divide(start: number, length: number, count: number, gap: number): [number, number][] {
  const part = (length - gap * (count - 1)) / count;
  return Array.from({ length: count }, (_, i) => [start + i * (part + gap), part]);
}

const inRows = (area: Rectangle, counts: number[], gap: number): Rectangle[] =>
  divide(area.y, area.height, counts.length, gap).flatMap(([y, height], row) =>
    divide(area.x, area.width, counts[row]!, gap).map(([x, width]) => ({ x, y, width, height })),
  );

const transposed = ({ x, y, width, height }: Rectangle): Rectangle => ({
  x: y,
  y: x,
  width: height,
  height: width,
});

function arrange(preset: Preset): Rectangle[] {
  const { layout, ownLayouts, gap } = preset;
  const area = filmOf(preset).printable;
  const own = ownLayouts.find((one) => one.layout === layout);
  if (own)
    return own.boxes.map(({ x, y, width, height }) => ({
      x: area.x + x * area.width,
      y: area.y + y * area.height,
      width: width * area.width,
      height: height * area.height,
    }));

  const [kind = '', list = ''] = layout.split('\\');
  const counts = list.split(',').map(Number);
  if (kind === 'STANDARD') return inRows(area, Array<number>(counts[1]!).fill(counts[0]!), gap);
  if (kind === 'ROW') return inRows(area, counts, gap);
  if (kind === 'COL') return inRows(transposed(area), counts, gap).map(transposed);

  const slide = slideWindows[kind];
  if (!slide)
    throw new LayoutError(`The preset does not say where the printer puts the images of ${layout}.`);
  const [width, height] = slide;
  const mounts = (length: number): number => Math.floor(length / SLIDE_MOUNT);
  return inRows(area, Array<number>(mounts(area.height)).fill(mounts(area.width)), 0).map((mount) => ({
    x: mount.x + (mount.width - width) / 2,
    y: mount.y + (mount.height - height) / 2,
    width,
    height,
  }));
}

/** A sheet's image boxes, by ImageBoxPosition (PS3.3 C.13.5.1). Throws a `LayoutError`. */
export function boxesOf(preset: Preset): Rectangle[] {
  const boxes = arrange(preset);
  if (boxes.some(({ width, height }) => Math.min(width, height) < LEAST_SIDE))
    throw new LayoutError(`The images of ${preset.layout} would be smaller than ${LEAST_SIDE} mm.`);
  return boxes;
}
