import type { Point, Shape } from '../../imaging/drawing';
import type { Frame, Shutter } from '../../imaging/frame';
import { UNTURNED, type Spatial } from '../../imaging/spatial';
import type { ImageShape } from './kind';
import { labelLines } from './labels';
import { kinds, type Markup } from './markup';
import { measure } from './measure';
import type { Pet } from './measure-pet';
import { closedLine, line } from './outlines';

export const isShutter = ({ kind }: Markup): boolean => kinds[kind].shutter !== undefined;

/** A markup's lines, without its label. For a shutter, its edge. */
export function outlineOf(markup: Markup, image: ImageShape): Shape[] {
  const { kind, points, closed } = markup;
  return kinds[kind].outline?.(markup, image) ?? [closed ? closedLine(points) : line(...points)];
}

/** The points of a markup's outline that a label may be tied to. */
export const edgePoints = (markup: Markup): readonly Point[] =>
  kinds[markup.kind].edgePoints?.(markup) ?? markup.points;

/** Where the label starts: where it was dragged, else where its kind says, or to the right on the screen. */
export function labelPoint(markup: Markup, { rotation, flip }: Spatial = UNTURNED): Point {
  const { kind, points, label } = markup;
  if (label) return label;
  const { labelAt } = kinds[kind];
  if (labelAt !== undefined) return points[labelAt]!;
  const rightwards = ([x, y]: Point): number => (flip ? -1 : 1) * { 0: x, 90: -y, 180: -x, 270: y }[rotation];
  return edgePoints(markup).reduce((a, b) => (rightwards(b) > rightwards(a) ? b : a));
}

/** All that is drawn for a markup. Shutters draw nothing: see `shutterOf`. */
export function shapesOf(
  markup: Markup,
  frame: Frame,
  calibration?: Markup,
  spatial?: Spatial,
  pet?: Pet,
): Shape[] {
  if (isShutter(markup)) return [];
  const text = labelLines(markup, measure(markup, frame, calibration, pet)).join('\n');
  const clearOf = markup.label || markup.kind === 'text' ? undefined : edgePoints(markup);
  const label: Shape = {
    kind: 'text',
    text,
    anchor: { space: 'image', at: labelPoint(markup, spatial), visible: false, clearOf },
  };
  return [...outlineOf(markup, frame), ...(text ? [label] : [])];
}

/** The drawn shutters among one image's markups. As in a presentation state, there is one of each shape at most: the latest. */
export function shutterOf(markups: readonly Markup[], aspectRatio: number): Shutter | undefined {
  const latest = new Map(
    markups
      .filter(isShutter)
      .sort((a, b) => a.createdAt - b.createdAt)
      .map((markup) => [markup.kind, markup]),
  );
  return latest.size === 0
    ? undefined
    : {
        shapes: [...latest.values()].map((markup) => kinds[markup.kind].shutter!(markup, aspectRatio)),
        value: 0,
      };
}
