import { LINE_HEIGHT } from '../../imaging/draw-text';
import type { Shape } from '../../imaging/drawing';
import { referenceLine } from '../../imaging/planes';
import { planeAt, spaceOf } from '../../view/space';
import type { Place } from '../../view/stack';
import type { Point, Size, Transform } from '../../view/transform';

/** The part of a line that lies in the rectangle between two corners. */
function clipped([from, to]: Point[], least: Point, most: Point): [Point, Point] | undefined {
  let [start, end] = [0, 1];
  for (const axis of [0, 1] as const) {
    const [origin, step] = [from![axis], to![axis] - from![axis]];
    if (Math.abs(step) < 1e-9) {
      if (origin < least[axis] || origin > most[axis]) return undefined;
      continue;
    }
    const [a, b] = [(least[axis] - origin) / step, (most[axis] - origin) / step];
    [start, end] = [Math.max(start, Math.min(a, b)), Math.min(end, Math.max(a, b))];
  }
  const at = (t: number): Point => [from![0] + t * (to![0] - from![0]), from![1] + t * (to![1] - from![1])];
  return start < end ? [at(start), at(end)] : undefined;
}

/**
 * Where each image cuts the scout, with its number wherever that has room. Images in other coordinates get no
 * line. `fontSize` and `size` are in the transform's canvas.
 */
export function scoutShapes(
  scout: Place,
  images: readonly Place[],
  transform: Transform,
  { width, height }: Size,
  fontSize: number,
): Shape[] {
  const plane = planeAt(scout);
  if (!plane) return [];
  const labelled: Point[] = [];
  const isClear = ([x, y]: Point): boolean =>
    labelled.every(
      ([u, v]) => Math.abs(y - v) >= fontSize * LINE_HEIGHT || Math.abs(x - u) >= 2.5 * fontSize,
    );
  return images.flatMap((image): Shape[] => {
    const other = spaceOf(image) === spaceOf(scout) ? planeAt(image) : undefined;
    const whole = other && referenceLine(plane, other)?.map(transform.toCanvas);
    const ends = whole && clipped(whole, [2 * fontSize, 0], [width - 5 * fontSize, height]);
    if (!ends) return [];
    const line: Shape = { kind: 'polyline', space: 'image', points: ends.map(transform.toImage) };
    const end = ends[0][0] - ends[0][1] / 100 > ends[1][0] - ends[1][1] / 100 ? ends[0] : ends[1];
    if (!isClear(end)) return [{ ...line, dashed: true }];
    labelled.push(end);
    const anchor = { space: 'image', at: transform.toImage(end), visible: false } as const;
    return [line, { kind: 'text', text: String(image.index + 1), anchor }];
  });
}
