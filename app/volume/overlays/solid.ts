import type { Colour } from '../../imaging/drawing';
import { added, dot, scaled, type Vector } from '../../imaging/geometry';
import { minus, type ImagePlane } from '../../imaging/planes';
import type { Strokes } from './strokes';

/** One slice of a segment or structure. */
export interface Layer {
  /** Along the solid's normal. */
  height: number;
  /** Points that its extent lies between. */
  hull: readonly Vector[];
  /** In mm². */
  area: number;
  /** Where it was given as outlines. */
  contours?: readonly (readonly Vector[])[];
  /** Writes how far it covers `start + i * step`, up to 255, to `out[i]`, for `from <= i < to`. Height is ignored. */
  cover(start: Vector, step: Vector, from: number, to: number, out: Uint8Array): void;
}

/** Parallel layers, each as thick as from its `floor` to its `ceiling`. */
export interface Solid {
  normal: Vector;
  /** From the lowest up. */
  layers: (Layer & { floor: number; ceiling: number })[];
  /** The corners of a box around it. */
  low: Vector;
  high: Vector;
}

/** A segment's pixels on an image that it names. Its solid lies on `pixelPlane`. */
export interface Mask {
  uid: string;
  /** Empty for every frame. */
  frames: readonly number[];
  columns: number;
  rows: number;
  solid: Solid;
}

/** An image's own pixels, as if they were millimetres. */
export const pixelPlane = ({ columns, rows }: Pick<Mask, 'columns' | 'rows'>): ImagePlane => ({
  columns,
  rows,
  corner: [0, 0, 0],
  across: [1, 0, 0],
  down: [0, 1, 0],
  normal: [0, 0, 1],
  thickness: 1,
});

/** A segment or a structure. */
export interface Part {
  /** Unique in its object. */
  number: number;
  name: string;
  colour: Colour;
  frameOfReference: string | undefined;
  /** Absent if it encloses nothing. */
  solid: Solid | undefined;
  strokes?: Strokes | undefined;
  /** In place of `solid`, for a segment that has no place in the patient. */
  masks?: readonly Mask[] | undefined;
  /** What it holds that is not drawn. */
  omission?: string | undefined;
}

export const isDrawable = ({ solid, strokes, masks }: Part): boolean =>
  (solid ?? strokes ?? masks?.[0]) !== undefined;

/** A segmentation or a structure set. */
export interface PartSet {
  kind: 'segments' | 'structures';
  /** Those that it was drawn on. */
  seriesUids: string[];
  parts: Part[];
}

// prettier-ignore
const SPARE_COLOURS: Colour[] = [[240, 80, 80], [80, 220, 100], [90, 150, 255], [250, 220, 70], [220, 100, 240], [70, 220, 220]];

/** For a part that names none. */
export const spareColour = (index: number): Colour => SPARE_COLOURS[index % SPARE_COLOURS.length]!;

/** Heights closer than this, in millimetres, are the same. */
export const SAME_HEIGHT = 0.05;

/** The steps between distinct heights, from the least. */
export function gapsOf(heights: readonly number[]): number[] {
  const sorted = heights.toSorted((a, b) => a - b);
  const gaps = sorted.slice(1).map((height, i) => height - sorted[i]!);
  return gaps.filter((gap) => gap > SAME_HEIGHT).sort((a, b) => a - b);
}

/** Layers about `spacing` apart meet half way. A wider gap stays empty: nothing is interpolated. */
export function solidOf(normal: Vector, unsorted: readonly Layer[], spacing: number): Solid | undefined {
  if (unsorted.length === 0) return undefined;
  const sorted = unsorted.toSorted((a, b) => a.height - b.height);
  const reach = ({ height }: Layer, next: Layer | undefined): number => {
    const gap = Math.abs((next?.height ?? Infinity) - height);
    return (gap <= 1.5 * spacing ? gap : spacing) / 2;
  };
  const layers = sorted.map((layer, i) => ({
    ...layer,
    floor: layer.height - reach(layer, sorted[i - 1]),
    ceiling: layer.height + reach(layer, sorted[i + 1]),
  }));
  const [low, high] = [Infinity, -Infinity].map((end) => [end, end, end]) as [Vector, Vector];
  for (const { hull } of layers)
    for (const point of hull)
      for (const axis of [0, 1, 2] as const) {
        const margin = spacing * Math.abs(normal[axis]) + SAME_HEIGHT;
        low[axis] = Math.min(low[axis], point[axis] - margin);
        high[axis] = Math.max(high[axis], point[axis] + margin);
      }
  return { normal, layers, low, high };
}

export function layerAt({ layers }: Solid, height: number): Solid['layers'][number] | undefined {
  let [first, last] = [0, layers.length - 1];
  while (first < last) {
    const middle = (first + last) >> 1;
    if (layers[middle]!.ceiling <= height) first = middle + 1;
    else last = middle;
  }
  const layer = layers[first]!;
  return height >= layer.floor - 1e-6 && height < layer.ceiling ? layer : undefined;
}

/** Which of a line's `count` points lie in the solid's box: from the first to before the second. */
export function spanInBox(
  { low, high }: Solid,
  start: Vector,
  step: Vector,
  count: number,
): [number, number] {
  let [from, to] = [0, count];
  for (const axis of [0, 1, 2] as const) {
    const [a, b] = [(low[axis] - start[axis]) / step[axis], (high[axis] - start[axis]) / step[axis]];
    from = Math.max(from, Math.ceil(Math.min(a, b)));
    to = Math.min(to, Math.floor(Math.max(a, b)) + 1);
  }
  return from < to ? [from, to] : [0, 0];
}

/** Writes how far the solid covers `start + i * step`, up to 255, to a cleared `out[i]`. */
export function coverLine(solid: Solid, start: Vector, step: Vector, out: Uint8Array): void {
  const [first, end] = spanInBox(solid, start, step, out.length);
  const [height, rise] = [dot(start, solid.normal), dot(step, solid.normal)];
  for (let from = first, to = from + 1; from < end; from = to++) {
    const layer = layerAt(solid, height + from * rise);
    if (!layer) continue;
    while (to < end && height + to * rise >= layer.floor && height + to * rise < layer.ceiling) to++;
    layer.cover(start, step, from, to, out);
  }
}

const SEARCH_POINTS = 512;

/** A point to go to: on the largest layer, and inside it even where it is a ring or in pieces. */
export function pointIn({ layers }: Solid): Vector {
  const most = Math.max(...layers.map(({ area }) => area));
  const largest = layers.filter(({ area }) => area >= most * 0.999);
  const { hull, cover } = largest[largest.length >> 1]!;
  const middle = scaled(hull.reduce(added), 1 / hull.length);
  let [best, longest] = [middle, 0];
  for (const start of hull.filter((_, i) => i % Math.ceil(hull.length / 16) === 0)) {
    const step = scaled(minus(middle, start), 2 / SEARCH_POINTS);
    const out = new Uint8Array(SEARCH_POINTS);
    cover(start, step, 0, SEARCH_POINTS, out);
    for (let i = 0, run = 0; i < SEARCH_POINTS; i++) {
      run = out[i] ? run + 1 : 0;
      const length = run * Math.hypot(...step);
      if (length > longest) [best, longest] = [added(start, scaled(step, i - (run - 1) / 2)), length];
    }
  }
  return best;
}

/** A point to go to, of a part that can be drawn. */
export function pointOf({ solid, strokes }: Part): Vector {
  if (solid) return pointIn(solid);
  const line = strokes!.lines[strokes!.lines.length >> 1]!;
  return line[line.length >> 1]!;
}
