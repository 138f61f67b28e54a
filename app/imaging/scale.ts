import type { Axis, Frame, Region, Scale, Trace } from './frame';

/** Equal but for the rounding of decimal strings. */
const close = (x: number, y: number): boolean => Math.abs(x - y) <= 1e-4 * x;

export function sameScale(a: Scale, b: Scale): boolean {
  return close(a.rowSpacing, b.rowSpacing) && close(a.columnSpacing, b.columnSpacing);
}

type Points = readonly (readonly [x: number, y: number])[];

const holding = (regions: readonly Region[], points: Points): Region[] =>
  regions.filter(({ left, top, right, bottom }) =>
    points.every(([x, y]) => x >= left && x <= right + 1 && y >= top && y <= bottom + 1),
  );

/**
 * The scale that holds for a measurement through `points`, or undefined if it must be in pixels.
 * 0,0 is the outer corner of the first pixel. On ultrasound, one region must hold every point.
 */
export function scaleAt(frame: Pick<Frame, 'scale' | 'regions'>, points: Points): Scale | undefined {
  if (!frame.regions) return frame.scale;
  const scales = holding(frame.regions, points).flatMap((region) => region.scale ?? []);
  return scales.every((scale) => sameScale(scale, scales[0]!)) ? scales[0] : undefined;
}

/** The axes of the ultrasound trace that holds every point. An axis on which overlapping traces differ is left out. */
export function traceAt({ regions = [] }: Pick<Frame, 'regions'>, points: Points): Trace | undefined {
  const found = holding(regions, points);
  if (found.some(({ scale }) => scale)) return undefined;
  const agreed = (direction: keyof Trace): Axis | undefined => {
    const [first, ...others] = found.flatMap(({ trace }) => trace?.[direction] ?? []);
    const same = ({ unit, perPixel }: Axis): boolean =>
      unit === first!.unit && close(perPixel, first!.perPixel);
    if (!first || !others.every(same)) return undefined;
    const sameZero = ({ zero }: Axis): boolean =>
      !zero || (zero.sign === first.zero?.sign && Math.abs(zero.at - first.zero.at) < 1);
    return others.every(sameZero) ? first : { ...first, zero: undefined };
  };
  const trace = { x: agreed('x'), y: agreed('y') };
  return (trace.x ?? trace.y) && trace;
}
