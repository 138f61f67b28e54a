import type { Frame } from '../../imaging/frame';
import { realValue, unitOf } from '../../imaging/values';
import { Unsuited } from '../task';
import { shellsOf, type MapPlan } from './plan';

/** A change of more per cent than this comes only from dividing by noise, and is given no value. */
const MOST_PERCENT = 3000;

export const valuesOf = (frame: Frame): Float32Array =>
  Float32Array.from(frame.pixels, (_, i) => realValue(frame, i) ?? NaN);
const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value) / values.length;

/** What the log of each image's signal is multiplied by, for their sum to be the ADC. */
function slopeWeights(bValues: readonly number[]): number[] {
  const shells = shellsOf(bValues);
  const centres = shells.map((shell) => mean(shell.map((i) => bValues[i]!)));
  const offsets = centres.map((centre) => centre - mean(centres));
  const spread = offsets.reduce((sum, offset) => sum + offset ** 2, 0);
  const weights = bValues.map(() => 0);
  shells.forEach((shell, s) =>
    shell.forEach((i) => (weights[i] = (-1e6 * offsets[s]!) / spread / shell.length)),
  );
  return weights;
}

function sumOfLogs(frames: readonly Frame[], weights: readonly number[]): Float32Array {
  const sums = new Float64Array(frames[0]!.pixels.length);
  for (const [f, frame] of frames.entries()) {
    const values = valuesOf(frame);
    for (let i = 0; i < sums.length; i++) sums[i]! += weights[f]! * Math.log(values[i]!);
  }
  return Float32Array.from(sums);
}

/** One slice of a map from that slice of each phase that it uses, with NaN where there is no value. */
export function mapSlice({ kind, bValues }: MapPlan, frames: readonly Frame[]): Float32Array {
  if (frames.some((frame) => frame.kind !== 'grey'))
    throw new Unsuited('The images are in colour, and have no values.');
  if (new Set(frames.map(unitOf)).size > 1) throw new Unsuited('The phases are not in one unit.');
  if (kind === 'adc')
    return sumOfLogs(frames, slopeWeights(bValues)).map((adc) => (Number.isFinite(adc) ? adc : NaN));
  if (kind === 'trace')
    return sumOfLogs(
      frames,
      frames.map(() => 1 / frames.length),
    ).map(Math.exp);
  const [before, after] = frames.map(valuesOf) as [Float32Array, Float32Array];
  if (kind === 'subtraction') return after.map((value, i) => value - before[i]!);
  return after.map((value, i) => {
    const percent = ((kind === 'washout' ? -100 : 100) * (value - before[i]!)) / before[i]!;
    return before[i]! > 0 && Math.abs(percent) <= MOST_PERCENT ? percent : NaN;
  });
}
