import { pathOf } from '#app/imaging/arrange-text';
import { anchorOf, type Box } from '#app/imaging/draw-text';
import type { Point, Shape } from '#app/imaging/drawing';
import { kinds, type Markup } from '#app/objects/markup/markup';
import type { Figure } from '#app/view/figures';
import type { Displayed, Subject, View } from '../../viewer/api';
import { mappingOf, markupStyle } from '../../viewer/labelled-shapes';
import type { Grip } from './gesture';

/** In CSS pixels. */
const REACH = 7;

/** What a new markup must keep of the view that it is drawn in. */
export const petOf = (kind: Markup['kind'], { fusion }: View): Pick<Markup, 'pet'> =>
  fusion && !fusion.aligned && kinds[kind].pet ? { pet: fusion.volume } : {};

/** `box` is where its label went on the canvas. */
type DrawnFigure = Figure & { box: Box | undefined };

/** The pointer works on what was drawn, so the two cannot disagree. */
const drawn = new Map<string, readonly DrawnFigure[]>();
const keyOf = ({ tabId, cell, image }: Subject): string => `${tabId} ${cell} ${image.key}`;

export const figuresOn = (subject: Subject): readonly DrawnFigure[] => drawn.get(keyOf(subject)) ?? [];

/** Returns what takes them away again. */
export function noteFigures(subject: Subject, figures: readonly DrawnFigure[]): () => void {
  drawn.set(keyOf(subject), figures);
  return () => void drawn.delete(keyOf(subject));
}

function distanceToSegment([x, y]: Point, [x1, y1]: Point, [x2, y2]: Point): number {
  const along = ((x - x1) * (x2 - x1) + (y - y1) * (y2 - y1)) / ((x2 - x1) ** 2 + (y2 - y1) ** 2) || 0;
  const t = Math.max(0, Math.min(1, along));
  return Math.hypot(x - x1 - t * (x2 - x1), y - y1 - t * (y2 - y1));
}

const isIn = ([x, y]: Point, { left, top, width, height }: Box): boolean =>
  x >= left && x <= left + width && y >= top && y <= top + height;

/** What lies under a canvas point: handles first, then labels, then lines; among those, the selected markup and then the latest. */
export function gripAt(
  displayed: Displayed,
  at: Point,
  selected: string | undefined,
  canHold: (markup: Markup) => boolean,
): Grip | undefined {
  const mapping = mappingOf(displayed);
  const reach = REACH * devicePixelRatio;
  const figures = figuresOn(displayed)
    .filter(({ markup }) => canHold(markup))
    .reverse()
    .sort((a, b) => Number(b.markup.id === selected) - Number(a.markup.id === selected));

  for (const { markup, own, handles } of figures) {
    const distances = handles.map(mapping.image).map((point) => distanceToSegment(at, point, point));
    if (Math.min(...distances) <= reach)
      return { markup, own, part: distances.indexOf(Math.min(...distances)) };
  }
  for (const { markup, own, box } of figures) {
    if (!box || !isIn(at, box)) continue;
    if (markup.kind === 'text') return { markup, own, part: 'body' };
    const labelAt = own?.toOwn(displayed.transform.toImage([...anchorOf(box, markupStyle().fontSize)]));
    return { markup, own, part: 'label', labelAt };
  }
  const touches = (shape: Shape): boolean => {
    const path = shape.kind === 'text' ? [] : pathOf(shape).map(mapping.image);
    return path.slice(1).some((point, i) => distanceToSegment(at, path[i]!, point) <= reach);
  };
  const figure = figures.find(({ outline }) => outline.some(touches));
  return figure && { markup: figure.markup, own: figure.own, part: 'body' };
}

/** The markup with the held part moved between two points of the image on show. No point leaves its own image. */
export function dragged({ markup, part, labelAt, own }: Grip, from: Point, to: Point): Markup {
  if (!own) return markup;
  const [start, end] = [own.toOwn(from), own.toOwn(to)];
  const [dx, dy] = [end[0] - start[0], end[1] - start[1]];
  const shift = ([x, y]: Point, by: Point): Point => [x + by[0], y + by[1]];
  if (labelAt) return { ...markup, label: shift(labelAt, [dx, dy]) };
  const whole = part === 'body' || (part === 0 && kinds[markup.kind].form === 'centre and edge');
  const held = markup.points.filter((_, i) => whole || i === part);
  const limit = (wanted: number, axis: 0 | 1, size: number): number => {
    const values = held.map((point) => point[axis]);
    return Math.max(-Math.min(...values), Math.min(size - Math.max(...values), wanted));
  };
  const by: Point = [limit(dx, 0, own.image.columns), limit(dy, 1, own.image.rows)];
  const points = markup.points.map((point, i) => (whole || i === part ? shift(point, by) : point));
  const kind = kinds[markup.kind];
  if (kind.constrain && typeof part === 'number') {
    const kept = kind.constrain(points, markup.points, part, own.image.aspectRatio);
    return kept.flat().every(Number.isFinite) ? { ...markup, points: kept } : markup;
  }
  return { ...markup, points, ...(whole && markup.label && { label: shift(markup.label, by) }) };
}
