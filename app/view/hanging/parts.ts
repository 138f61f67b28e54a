import type { Spatial } from '../../imaging/spatial';
import { isSideways, unturned } from '../../imaging/turning';
import type { Camera, Point } from '../transform';

/** Neighbouring parts overlap by at least this share of the viewport, so that nothing lies on a cut. */
const OVERLAP = 0.05;

type Image = Spatial & { columns: number; rows: number };

const sizeOnScreen = (image: Image): Point =>
  isSideways(image) ? [image.rows, image.columns] : [image.columns, image.rows];

/** How many parts across and down it takes to show all of these images at 1:1, in so many device pixels. */
export const partsFor = (images: readonly Image[], viewport: Point): Point =>
  viewport.map((room, axis) => {
    const length = Math.max(1, ...images.map((image) => sizeOnScreen(image)[axis]!));
    return 1 + Math.max(0, Math.ceil((length - room) / (room * (1 - OVERLAP))));
  }) as Point;

/** Part `n`, from 0. Parts run down the `edge` side, which is a breast's chest wall, and then away from it. */
export function cameraForPart(
  image: Image,
  edge: 'left' | 'right',
  viewport: Point,
  [across, down]: Point,
  n: number,
): Camera {
  const [width, height] = sizeOnScreen(image);
  const along = (i: number, count: number): number => (count > 1 ? i / (count - 1) : 0);
  const fromEdge = (along(Math.floor(n / down), across) * Math.max(0, width - viewport[0])) / width;
  const fromMiddle = ((along(n % down, down) - 0.5) * Math.max(0, height - viewport[1])) / height;
  const [x, y] = unturned([edge === 'left' ? fromEdge - 0.5 : 0.5 - fromEdge, fromMiddle], image);
  return { zoom: 1, basis: { kind: 'pixels' }, edge, centre: [0.5 + x, 0.5 + y] };
}
