import type { Point, Shape } from '../../imaging/drawing';
import type { Frame, Shutter, ShutterShape } from '../../imaging/frame';
import { cornersOf } from '../../imaging/regions';
import { UNTURNED, type Spatial } from '../../imaging/spatial';
import { labelLines } from './labels';
import type { Markup } from './markup';
import { measure } from './measure';
import type { Pet } from './measure-pet';

type ImageShape = Pick<Frame, 'columns' | 'rows' | 'aspectRatio'>;

const ARROW_HEAD = 0.025;
const ARROW_ANGLE = 0.45;

const line = (...points: Point[]): Shape => ({ kind: 'polyline', space: 'image', points });
const closed = (points: readonly Point[]): Shape => line(...points, points[0]!);

export const isShutter = ({ kind }: Markup): boolean => kind.startsWith('shutter-');

function arrowHead([x, y]: Point, tail: Point, { columns, rows, aspectRatio }: ImageShape): Shape {
  const [dx, dy] = [tail[0] - x, (tail[1] - y) * aspectRatio];
  const size = Math.min(Math.hypot(dx, dy) / 3, ARROW_HEAD * Math.max(columns, rows * aspectRatio));
  const barb = (turn: number): Point => [
    x + size * Math.cos(Math.atan2(dy, dx) + turn),
    y + (size * Math.sin(Math.atan2(dy, dx) + turn)) / aspectRatio,
  ];
  return line(barb(ARROW_ANGLE), [x, y], barb(-ARROW_ANGLE));
}

function ellipse([x1, y1]: Point, [x2, y2]: Point, aspectRatio: number): Shape {
  const [x, y] = [(x1 + x2) / 2, (y1 + y2) / 2];
  const [across, down]: [Point, Point][] = [
    [
      [x1, y],
      [x2, y],
    ],
    [
      [x, y1],
      [x, y2],
    ],
  ];
  const wide = Math.abs(x2 - x1) >= Math.abs(y2 - y1) * aspectRatio;
  return { kind: 'ellipse', space: 'image', points: wide ? [...across!, ...down!] : [...down!, ...across!] };
}

/** In columns. */
const radiusOf = ([centre, edge]: readonly Point[], aspectRatio: number): number =>
  Math.hypot(edge![0] - centre![0], (edge![1] - centre![1]) * aspectRatio);

/** A markup's lines, without its label. For a shutter, its edge. */
export function outlineOf(markup: Markup, image: ImageShape): Shape[] {
  const { points } = markup;
  const [a, b] = points as [Point, Point];
  switch (markup.kind) {
    case 'text':
      return [];
    case 'probe':
      return [{ kind: 'point', space: 'image', at: a }];
    case 'arrow':
      return [line(b, a), arrowHead(a, b, image)];
    case 'ratio':
    case 'cobb':
      return [line(a, b), line(...points.slice(2))];
    case 'rectangle':
    case 'shutter-rectangle':
      return [closed(cornersOf(a, b))];
    case 'ellipse':
      return [ellipse(a, b, image.aspectRatio)];
    case 'sphere':
    case 'shutter-circle': {
      const radius = radiusOf(points, image.aspectRatio);
      const corner = (sign: number): Point => [
        a[0] + sign * radius,
        a[1] + (sign * radius) / image.aspectRatio,
      ];
      return [ellipse(corner(-1), corner(1), image.aspectRatio)];
    }
    default:
      return [markup.closed || markup.kind === 'shutter-polygon' ? closed(points) : line(...points)];
  }
}

/** The points of a markup's outline that a label may be tied to. */
export function edgePoints({ kind, points }: Markup): readonly Point[] {
  if (kind === 'sphere') {
    const [[x, y], radius] = [points[0]!, radiusOf(points, 1)];
    return [-radius, radius].flatMap((by): Point[] => [
      [x + by, y],
      [x, y + by],
    ]);
  }
  if (kind !== 'rectangle' && kind !== 'ellipse') return points;
  const corners = cornersOf(points[0]!, points[1]!);
  return corners.map(([x, y], i) => [(x + corners[(i + 1) % 4]![0]) / 2, (y + corners[(i + 1) % 4]![1]) / 2]);
}

/** Where the label starts: where it was dragged, else at the tail of an arrow, the vertex of an angle, or to the right on the screen. */
export function labelPoint(markup: Markup, { rotation, flip }: Spatial = UNTURNED): Point {
  const { kind, points, label } = markup;
  if (label) return label;
  if (kind === 'arrow' || kind === 'angle') return points[1]!;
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

function shutterShape({ kind, points }: Markup, aspectRatio: number): ShutterShape {
  const [a, b] = points as [Point, Point];
  if (kind === 'shutter-circle')
    return {
      kind: 'circle',
      x: Math.floor(a[0]),
      y: Math.floor(a[1]),
      radius: Math.round(radiusOf(points, aspectRatio)),
    };
  if (kind === 'shutter-polygon')
    return { kind: 'polygon', vertices: points.map(([x, y]) => [Math.floor(x), Math.floor(y)]) };
  const [left, top] = [Math.round(Math.min(a[0], b[0])), Math.round(Math.min(a[1], b[1]))];
  return {
    kind: 'rectangle',
    left,
    top,
    right: Math.max(left, Math.round(Math.max(a[0], b[0])) - 1),
    bottom: Math.max(top, Math.round(Math.max(a[1], b[1])) - 1),
  };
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
    : { shapes: [...latest.values()].map((markup) => shutterShape(markup, aspectRatio)), value: 0 };
}
