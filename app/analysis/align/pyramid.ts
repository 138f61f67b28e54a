import { showsUptake } from '../../imaging/automatic-window';
import type { Vector } from '../../imaging/geometry';
import { extentAlong } from '../../volume/layout';
import { sampleLine } from '../../volume/sample';
import type { Volume } from '../../volume/volume';
import { Unsuited } from '../task';

export const BINS = 32;

/** A volume on cubic cells along the patient's axes. Its values run from 0 to `BINS - 1`, with NaN where there are none. */
export interface Level {
  values: Float32Array;
  size: Vector;
  /** The centre of the first cell, and a cell's side, in millimetres. */
  origin: Vector;
  pitch: number;
}

const AXES: Vector[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export const extentsOf = ({ layout }: Volume): [number, number][] =>
  AXES.map((axis) => extentAlong(layout, axis));

/** Air and dense bone are each one class, and faint uptake, which shows the body, gets more bins than the bladder. */
function toBins(values: Float32Array, { like }: Volume): void {
  const step = Math.ceil(values.length / 200_000) | 1;
  const sample = new Float32Array(Math.ceil(values.length / step))
    .map((_, i) => values[i * step]!)
    .filter((value) => !Number.isNaN(value))
    .sort();
  const [least, most] = [0.005, 0.995].map((share) => sample[Math.floor(share * sample.length)]!) as [
    number,
    number,
  ];
  const [low, high] = like.unit === 'HU' ? [Math.max(least, -400), Math.min(most, 600)] : [least, most];
  if (!(high > low)) throw new Unsuited('One of the series has no contrast to align by.');
  const isUptake = showsUptake(like);
  for (let i = 0; i < values.length; i++) {
    const share = Math.max(0, Math.min(1, (values[i]! - low) / (high - low)));
    values[i] = (BINS - 1.001) * (isUptake ? Math.sqrt(share) : share);
  }
}

export function finestLevel(volume: Volume, pitch: number): Level {
  const extents = extentsOf(volume);
  const size = extents.map(([low, high]) => Math.floor((high - low) / pitch) + 1) as Vector;
  const origin = extents.map(([low, high], i) => (low + high - (size[i]! - 1) * pitch) / 2) as Vector;
  const values = new Float32Array(size[0] * size[1] * size[2]);
  for (let z = 0; z < size[2]; z++)
    for (let y = 0; y < size[1]; y++) {
      const start = (z * size[1] + y) * size[0];
      sampleLine(
        volume,
        [origin[0], origin[1] + y * pitch, origin[2] + z * pitch],
        [pitch, 0, 0],
        values.subarray(start, start + size[0]),
      );
    }
  toBins(values, volume);
  return { values, size, origin, pitch };
}

/** Each cell is the mean of eight. */
export function halved({ values: fine, size: [nx, ny, nz], origin, pitch }: Level): Level {
  const size = [nx, ny, nz].map((count) => Math.ceil(count / 2)) as Vector;
  const [values, counts] = [
    new Float32Array(size[0] * size[1] * size[2]),
    new Uint8Array(size[0] * size[1] * size[2]),
  ];
  for (let z = 0, from = 0; z < nz; z++)
    for (let y = 0; y < ny; y++) {
      const start = ((z >> 1) * size[1] + (y >> 1)) * size[0];
      for (let x = 0; x < nx; x++, from++) {
        if (Number.isNaN(fine[from])) continue;
        values[start + (x >> 1)]! += fine[from]!;
        counts[start + (x >> 1)]!++;
      }
    }
  for (let i = 0; i < values.length; i++) values[i]! /= counts[i]!;
  return { values, size, origin: origin.map((value) => value + pitch / 2) as Vector, pitch: 2 * pitch };
}

/** Linear, in cells from the first. NaN outside. */
export function valueAt({ values, size }: Level, x: number, y: number, z: number): number {
  const [nx, ny] = [size[0], size[1]];
  if (!(x >= 0 && y >= 0 && z >= 0 && x < nx - 1 && y < ny - 1 && z < size[2] - 1)) return NaN;
  const u = x - (x | 0);
  const v = y - (y | 0);
  const a = ((z | 0) * ny + (y | 0)) * nx + (x | 0);
  const b = a + nx * ny;
  const a0 = values[a]! + (values[a + 1]! - values[a]!) * u;
  const a1 = values[a + nx]! + (values[a + nx + 1]! - values[a + nx]!) * u;
  const b0 = values[b]! + (values[b + 1]! - values[b]!) * u;
  const b1 = values[b + nx]! + (values[b + nx + 1]! - values[b + nx]!) * u;
  const lower = a0 + (a1 - a0) * v;
  return lower + (b0 + (b1 - b0) * v - lower) * (z - (z | 0));
}
