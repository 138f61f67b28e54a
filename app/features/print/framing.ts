import type { CellOrder } from '../../contract/print/film';
import type { Preset } from '../../contract/print/printers';
import { PictureError, type Frame } from '../../imaging/frame';
import { edgeLetters } from '../../imaging/orientation';
import { isSideways } from '../../imaging/turning';
import { calibrationOf, rulerFor, type Ruler } from '../../objects/markup/ruler';
import type { Appearance } from '../../objects/presentation/appearance';
import { cameraOf, statedView } from '../../view/stated';
import {
  FITTED,
  transformOf,
  type Camera,
  type ImageShape,
  type Point,
  type Size,
} from '../../view/transform';
import { shapeOf } from '../../view/view';

export const MAX_CELL_PIXELS = 128e6;

/** The whole pixels that fit in a cell. They are `1 / pixelsPerMm` wide, so they may leave a sliver of it. */
export function gridOf(
  { width, height }: Pick<CellOrder, 'width' | 'height'>,
  pixelsPerMm: number,
): Size & { pixelsPerMm: number } {
  const count = (length: number): number => Math.max(1, Math.floor(length * pixelsPerMm + 1e-6));
  return { width: count(width), height: count(height), pixelsPerMm };
}

/** The printer's own, or less where it caps an image's rows and columns. */
export const resolutionOf = ({ width, height, pitch }: CellOrder, { maxSide }: Preset): number =>
  Math.min(1 / pitch, (maxSide || Infinity) / Math.max(width, height));

/** What of a frame decides where it lies in a cell. */
export type Outline = Pick<
  Frame,
  'columns' | 'rows' | 'aspectRatio' | 'scale' | 'regions' | 'modality' | 'orientation' | 'patientOrientation'
>;

/** The one scale of the whole image: a drawn calibration, else the file's. */
export function rulerOf({ cell }: CellOrder, { regions: _regions, ...frame }: Outline): Ruler {
  return rulerFor(frame, [], calibrationOf(cell.markups, cell.view.image));
}

export const whyUnscaled = ({ regions }: Outline): string =>
  regions?.some(({ scale }) => scale)
    ? 'Its regions differ in scale, so it has no true size.'
    : 'It states no pixel spacing, so its true size is not known. Calibrate it on an object of known length.';

/** A mammogram that overflows its cell loses the empty side, and never the tissue at the chest wall. */
function trueCentre(order: CellOrder, frame: Outline, shape: ImageShape, { centre, edge }: Camera): Point {
  if (frame.modality !== 'MG' || edge || String(centre) !== String(FITTED.centre)) return centre;
  const { left, right, top, bottom } = edgeLetters(frame);
  const [across, down] = isSideways(shape) ? [order.height, order.width] : [order.width, order.height];
  const along = (first: string, last: string, room: number, length: number): number => {
    const overflow = Math.max(0, 1 - room / (length * shape.columnSpacing!)) / 2;
    return 0.5 + (first.startsWith('P') ? -overflow : last.startsWith('P') ? overflow : 0);
  };
  return [
    along(left, right, across, shape.columns),
    along(top, bottom, down, shape.rows * shape.aspectRatio),
  ];
}

/** How an image lies in its cell, at any resolution. Throws if it is to be true size and has no scale. */
export function framingOf(
  order: CellOrder,
  frame: Outline,
  appearance: Appearance | undefined,
): { shape: ImageShape; camera: Camera } {
  const asked = order.cell.view;
  const view = {
    ...asked,
    ...(appearance && statedView(asked, appearance, cameraOf(frame, appearance.area))),
  };
  const shape = shapeOf(frame, view);
  const { camera } = view;
  if (order.look.trueSize) {
    const { unit, across, down } = rulerOf(order, frame);
    if (unit !== 'mm') throw new PictureError(whyUnscaled(frame));
    const scaled = { ...shape, columnSpacing: across, aspectRatio: down / across };
    const centre = trueCentre(order, frame, scaled, camera);
    return { shape: scaled, camera: { ...camera, centre, zoom: 1, basis: { kind: 'true' } } };
  }
  if (camera.basis?.kind !== 'pixels') return { shape, camera };
  const printed = { width: order.width / order.pitch, height: order.height / order.pitch };
  const scaleWith = (one: Camera): number => transformOf(shape, one, printed).scale[0];
  return { shape, camera: { ...camera, basis: undefined, zoom: scaleWith(camera) / scaleWith(FITTED) } };
}
