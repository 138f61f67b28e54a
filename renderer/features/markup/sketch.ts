import type { Point } from '#app/imaging/drawing';
import { MAX_MARKUP_POINTS, kinds, type Markup, type MarkupKind } from '#app/objects/markup/markup';

/** A markup being drawn. Every kind can be drawn by dragging or by clicking each point. */
export interface Sketch {
  kind: MarkupKind;
  fixed: Point[];
  /** Of its image's pixels. */
  aspectRatio: number;
  /** Under the pointer. */
  live: Point;
  /** Where the button went down, while it is down. */
  pressedAt?: Point | undefined;
  /** The first stroke of an outline was a drag, so the pointer's path is the outline. */
  freehand?: boolean;
  closed?: boolean;
  complete?: boolean;
}

/** The distance between two image points on the screen, in CSS pixels. */
export type ScreenDistance = (a: Point, b: Point) => number;

const CLICK_SLOP = 4;
const CLOSING_REACH = 14;
const FREEHAND_STEP = 3;

const isOutline = (kind: MarkupKind): boolean => kinds[kind].form === 'outline';
/** The second line of these starts with a press of its own. */
const startsLine = ({ kind, fixed }: Sketch): boolean =>
  fixed.length === 0 || (kinds[kind].form === 'two lines' && fixed.length === 2);

export const startSketch = (kind: MarkupKind, at: Point, aspectRatio = 1): Sketch => ({
  kind,
  fixed: [],
  live: at,
  aspectRatio,
});

export function press(sketch: Sketch, at: Point): Sketch {
  const fixed =
    startsLine(sketch) && kinds[sketch.kind].pointCount > 1 ? [...sketch.fixed, at] : sketch.fixed;
  return { ...sketch, fixed, live: at, pressedAt: at };
}

export function move(sketch: Sketch, at: Point, distance: ScreenDistance): Sketch {
  const { kind, fixed, pressedAt } = sketch;
  const begins =
    isOutline(kind) && fixed.length === 1 && pressedAt === fixed[0] && distance(pressedAt!, at) > CLICK_SLOP;
  if (!sketch.freehand && !begins) return { ...sketch, live: at };
  const steps = distance(fixed.at(-1)!, at) >= FREEHAND_STEP && fixed.length < MAX_MARKUP_POINTS - 1;
  return { ...sketch, fixed: steps ? [...fixed, at] : fixed, live: at, freehand: true };
}

/** Ends an outline where it is. Too short a one goes on. */
export function finish(sketch: Sketch, closed = false): Sketch {
  const { kind, fixed } = sketch;
  return isOutline(kind) && fixed.length >= kinds[kind].pointCount
    ? { ...sketch, closed: closed && fixed.length > 2, complete: true }
    : sketch;
}

export function release(pressed: Sketch, at: Point, distance: ScreenDistance): Sketch {
  const sketch = { ...pressed, live: at, pressedAt: undefined };
  const { kind, fixed } = sketch;
  const returned =
    fixed.length > 2 &&
    distance(fixed[0]!, at) <= CLOSING_REACH &&
    fixed.some((point) => distance(point, at) > CLOSING_REACH);
  if (sketch.freehand) return { ...finish(sketch, returned), freehand: false };
  if (isOutline(kind) && returned) return finish(sketch, true);
  if (fixed.length > 0 && distance(fixed.at(-1)!, at) <= CLICK_SLOP) return sketch;
  return {
    ...sketch,
    fixed: [...fixed, at],
    complete: fixed.length + 1 === (isOutline(kind) ? MAX_MARKUP_POINTS : kinds[kind].pointCount),
  };
}

/** What the sketch is so far. Until it has all its points it may be of a simpler kind. */
export function previewOf(
  sketch: Sketch,
): Pick<Markup, 'kind' | 'points' | 'closed'> & { measurable: boolean } {
  const { kind, fixed, live, closed, complete, aspectRatio } = sketch;
  const points = complete || (fixed.length > 0 && startsLine(sketch)) ? fixed : [...fixed, live];
  if (points.length >= kinds[kind].pointCount) {
    const held = kinds[kind].constrain?.(points, points, points.length - 2, aspectRatio);
    return { kind, points: held ?? points, closed, measurable: kind !== 'calibration' };
  }
  if (kind === 'axes' && points.length === 2) return { kind: 'length', points, measurable: true };
  return { kind: 'freeform', points: points.length > 1 ? points : [live, live], measurable: false };
}
