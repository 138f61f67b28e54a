import type { Frame, Region, Scale } from './frame';

/** Equal but for the rounding of decimal strings. */
export function sameScale(a: Scale, b: Scale): boolean {
  const close = (x: number, y: number): boolean => Math.abs(x - y) <= 1e-4 * x;
  return close(a.rowSpacing, b.rowSpacing) && close(a.columnSpacing, b.columnSpacing);
}

/**
 * The scale that holds for a measurement through `points`, or undefined if it must be in pixels.
 * 0,0 is the outer corner of the first pixel. On ultrasound, one region must hold every point.
 */
export function scaleAt(
  frame: Pick<Frame, 'scale' | 'regions'>,
  points: readonly (readonly [x: number, y: number])[],
): Scale | undefined {
  if (!frame.regions) return frame.scale;
  const holds = ({ left, top, right, bottom }: Region): boolean =>
    points.every(([x, y]) => x >= left && x <= right + 1 && y >= top && y <= bottom + 1);
  const scales = frame.regions.filter(holds).flatMap((region) => region.scale ?? []);
  return scales.every((scale) => sameScale(scale, scales[0]!)) ? scales[0] : undefined;
}
