import type { Point } from '../../imaging/drawing';
import type { Axis, Frame } from '../../imaging/frame';
import { traceAt } from '../../imaging/scale';
import type { Measurement, Quantity, QuantityName } from './quantities';

const names: Record<string, QuantityName> = { mm: 'length', ms: 'time', 'cm/s': 'velocity' };

const extent = ({ unit, perPixel }: Axis, pixels: number): Quantity => ({
  name: names[unit] ?? 'change',
  value: Math.abs(pixels) * perPixel,
  unit,
});

/**
 * A line on an M-mode, Doppler or physiological trace, whose axes have no unit in common: what it spans upwards,
 * then across, then its slope. Undefined anywhere else.
 */
export function measureOnTrace(
  frame: Pick<Frame, 'regions'>,
  points: readonly Point[],
): Measurement | undefined {
  const trace = traceAt(frame, points);
  if (!trace) return undefined;
  const [[x1, y1], [x2, y2]] = points as [Point, Point];
  const [up, across] = [trace.y && extent(trace.y, y2 - y1), trace.x && extent(trace.x, x2 - x1)];
  const known = [up, across].filter((one) => one !== undefined);
  const quantities = known.some(({ value }) => value > 0)
    ? known.filter(({ value }) => value > 0)
    : known.slice(0, 1);
  if (up?.value && across?.value && across.unit === 'ms') {
    const unit = up.unit.endsWith('/s') ? `${up.unit}²` : `${up.unit}/s`;
    quantities.push({ name: 'slope', value: (1000 * up.value) / across.value, unit });
  }
  return { quantities, calibration: 'region' };
}
