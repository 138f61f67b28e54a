import type { Frame } from './frame';
import { cornersOf, forEachPixel, polygon, type Figure } from './regions';
import { realValue, statisticsIn, suvFactorOf, type Statistics } from './values';

export interface Histogram extends Statistics {
  /** Each has the least and greatest value that fell in it, unless it is empty. */
  bins: { count: number; min: number; max: number }[];
}

const MOST_BINS = 64;

/** The difference between neighbouring values, or 0 if they are not evenly spaced. */
function stepOf(frame: Frame): number {
  const { pixels, valueMap, modalityTransform } = frame;
  if (valueMap || pixels instanceof Float32Array || pixels instanceof Float64Array) return 0;
  return (
    Math.abs(modalityTransform.kind === 'rescale' ? modalityTransform.slope : 1) * (suvFactorOf(frame) ?? 1)
  );
}

/** Of the pixels that `statisticsIn` counts, in a figure or else the whole image. */
export function histogramOf(frame: Frame, within?: Figure): Histogram | undefined {
  const figure = within ?? polygon(cornersOf([0, 0], [frame.columns, frame.rows]));
  const statistics = statisticsIn(frame, figure);
  if (!statistics) return undefined;
  const [step, span] = [stepOf(frame), statistics.max - statistics.min];
  // Every bin spans equally many stored values, or a smooth distribution would look like a comb.
  const levels = step && Math.round(span / step) + 1;
  const each = Math.ceil(levels / MOST_BINS);
  const [length, width] = step
    ? [Math.ceil(levels / each), each * step]
    : [span ? MOST_BINS : 1, span / MOST_BINS || 1];
  const bins = Array.from({ length }, () => ({ count: 0, min: Infinity, max: -Infinity }));
  forEachPixel(figure, frame.columns, frame.rows, (index) => {
    const value = realValue(frame, index);
    if (value === undefined) return;
    const bin = bins[Math.min(length - 1, Math.floor((value - statistics.min + step / 2) / width))]!;
    bin.count++;
    if (value < bin.min) bin.min = value;
    if (value > bin.max) bin.max = value;
  });
  return { ...statistics, bins };
}
