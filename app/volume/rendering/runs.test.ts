import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dot, unit } from '../../imaging/geometry';
import { sampleLine } from '../sample';
import { evenly, scanned, volumeOf } from '../testing/phantom';
import { blocksOf } from './blocks';
import { Rays } from './rays';
import { Runs } from './runs';

const waves = ([x, y, z]) => 500 * Math.sin(x * 0.9) * Math.sin(y * 0.43) * Math.sin(z * 0.37);
const uneven = { size: 40, offsets: [...evenly(20, 1.5), 16, 16.5, 21] };
const rescale = (index) => ({ slope: 0.5 + index / 20, intercept: -600 - index });
const coordinate = fc.integer({ min: -2300, max: 2300 }).map((n) => n / 100 + 0.003);
const point = fc.tuple(coordinate, coordinate, coordinate);

test.each([
  ['uneven slices with rescales of their own', { ...uneven, rescale }],
  ['a tilted gantry', { ...uneven, orientation: [1, 0, 0, 0, 0.939693, -0.34202], travel: [0, 0, 1] }],
])('a ray reads what a plane reads: %s', async (_, scan) => {
  const { volume } = await volumeOf(scanned(waves, scan));
  const runs = new Runs(volume);
  const inVolume = (vector) =>
    [volume.toColumn, volume.toRow, volume.layout.normal].map((axis) => dot(axis, vector));
  fc.assert(
    fc.property(point, fc.oneof(point, fc.constant([0, 10, 0])), (start, way) => {
      const [step, expected] = [way.map((part) => part / 30), new Float32Array(12)];
      sampleLine(volume, start, step, expected);
      [runs.x, runs.y, runs.h, runs.dx, runs.dy, runs.dh] = [...inVolume(start), ...inVolume(step)];
      runs.read(12, true);
      // Rays are cut to the volume before they are read.
      const isInside = (_, i) =>
        !Number.isNaN(expected[i]) && runs.h + i * runs.dh > -14 && runs.h + i * runs.dh < 15;
      expect([...runs.values.subarray(0, 12)].filter(isInside)).toEqual(
        [...expected].filter(isInside).map((value) => expect.closeTo(value, 0)),
      );
    }),
    { seed: 17, numRuns: 500 },
  );
});

test.each([
  ['padding', (frame) => ({ ...frame, padding: { min: 4024, max: 4024 } })],
  [
    'no value',
    (frame) => ({
      ...frame,
      pixels: Float32Array.from(frame.pixels, (value) => (value === 4024 ? NaN : value)),
    }),
  ],
])('a maximum takes nothing from voxels with %s, and misses nothing beside them', async (_, marked) => {
  const { placements, frames } = scanned(
    ([x, y, z]) => (x > 3 ? 3000 : y > 0 && z > 0 && x > 0 ? 200 : 0),
    uneven,
  );
  const { volume } = await volumeOf({ placements, frames: frames.map(marked) });
  const rays = new Rays(volume, blocksOf(volume), unit([1, 0.05, 0]), 0.5, undefined);
  const maxima = [8, -8, 9].map((y) => rays.aim(0, y, 8) && rays.maximum());
  expect(maxima).toEqual([200, 0, 200]);
});
