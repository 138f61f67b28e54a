import type { Point, Shape } from '../../imaging/drawing';
import type { Axis, Frame } from '../../imaging/frame';
import { traceAt } from '../../imaging/scale';
import type { Drawn, ImageShape } from './kind';
import type { Measurement } from './quantities';

type Regions = Pick<Frame, 'regions'>;

const isFlow = (axis: Axis | undefined): axis is Axis => axis?.unit === 'cm/s' || axis?.unit === 'Hz';

export const hasSpectrum = ({ regions = [] }: Regions): boolean =>
  regions.some(({ trace }) => isFlow(trace?.y));

/** Hands on the signed flow at each point, or says why there is none. */
export function measureFlow(
  frame: Regions,
  points: readonly Point[],
  measure: (values: number[], unit: string) => Measurement,
): Measurement {
  const axis = traceAt(frame, points)?.y;
  if (!isFlow(axis)) return { quantities: [], note: 'Not within one Doppler spectrum' };
  const { zero, perPixel, unit } = axis;
  if (!zero) return { quantities: [], note: 'The file gives no baseline. Draw a length from it.' };
  return measure(
    points.map(([, y]) => (y - zero.at) * zero.sign * perPixel),
    unit,
  );
}

/** Each point with a line to the baseline that it is measured from, so that a wrong one can be seen. */
export function dropLines({ points }: Drawn, image: ImageShape): Shape[] {
  const axis = traceAt(image, points)?.y;
  const zero = isFlow(axis) ? axis.zero : undefined;
  return points.flatMap((at): Shape[] => [
    ...(zero
      ? [{ kind: 'polyline', space: 'image', dashed: true, points: [at, [at[0], zero.at]] } satisfies Shape]
      : []),
    { kind: 'point', space: 'image', at },
  ]);
}
