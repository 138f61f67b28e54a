import { BINS, valueAt, type Level } from './pyramid';
import type { Rigid } from '../../imaging/rigid';

/** Points of one volume, each as x, y and z in millimetres and then its value. */
export type Samples = Float32Array;

/** Spread evenly but off the grid, by Roberts' sequence, and the same on every run. */
export function samplesOf(level: Level, count: number): Samples {
  const { size, origin, pitch } = level;
  const samples: number[] = [];
  for (let i = 1; samples.length < 4 * count && i < 20 * count; i++) {
    const x = ((i * 0.8191725133961645) % 1) * (size[0] - 1);
    const y = ((i * 0.6710436067037893) % 1) * (size[1] - 1);
    const z = ((i * 0.5497004779019703) % 1) * (size[2] - 1);
    const value = valueAt(level, x, y, z);
    if (!Number.isNaN(value))
      samples.push(origin[0] + x * pitch, origin[1] + y * pitch, origin[2] + z * pitch, value);
  }
  return Float32Array.from(samples);
}

export interface Agreement {
  /** Mutual information, as a share of the two volumes' mean entropy: 0 for none, and 1 where each tells the other. */
  shared: number;
  /** The share of the samples that land in the other volume. */
  overlap: number;
}

const joint = new Float64Array(BINS * BINS);
const [across, down] = [new Float64Array(BINS), new Float64Array(BINS)];

function entropyOf(counts: Float64Array, total: number): number {
  let sum = 0;
  for (let i = 0; i < counts.length; i++) if (counts[i]! > 0) sum += counts[i]! * Math.log(counts[i]!);
  return Math.log(total) - sum / total;
}

/** With `coarseness`, values fall into so many times fewer bins, which few samples can fill. */
export function agreementOf(
  samples: Samples,
  other: Level,
  { rows, shift }: Rigid,
  coarseness = 1,
): Agreement {
  const [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]] = rows;
  const per = 1 / other.pitch;
  const x0 = shift[0] - other.origin[0];
  const y0 = shift[1] - other.origin[1];
  const z0 = shift[2] - other.origin[2];
  const scale = 1 / coarseness;
  let count = 0;
  joint.fill(0);
  for (let i = 0; i < samples.length; i += 4) {
    const x = samples[i]!;
    const y = samples[i + 1]!;
    const z = samples[i + 2]!;
    const value =
      scale *
      valueAt(
        other,
        (xx * x + xy * y + xz * z + x0) * per,
        (yx * x + yy * y + yz * z + y0) * per,
        (zx * x + zy * y + zz * z + z0) * per,
      );
    if (Number.isNaN(value)) continue;
    // Shared between two bins, so that the measure changes smoothly with the motion.
    const at = ((scale * samples[i + 3]! + 0.5) | 0) * BINS + (value | 0);
    const above = value - (value | 0);
    joint[at]! += 1 - above;
    joint[at + 1]! += above;
    count++;
  }
  if (count === 0) return { shared: 0, overlap: 0 };
  across.fill(0);
  down.fill(0);
  for (let i = 0; i < joint.length; i++) {
    across[i % BINS]! += joint[i]!;
    down[(i / BINS) | 0]! += joint[i]!;
  }
  const apart = entropyOf(across, count) + entropyOf(down, count);
  return {
    shared: apart > 1e-6 ? 2 - (2 * entropyOf(joint, count)) / apart : 0,
    overlap: (4 * count) / samples.length,
  };
}
