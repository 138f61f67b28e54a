import type { Frame, Range } from '../../imaging/frame';
import { rangeOf } from '../../imaging/stored-values';
import { unitOf } from '../../imaging/values';
import type { MapKind, MapPlan } from './plan';
import { mapSlice, valuesOf } from './values';

/** A slice of a map, with each pixel's greatest signal in the phases that it is made from. */
export interface SignalledSlice {
  values: Float32Array;
  signal: Float32Array;
}

/** In faint tissue, noise alone makes a change of many per cent. */
const CHANGES: readonly MapKind[] = ['enhancement', 'washout'];
const CLEAR_OF_NOISE = 3;

/** As `mapSlice`, but with no value where a change is lost in the noise. */
export function signalledSlice(plan: MapPlan, frames: readonly Frame[]): SignalledSlice {
  const values = mapSlice(plan, frames);
  const signal = new Float32Array(values.length);
  for (const frame of frames)
    valuesOf(frame).forEach((value, i) => value > signal[i]! && (signal[i] = value));
  if (CHANGES.includes(plan.kind)) {
    const [before, after] = frames.map(valuesOf) as [Float32Array, Float32Array];
    const changes = after.map((value, i) => value - before[i]!);
    const least =
      CLEAR_OF_NOISE * noiseIn(changes.filter((change, i) => signal[i]! > 0 && !Number.isNaN(change)));
    changes.forEach((change, i) => Math.abs(change) < least && (values[i] = NaN));
  }
  return { values, signal };
}

/** The standard deviation, from pixels two apart: real change is alike in both, and interpolation ties neighbours. */
function noiseIn(values: Float32Array): number {
  const steps = values
    .subarray(2)
    .map((value, i) => Math.abs(value - values[i]!))
    .sort();
  return (1.48 * (steps[steps.length >> 1] ?? 0)) / Math.SQRT2;
}

/** These divide one signal by another, and so make large values of the noise in air. */
const RATIOS: readonly MapKind[] = ['adc', 'enhancement', 'washout'];
/** In per cent of the series' bright signal. */
const FAINTEST = 5;
/** Stands for no value. As padding, it is never interpolated into its neighbours. */
const NONE = -(2 ** 100);
const SAMPLES = 200_000;

/** Where the unit gives them. Above a lower end of 0, what lies below is left clear. */
const usualWindows: Partial<Record<MapKind, Range>> = {
  adc: { min: 0, max: 3000 },
  enhancement: { min: 50, max: 200 },
  washout: { min: 10, max: 50 },
};

/** The value that only one pixel in 200 exceeds. */
function brightOf(slices: readonly Float32Array[]): number {
  const every = Math.ceil((slices.length * slices[0]!.length) / SAMPLES) | 1;
  const some = Float32Array.from(
    slices.flatMap((values) => [...values.filter((value, i) => i % every === 0 && !Number.isNaN(value))]),
  ).sort();
  return some[Math.floor(0.995 * some.length)] ?? 0;
}

export interface Overlay {
  frames: Frame[];
  window: Range;
  /** What is left out, as a sentence, or empty. */
  note: string;
}

/** A map as images to lay over its source, on the slices that they are `like`. */
export function overlayOf(
  { kind, unit }: MapPlan,
  slices: readonly (SignalledSlice & { like: Omit<Frame, 'pixels'> })[],
): Overlay {
  const isMasked = RATIOS.includes(kind);
  const least = isMasked ? (FAINTEST / 100) * brightOf(slices.map(({ signal }) => signal)) : -Infinity;
  const padding = { min: NONE, max: NONE };
  const frames = slices.map(({ values, signal, like }): Frame => {
    const pixels = values.map((value, i) => (signal[i]! >= least && Number.isFinite(value) ? value : NONE));
    return {
      ...like,
      ...{ pixels, padding, range: rangeOf(pixels, padding), vois: [], suv: undefined, valueMap: undefined },
      modalityTransform: { kind: 'rescale', slope: 1, intercept: 0 },
      unit: unit.replace('um2', 'µm²') || unitOf({ ...like, pixels }),
    };
  });
  const scaled = (): Range => {
    const max = Number(brightOf(slices.map(({ values }) => values)).toPrecision(2));
    return max > 0 ? { min: max / (kind === 'subtraction' ? 4 : 10), max } : { min: 1, max: 100 };
  };
  const note = `Left clear: signal under ${FAINTEST}% of the series’ brightest${CHANGES.includes(kind) ? `, and change under ${CLEAR_OF_NOISE} times the noise` : ''}.`;
  return { frames, window: usualWindows[kind] ?? scaled(), note: isMasked ? note : '' };
}
