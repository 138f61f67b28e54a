import type { Range } from '../../imaging/frame';
import type { Volume } from '../volume';

const SAMPLES = 100_000;
const known = new WeakMap<Volume, Float32Array>();

/** Values from all over the volume, rising, without padding. */
function samplesOf(volume: Volume): Float32Array {
  // A cut must not change the colours of what is left.
  if (volume.uncut) return samplesOf(volume.uncut);
  if (!known.has(volume)) {
    const values: number[] = [];
    const each = Math.ceil(SAMPLES / volume.slices.length);
    for (const { pixels, slope, intercept, paddingMin, paddingMax } of volume.slices)
      for (let i = 0; i < each; i++) {
        // Steps of the golden ratio spread evenly and never fall in with the rows.
        const stored = pixels[Math.floor((((values.length + i) * 0.618033988749895) % 1) * pixels.length)]!;
        if (Number.isFinite(stored) && !(stored >= paddingMin && stored <= paddingMax))
          values.push(stored * slope + intercept);
      }
    known.set(volume, Float32Array.from(values).sort());
  }
  return known.get(volume)!;
}

/** From the least value to the one that only a voxel in a thousand passes. */
export function usualRange(volume: Volume): Range {
  const samples = samplesOf(volume);
  const { min, max } = volume.range;
  const top = samples[Math.floor(samples.length * 0.999)] ?? max;
  return { min, max: top > min ? top : Math.max(max, min + 1) };
}

export function histogramOf(volume: Volume, { min, max }: Range, bins: number): number[] {
  const counts = new Array<number>(bins).fill(0);
  for (const value of samplesOf(volume))
    if (value >= min && value < max) counts[Math.floor(((value - min) / (max - min)) * bins)]!++;
  return counts;
}
