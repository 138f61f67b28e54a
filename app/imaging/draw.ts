import { arrangeTexts, nearestIn, type PlacedText } from './arrange-text';
import { fontOf, layOutText, type Box, type TextMeasurer } from './draw-text';
import type { Colour, Ellipse, Point, Polyline, Shape, Text, Mapping, Style } from './drawing';

export type { Box } from './draw-text';

/** The part of the 2D canvas that browsers and @napi-rs/canvas share. */
export interface Context extends TextMeasurer {
  strokeStyle: unknown;
  fillStyle: unknown;
  lineWidth: number;
  lineJoin: string;
  lineCap: string;
  textAlign: string;
  textBaseline: string;
  save(): void;
  restore(): void;
  beginPath(): void;
  closePath(): void;
  moveTo(x: number, y: number): void;
  lineTo(x: number, y: number): void;
  bezierCurveTo(x1: number, y1: number, x2: number, y2: number, x: number, y: number): void;
  setLineDash(segments: number[]): void;
  stroke(): void;
  fill(rule: 'evenodd'): void;
  strokeText(text: string, x: number, y: number): void;
  fillText(text: string, x: number, y: number): void;
}

export const DEFAULT_STYLE: Style = {
  colour: [255, 255, 255],
  lineWidth: 1.5,
  fontSize: 13,
  fontFamily: '"Inter Variable", sans-serif',
};

/** The share of a radius at which a quarter circle's control points lie. */
const KAPPA = 0.5522847498;

interface Ink {
  colour: string;
  /** A rim that keeps the colour visible on a background like it. */
  rim: string;
}

function inkOf([red, green, blue]: Colour): Ink {
  const dark = 0.299 * red + 0.587 * green + 0.114 * blue < 64;
  return { colour: `rgb(${red},${green},${blue})`, rim: dark ? '255,255,255' : '0,0,0' };
}

const same = (a: Point, b: Point): boolean => a[0] === b[0] && a[1] === b[1];

/** A Catmull-Rom spline, which passes through every point. */
function traceCurve(context: Context, points: readonly Point[], closed: boolean): void {
  const last = points.length - 1;
  const at = (i: number): Point => points[closed ? (i + last) % last : Math.min(last, Math.max(0, i))]!;
  for (let i = 0; i < last; i++) {
    const [before, from, to, after] = [at(i - 1), at(i), at(i + 1), at(i + 2)];
    context.bezierCurveTo(
      from[0] + (to[0] - before[0]) / 6,
      from[1] + (to[1] - before[1]) / 6,
      to[0] - (after[0] - from[0]) / 6,
      to[1] - (after[1] - from[1]) / 6,
      ...to,
    );
  }
}

function tracePolyline(context: Context, shape: Polyline, mapping: Mapping): void {
  const points = shape.points.map((point) => mapping[shape.space](point));
  if (points.length === 0) return;
  const closed = points.length > 2 && same(points[0]!, points.at(-1)!);
  context.moveTo(...points[0]!);
  if (shape.interpolated && points.length > 2) traceCurve(context, points, closed);
  else for (const point of points) context.lineTo(...point);
  if (closed) context.closePath();
}

/** The half axes need not be at right angles, as they are not once pixels have been made square. */
function traceOval(context: Context, [x, y]: Point, a: Point, b: Point): void {
  const at = (i: number, j: number): Point => [x + i * a[0] + j * b[0], y + i * a[1] + j * b[1]];
  context.moveTo(...at(1, 0));
  context.bezierCurveTo(...at(1, KAPPA), ...at(KAPPA, 1), ...at(0, 1));
  context.bezierCurveTo(...at(-KAPPA, 1), ...at(-1, KAPPA), ...at(-1, 0));
  context.bezierCurveTo(...at(-1, -KAPPA), ...at(-KAPPA, -1), ...at(0, -1));
  context.bezierCurveTo(...at(KAPPA, -1), ...at(1, -KAPPA), ...at(1, 0));
  context.closePath();
}

function traceEllipse(context: Context, shape: Ellipse, mapping: Mapping): void {
  const [a, b, c, d] = shape.points.map((point) => mapping[shape.space](point)) as [
    Point,
    Point,
    Point,
    Point,
  ];
  const half = (from: Point, to: Point): Point => [(to[0] - from[0]) / 2, (to[1] - from[1]) / 2];
  traceOval(context, [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], half(a, b), half(c, d));
}

function paintPath(context: Context, ink: Ink, width: number, filled: boolean, dashed: boolean): void {
  context.setLineDash(dashed ? [width * 3, width * 4] : []);
  context.strokeStyle = `rgba(${ink.rim},0.6)`;
  context.lineWidth = width * 2.2;
  context.stroke();
  context.strokeStyle = context.fillStyle = ink.colour;
  context.lineWidth = width;
  if (filled) context.fill('evenodd');
  context.stroke();
}

function drawText(
  context: Context,
  { anchor }: Text,
  layout: PlacedText,
  mapping: Mapping,
  style: Style,
  ink: Ink,
): void {
  const tiedTo = anchor?.visible ? mapping[anchor.space](anchor.at) : layout.tiedTo;
  if (tiedTo) {
    context.beginPath();
    context.moveTo(...tiedTo);
    context.lineTo(...nearestIn(layout.box, tiedTo));
    paintPath(context, ink, style.lineWidth, false, !anchor?.visible);
  }
  context.setLineDash([]);
  context.font = fontOf(style, layout.fontSize);
  context.textAlign = 'left';
  context.textBaseline = 'alphabetic';
  context.strokeStyle = `rgba(${ink.rim},0.9)`;
  context.lineWidth = layout.fontSize / 4;
  context.fillStyle = ink.colour;
  for (const { text, x, baseline } of layout.lines) context.strokeText(text, x, baseline);
  for (const { text, x, baseline } of layout.lines) context.fillText(text, x, baseline);
}

/**
 * Later shapes lie on top, and the context is left as it was found. Labels that place themselves keep off the `taken`
 * boxes. Returns where each text went.
 */
export function drawShapes(
  context: Context,
  shapes: readonly Shape[],
  mapping: Mapping,
  style: Partial<Style> = {},
  taken: readonly Box[] = [],
): ReadonlyMap<Text, PlacedText> {
  const full = { ...DEFAULT_STYLE, ...style };
  const { lineWidth } = full;
  const texts = arrangeTexts(context, shapes, mapping, full, taken);
  context.save();
  context.lineJoin = context.lineCap = 'round';
  for (const shape of shapes) {
    const ink = inkOf(shape.colour ?? full.colour);
    if (shape.kind === 'text') {
      const layout = texts.get(shape);
      if (layout) drawText(context, shape, layout, mapping, full, ink);
      continue;
    }
    context.beginPath();
    if (shape.kind === 'polyline') tracePolyline(context, shape, mapping);
    else if (shape.kind === 'ellipse') traceEllipse(context, shape, mapping);
    else traceOval(context, mapping[shape.space](shape.at), [lineWidth, 0], [0, lineWidth]);
    const filled = shape.kind === 'point' || shape.filled === true;
    paintPath(context, ink, lineWidth, filled, shape.kind === 'polyline' && shape.dashed === true);
  }
  context.restore();
  return texts;
}

/** Where `drawShapes` puts a lone text on the canvas, or nothing if it does not draw it. */
export function textBox(
  context: TextMeasurer,
  shape: Text,
  mapping: Mapping,
  style: Partial<Style> = {},
): Box | undefined {
  return layOutText(context, shape, mapping, { ...DEFAULT_STYLE, ...style })?.box;
}
