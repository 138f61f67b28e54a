import type { Point } from './drawing';
import type { Frame } from './frame';
import { forEachPixel, type Figure } from './regions';
import { applyModality, lookUpFraction } from './tones';
import { mapValue } from './value-mapping';

export const SUV_UNIT = 'SUVbw';

export const suvFactorOf = ({ suv }: Frame): number | undefined =>
  suv && 'factor' in suv ? suv.factor : undefined;

/** Such as `HU` or `SUVbw`. Empty when the file does not say. */
export const unitOf = (frame: Frame): string =>
  frame.valueMap?.unit ?? (suvFactorOf(frame) === undefined ? frame.unit : SUV_UNIT);

/** A grey pixel's value in real units. Undefined for padding, and for what is not a number, is not mapped, is edited or stands for a colour. */
export function realValue(frame: Frame, index: number): number | undefined {
  const stored = frame.pixels[index]!;
  const { padding, palette } = frame;
  const meaningless =
    frame.kind !== 'grey' ||
    frame.edited ||
    !Number.isFinite(stored) ||
    (palette && stored >= palette.red.first);
  if (meaningless || (padding && stored >= padding.min && stored <= padding.max)) return undefined;
  if (frame.valueMap) return mapValue(frame.valueMap, stored);
  return applyModality(frame.modalityTransform, stored) * (suvFactorOf(frame) ?? 1);
}

function pixelIndex({ columns, rows }: Frame, [x, y]: Point): number | undefined {
  return x >= 0 && y >= 0 && x < columns && y < rows ? Math.floor(y) * columns + Math.floor(x) : undefined;
}

export type Probe =
  | { kind: 'value' | 'padding'; value: number }
  | { kind: 'colour'; value: number[] }
  | { kind: 'unmapped'; stored: number }
  | { kind: 'outside' };

/** The pixel under a point, never interpolated. An edited picture has none to give. */
export function probe(frame: Frame, point: Point): Probe {
  const index = pixelIndex(frame, point);
  if (index === undefined || frame.edited) return { kind: 'outside' };
  const { pixels, palette } = frame;
  if (frame.kind === 'rgb') return { kind: 'colour', value: [...pixels.subarray(index * 3, index * 3 + 3)] };
  const stored = pixels[index]!;
  if (palette && (frame.kind === 'palette' || stored >= palette.red.first)) {
    return {
      kind: 'colour',
      value: [palette.red, palette.green, palette.blue].map((lut) =>
        Math.round(lookUpFraction(lut, stored) * 255),
      ),
    };
  }
  const value = realValue(frame, index);
  if (value !== undefined) return { kind: 'value', value };
  if (frame.valueMap) return { kind: 'unmapped', stored };
  return {
    kind: 'padding',
    value: applyModality(frame.modalityTransform, stored) * (suvFactorOf(frame) ?? 1),
  };
}

export interface Statistics {
  count: number;
  mean: number;
  /** Of a sample: the divisor is one less than the count. */
  deviation: number;
  min: number;
  max: number;
}

/** Over the pixels whose centres lie in the figure, without padding. Undefined if there are none. */
export function statisticsIn(frame: Frame, figure: Figure): Statistics | undefined {
  if (frame.kind !== 'grey') return undefined;
  let [count, mean, squares, min, max] = [0, 0, 0, Infinity, -Infinity];
  forEachPixel(figure, frame.columns, frame.rows, (index) => {
    const value = realValue(frame, index);
    if (value === undefined) return;
    // Welford's method, which a large mean does not upset.
    const change = value - mean;
    mean += change / ++count;
    squares += change * (value - mean);
    if (value < min) min = value;
    if (value > max) max = value;
  });
  return count === 0
    ? undefined
    : { count, mean, deviation: count > 1 ? Math.sqrt(squares / (count - 1)) : 0, min, max };
}

const MOST_SAMPLES = 16_384;

/** The value of each pixel that a line steps through, with undefined where there is none. */
export function profileAlong(frame: Frame, [x1, y1]: Point, [x2, y2]: Point): (number | undefined)[] {
  const steps = Math.min(
    MOST_SAMPLES,
    Math.max(1, Math.round(Math.max(Math.abs(x2 - x1), Math.abs(y2 - y1)))),
  );
  return Array.from({ length: steps + 1 }, (_, i) => {
    const index = pixelIndex(frame, [x1 + ((x2 - x1) * i) / steps, y1 + ((y2 - y1) * i) / steps]);
    return index === undefined ? undefined : realValue(frame, index);
  });
}
