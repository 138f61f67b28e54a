import { layOutText, LINE_HEIGHT, type Box, type TextLayout, type TextMeasurer } from './draw-text';
import type { Mapping, Point, Shape, Style, Text } from './drawing';

export interface PlacedText extends TextLayout {
  /** The canvas point that it is tied to, if it had to move away from its figure. */
  tiedTo?: Point | undefined;
}

// In font sizes.
const GAP = 0.4;
const MARGIN = 0.15;
const TIED_BEYOND = 1.2;
/** How many lines up or down a label may go. */
const MOST_STEPS = 12;
/** Among more than this, no arrangement would be legible, and looking for one would be slow. */
const MOST_ARRANGED = 60;
const ELLIPSE_SIDES = 48;

/** A shape's line, in its own space. An ellipse becomes a polygon. */
export function pathOf(shape: Exclude<Shape, Text>): readonly Point[] {
  if (shape.kind !== 'ellipse') return shape.kind === 'polyline' ? shape.points : [shape.at, shape.at];
  const [a, b, c] = shape.points;
  const [x, y] = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
  return Array.from({ length: ELLIPSE_SIDES + 1 }, (_, i) => {
    const angle = (2 * Math.PI * i) / ELLIPSE_SIDES;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    return [x + (a[0] - x) * cos + (c[0] - x) * sin, y + (a[1] - y) * cos + (c[1] - y) * sin];
  });
}

function boundsOf(points: readonly Point[]): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points)
    [left, top, right, bottom] = [
      Math.min(left, x),
      Math.min(top, y),
      Math.max(right, x),
      Math.max(bottom, y),
    ];
  return { left, top, width: right - left, height: bottom - top };
}

const meet = (a: Box, b: Box, margin = 0): boolean =>
  a.left - margin <= b.left + b.width &&
  b.left - margin <= a.left + a.width &&
  a.top - margin <= b.top + b.height &&
  b.top - margin <= a.top + a.height;

/** A segment whose bounds meet a box crosses it, unless all four corners lie on one side. */
function crosses(box: Box, from: Point, to: Point): boolean {
  if (!meet(box, boundsOf([from, to]))) return false;
  const sides = [0, box.width].flatMap((x) =>
    [0, box.height].map(
      (y) => (to[0] - from[0]) * (box.top + y - from[1]) - (to[1] - from[1]) * (box.left + x - from[0]),
    ),
  );
  return Math.min(...sides) <= 0 && Math.max(...sides) >= 0;
}

/** The point of a box that is nearest to another. */
export const nearestIn = ({ left, top, width, height }: Box, [x, y]: Point): Point => [
  Math.min(left + width, Math.max(left, x)),
  Math.min(top + height, Math.max(top, y)),
];

function distanceTo(box: Box, point: Point): number {
  const [x, y] = nearestIn(box, point);
  return Math.hypot(x - point[0], y - point[1]);
}

/** Other places for a label, nearest first: on either side of its figure, then above and below it. */
function placesFor(usual: Box, figure: Box, fontSize: number): Box[] {
  const gap = GAP * fontSize;
  const [right, left] = [figure.left + figure.width + gap, figure.left - gap - usual.width];
  const middle = figure.left + (figure.width - usual.width) / 2;
  return Array.from({ length: MOST_STEPS + 1 }, (_, step) => step * LINE_HEIGHT * fontSize).flatMap((by) => [
    ...[right, left].flatMap((x) => [by, -by].map((y) => ({ ...usual, left: x, top: usual.top + y }))),
    { ...usual, left: middle, top: figure.top + figure.height + gap + by },
    { ...usual, left: middle, top: figure.top - gap - usual.height - by },
  ]);
}

const movedTo = ({ box: from, fontSize, lines }: TextLayout, box: Box): TextLayout => ({
  box,
  fontSize,
  lines: lines.map(({ text, x, baseline }) => ({
    text,
    x: x + box.left - from.left,
    baseline: baseline + box.top - from.top,
  })),
});

/**
 * Lays out all the texts among some shapes. A label that places itself keeps off the other texts and the `taken`
 * boxes, and if it can off the lines too. Earlier labels have the first choice.
 */
export function arrangeTexts(
  context: TextMeasurer,
  shapes: readonly Shape[],
  mapping: Mapping,
  style: Style,
  taken: readonly Box[] = [],
): Map<Text, PlacedText> {
  const placed = new Map<Text, PlacedText>();
  for (const shape of shapes) {
    const layout = shape.kind === 'text' && layOutText(context, shape, mapping, style);
    if (layout) placed.set(shape, layout);
  }
  const movable = [...placed].filter(([{ anchor }]) => anchor?.clearOf?.length);
  if (movable.length === 0 || movable.length > MOST_ARRANGED) return placed;

  const boxes = [
    ...taken,
    ...[...placed].flatMap(([{ anchor }, { box }]) => (anchor?.clearOf?.length ? [] : box)),
  ];
  const lines = shapes.flatMap((shape) => {
    const path = shape.kind === 'text' ? [] : pathOf(shape).map((point) => mapping[shape.space](point));
    return path.length > 1 ? [{ path, bounds: boundsOf(path) }] : [];
  });
  const isOffText = (box: Box): boolean => !boxes.some((other) => meet(box, other, MARGIN * style.fontSize));
  const isOffLines = (box: Box): boolean =>
    !lines.some(
      ({ path, bounds }) =>
        meet(box, bounds) && path.some((to, i) => i > 0 && crosses(box, path[i - 1]!, to)),
    );
  const isOnCanvas = ({ left, top, width, height }: Box): boolean =>
    left >= 0 && top >= 0 && left + width <= mapping.width && top + height <= mapping.height;

  for (const [shape, usual] of movable) {
    const edge = shape.anchor!.clearOf!.map((point) => mapping[shape.anchor!.space](point));
    const others = placesFor(usual.box, boundsOf(edge), style.fontSize).filter(isOnCanvas);
    const free = [usual.box, ...others].filter(isOffText);
    const box = free.find(isOffLines) ?? free[0] ?? usual.box;
    boxes.push(box);
    if (box === usual.box) continue;
    const nearest = edge.reduce((a, b) => (distanceTo(box, b) < distanceTo(box, a) ? b : a));
    const isFar = distanceTo(box, nearest) > TIED_BEYOND * style.fontSize;
    placed.set(shape, { ...movedTo(usual, box), tiedTo: isFar ? nearest : undefined });
  }
  return placed;
}
