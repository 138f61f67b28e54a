import { textBox } from '#app/imaging/draw';
import { anchorOf } from '#app/imaging/draw-text';
import type { Mapping, Style, Point, Shape } from '#app/imaging/drawing';
import type { Frame } from '#app/imaging/frame';
import { drawnShapes, markupsOn } from '#app/objects/markup/drawn';
import { kinds, type Markup } from '#app/objects/markup/markup';
import { calibrationOf } from '#app/objects/markup/ruler';
import { outlineOf } from '#app/objects/markup/shapes';
import { peekPet, petKey } from '../../pixels/pet';
import { studiesOf, type Displayed, type View } from '../../viewer/api';
import type { Grip } from './gesture';

export { markupsOn };

/** In CSS pixels. */
const REACH = 7;
const ELLIPSE_SIDES = 48;
/** An outline with more points than this was drawn freehand, and moves only as a whole. */
const MOST_HANDLES = 40;

/** What a new markup must keep of the view that it is drawn in. */
export const petOf = (kind: Markup['kind'], { fusion }: View): Pick<Markup, 'pet'> =>
  fusion && kinds[kind].pet ? { pet: fusion.volume } : {};

export const handlesOf = ({ kind, points }: Markup): readonly Point[] =>
  kind === 'text' || points.length > MOST_HANDLES ? [] : points;

export function mappingOf({ transform, size: { width, height } }: Displayed): Mapping {
  return {
    image: ([x, y]) => transform.toCanvas([x, y]),
    display: ([x, y]) => [x * width, y * height],
    width,
    height,
  };
}

export const markupStyle = (): Pick<Style, 'lineWidth' | 'fontSize'> => ({
  lineWidth: 1.25 * devicePixelRatio,
  fontSize: 12.5 * devicePixelRatio,
});

const measured = new WeakMap<
  Markup,
  { frame: WeakRef<Frame>; key: string; calibration: Markup | undefined; shapes: Shape[] }
>();

/** Statistics take a pass over the pixels, which panning and windowing should not repeat. */
export function shapesFor(
  markup: Markup,
  { tabId, row, frame, transform, view }: Displayed,
  all: readonly Markup[],
): Shape[] {
  const calibration = calibrationOf(all, markup.image);
  const study = studiesOf(tabId)[row.uid];
  const pet = study && peekPet(study, markup);
  const key = `${transform.rotation} ${transform.flip} ${petKey(pet)}`;
  const earlier = measured.get(markup);
  if (earlier?.frame.deref() === frame && earlier.key === key && earlier.calibration === calibration)
    return earlier.shapes;
  const shapes = drawnShapes(markup, frame, calibration, transform, view.subtraction !== undefined, pet);
  measured.set(markup, { frame: new WeakRef(frame), key, calibration, shapes });
  return shapes;
}

function pathOf(shape: Shape): readonly Point[] {
  if (shape.kind !== 'ellipse') return shape.kind === 'polyline' ? shape.points : [];
  const [a, b, c] = shape.points;
  const [x, y] = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
  return Array.from({ length: ELLIPSE_SIDES + 1 }, (_, i) => {
    const [cos, sin] = [
      Math.cos((2 * Math.PI * i) / ELLIPSE_SIDES),
      Math.sin((2 * Math.PI * i) / ELLIPSE_SIDES),
    ];
    return [x + (a[0] - x) * cos + (c[0] - x) * sin, y + (a[1] - y) * cos + (c[1] - y) * sin];
  });
}

function distanceToSegment([x, y]: Point, [x1, y1]: Point, [x2, y2]: Point): number {
  const along = ((x - x1) * (x2 - x1) + (y - y1) * (y2 - y1)) / ((x2 - x1) ** 2 + (y2 - y1) ** 2) || 0;
  const t = Math.max(0, Math.min(1, along));
  return Math.hypot(x - x1 - t * (x2 - x1), y - y1 - t * (y2 - y1));
}

let measurer: CanvasRenderingContext2D | undefined;

/** What lies under a canvas point: handles first, then labels, then lines; among those, the selected markup and then the latest. */
export function gripAt(
  displayed: Displayed,
  at: Point,
  all: readonly Markup[],
  selected: string | undefined,
  canHold: (markup: Markup) => boolean,
): Grip | undefined {
  const mapping = mappingOf(displayed);
  const reach = REACH * devicePixelRatio;
  const markups = markupsOn(all, displayed.image)
    .filter(canHold)
    .reverse()
    .sort((a, b) => Number(b.id === selected) - Number(a.id === selected));

  for (const markup of markups) {
    const distances = handlesOf(markup).map((point) =>
      distanceToSegment(at, mapping.image(point), mapping.image(point)),
    );
    if (Math.min(...distances) <= reach) return { markup, part: distances.indexOf(Math.min(...distances)) };
  }
  for (const markup of markups) {
    const label = shapesFor(markup, displayed, all).find((shape) => shape.kind === 'text');
    const box =
      label &&
      textBox(
        (measurer ??= document.createElement('canvas').getContext('2d')!),
        label,
        mapping,
        markupStyle(),
      );
    const inside =
      box &&
      at[0] >= box.left &&
      at[0] <= box.left + box.width &&
      at[1] >= box.top &&
      at[1] <= box.top + box.height;
    if (!inside) continue;
    if (markup.kind === 'text') return { markup, part: 'body' };
    const labelAt = displayed.transform.toImage([...anchorOf(box, markupStyle().fontSize)]);
    return { markup, part: 'label', labelAt };
  }
  const touches = (path: readonly Point[]): boolean =>
    path
      .slice(1)
      .some((point, i) => distanceToSegment(at, mapping.image(path[i]!), mapping.image(point)) <= reach);
  const markup = markups.find((one) => outlineOf(one, displayed.frame).map(pathOf).some(touches));
  return markup && { markup, part: 'body' };
}

/** The markup with the held part moved. No point leaves the image. */
export function dragged(
  { markup, part, labelAt }: Grip,
  [dx, dy]: Point,
  { frame: { columns, rows } }: Displayed,
): Markup {
  const shift = ([x, y]: Point, by: Point): Point => [x + by[0], y + by[1]];
  if (labelAt) return { ...markup, label: shift(labelAt, [dx, dy]) };
  const whole = part === 'body' || (part === 0 && kinds[markup.kind].form === 'centre and edge');
  const held = markup.points.filter((_, i) => whole || i === part);
  const limit = (wanted: number, axis: 0 | 1, size: number): number => {
    const values = held.map((point) => point[axis]);
    return Math.max(-Math.min(...values), Math.min(size - Math.max(...values), wanted));
  };
  const by: Point = [limit(dx, 0, columns), limit(dy, 1, rows)];
  const points = markup.points.map((point, i) => (whole || i === part ? shift(point, by) : point));
  return { ...markup, points, ...(whole && markup.label && { label: shift(markup.label, by) }) };
}
