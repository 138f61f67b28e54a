import type { Colour, Point, Shape } from '../../imaging/drawing';
import type { Frame, Shutter } from '../../imaging/frame';
import type { Spatial } from '../../imaging/spatial';
import { sameImage, type ImageName } from '../../volume/image-name';
import type { Markup } from './markup';
import { figureOf } from './measure';
import type { Pet } from './measure-pet';
import { edgePoints, shapesOf } from './shapes';

export const MARKUP_COLOUR: Colour = [255, 214, 92];

export const markupsOn = (markups: readonly Markup[], on: ImageName): Markup[] =>
  markups.filter(({ image }) => sameImage(image, on));

/** Ties a label that was dragged away to the nearest point of its markup. */
export function leaderOf(markup: Markup): Shape[] {
  const { label } = markup;
  if (!label) return [];
  const distance = ([x, y]: Point): number => Math.hypot(x - label[0], y - label[1]);
  return [
    {
      kind: 'polyline',
      space: 'image',
      dashed: true,
      points: [edgePoints(markup).reduce((a, b) => (distance(b) < distance(a) ? b : a)), label],
    },
  ];
}

export const readsPixels = (markup: Markup): boolean =>
  markup.kind === 'probe' || figureOf(markup) !== undefined;

/** A markup on the image as it is shown. The list, and all that is saved, measure the image as it is stored. */
export function drawnShapes(
  markup: Markup,
  frame: Frame,
  calibration: Markup | undefined,
  spatial: Spatial,
  subtracted: boolean,
  pet: Pet | undefined,
): Shape[] {
  return shapesOf(markup, frame, calibration, spatial, pet).map((shape) =>
    shape.kind === 'text' && subtracted && readsPixels(markup)
      ? { ...shape, text: `${shape.text}\nSubtracted values` }
      : shape,
  );
}

/** Shutters that the user has drawn hide more than the image's or the state's own, never less. */
export const withDrawnShutter = (under: Shutter | undefined, { shapes, value }: Shutter): Shutter => ({
  ...under,
  shapes: [...(under?.shapes ?? []), ...shapes],
  value: under?.value ?? value,
});
