import { counterpartOf } from '../analysis/maps/plan';
import type { Frame } from '../imaging/frame';
import type { FramePlacement } from '../imaging/placement';
import type { StoredImage } from '../imaging/references';
import type { Figure } from '../imaging/regions';
import { statisticsIn, unitOf } from '../imaging/values';
import { acquisitionOf, type Phases } from './maps';

export interface Curve {
  /** What `x` is, such as `Seconds`. */
  along: string;
  unit: string;
  /** One for each phase. `mean` is absent where the phase lacks the slice. */
  points: { x: number; mean: number | undefined }[];
}

/** By what the images state, if that rises from each to the next, or else by their count. */
function axisOf(slices: (FramePlacement | undefined)[]): [along: string, xs: number[]] {
  const bValues = slices.map((slice) => slice?.bValue);
  if (bValues.some(Boolean) && !bValues.includes(undefined)) return ['b-value', bValues as number[]];
  const ways: [string, (slice: FramePlacement) => number | undefined][] = [
    ['Echo time in ms', ({ echoTime }) => echoTime],
    ['Trigger time in ms', ({ trigger }) => trigger],
    ['Seconds', ({ time }) => (time === undefined ? undefined : time - slices[0]!.time!)],
  ];
  for (const [along, read] of slices[0] ? ways : []) {
    const xs = slices.map((slice) => (slice && read(slice)) ?? NaN);
    if (xs.every((x, i) => x > (xs[i - 1] ?? -Infinity))) return [along, xs];
  }
  return ['Phase', slices.map((_, i) => i + 1)];
}

/** The mean within a figure on one slice of one phase, and at the same place in every other. */
export async function curveOf(
  phases: Phases,
  [phase, index]: [phase: number, index: number],
  figure: Figure,
  fetch: (image: StoredImage) => Promise<Frame>,
): Promise<Curve> {
  const { phases: placements } = acquisitionOf(phases);
  const found = placements.map((all) => counterpartOf(placements[phase]![index]!, index, all));
  const [along, xs] = axisOf(found.map((at, i) => placements[i]![at]));
  const unit = unitOf(await fetch(phases.stacks[phase]!.images[index]!));
  const points: Curve['points'] = [];
  for (const [i, at] of found.entries()) {
    const frame = at < 0 ? undefined : await fetch(phases.stacks[i]!.images[at]!);
    points.push({
      x: xs[i]!,
      mean: frame && unitOf(frame) === unit ? statisticsIn(frame, figure)?.mean : undefined,
    });
  }
  return { along, unit, points };
}
