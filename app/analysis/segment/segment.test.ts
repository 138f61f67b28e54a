import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ball, evenly, scanned, volumeOf } from '../../volume/testing/phantom';
import { centreOfVoxel } from '../../volume/voxels';
import { filledBetween } from './between';
import { Islands, largestIsland, withoutHoles } from './islands';
import { lesionAt } from './lesion';
import { smoothed, withMargin } from './margins';
import { combined, emptyMask, fullMask, holdsVoxel, maskOfSolid, solidOfMask, voxelsIn } from './mask';
import { measurePart } from './measure';
import { NO_RUNS, RunWriter } from './runs';
import { ballMask, seenInside } from './shapes';
import { byShareOfMaximum, grownFrom, inRange } from './threshold';

const millilitresOf = (diameter) => (Math.PI * diameter ** 3) / 6000;
const scan = async (paint, more = {}) =>
  (await volumeOf(scanned(paint, { size: 64, offsets: evenly(41, 1.5), ...more }))).volume;
const within = (value, part) => expect.closeTo(value, -Math.log10(2 * part * value));
const ABOVE_HALF = { min: 500, max: Infinity };

/** Oblong pixels, a tilted gantry and uneven steps. */
const small = {
  ...{ columns: 7, rows: 6, across: [1, 0, 0], down: [0, 1.5, 0], normal: [0, 0, 1], gap: 1 },
  positions: [0, 1, 2, 4, 5].map((z) => [0, 0.4 * z, z]),
};
const indexes = small.positions.flatMap((_, slice) =>
  Array.from({ length: 42 }, (_, i) => [slice, i % 7, Math.floor(i / 7)]),
);
function maskWhere(isIn) {
  const writers = small.positions.map(() => new RunWriter());
  indexes.forEach(([slice, column, row], i) => isIn(i) && writers[slice].add(row * 8 + column));
  return writers.map((writer) => writer.done());
}
const anyVoxels = (share) =>
  fc.array(
    fc.nat(share - 1).map((n) => n === 0),
    { minLength: 210, maxLength: 210 },
  );
const check = (...given) => fc.assert(fc.property(...given), { seed: 19, numRuns: 40 });

test('masks combine voxel by voxel', () =>
  check(anyVoxels(2), anyVoxels(2), (a, b) => {
    const [first, second] = [a, b].map((on) => maskWhere((i) => on[i]));
    expect(combined(first, second, 'add')).toEqual(maskWhere((i) => a[i] || b[i]));
    expect(combined(first, second, 'keep')).toEqual(maskWhere((i) => a[i] && b[i]));
    expect(combined(first, second, 'remove')).toEqual(maskWhere((i) => a[i] && !b[i]));
  }));

test('a margin is true in millimetres, however the slices lie', () =>
  check(anyVoxels(30), fc.constantFrom(1, 1.7, 2.3, 3.1), (on, reach) => {
    const centres = indexes.map((index) => centreOfVoxel(small, index));
    const isNear = (i) =>
      centres.some(
        (other, j) => on[j] && Math.hypot(...other.map((x, k) => x - centres[i][k])) <= reach + 1e-4,
      );
    expect(
      withMargin(
        maskWhere((i) => on[i]),
        small,
        reach,
      ),
    ).toEqual(maskWhere(isNear));
    expect(
      withMargin(
        maskWhere((i) => !on[i]),
        small,
        -reach,
      ),
    ).toEqual(maskWhere((i) => !isNear(i)));
  }));

test('islands are the voxels that share faces', () =>
  check(anyVoxels(3), (on) => {
    const labels = on.map((_, i) => i);
    const touch = (i, j) => indexes[i].reduce((sum, x, k) => sum + Math.abs(x - indexes[j][k]), 0) === 1;
    for (const i of on.keys())
      for (const j of [i - 1, i - 7, i - 42].filter((j) => on[i] && on[j] && touch(i, j))) {
        const [from, to] = [labels[i], labels[j]];
        labels.forEach((label, k) => label === from && (labels[k] = to));
      }
    const sizes = [
      ...Map.groupBy(
        labels.filter((_, i) => on[i]),
        (label) => label,
      ).values(),
    ].map(({ length }) => length);
    expect(
      [
        ...new Islands(
          maskWhere((i) => on[i]),
          small,
        ).sizes.values(),
      ].sort(),
    ).toEqual(sizes.sort());
  }));

test('a mask comes back from the solid that draws it', () =>
  check(anyVoxels(2), (on) => {
    const mask = maskWhere((i) => on[i]);
    expect(maskOfSolid(solidOfMask(mask, small), small)).toEqual(mask);
  }));

test.each([
  ['straight', {}],
  ['coronal, with oblong pixels', { orientation: [1, 0, 0, 0, 0, -1], spacing: [0.8, 1.1] }],
  ['uneven', { offsets: [...evenly(41, 1).slice(0, 21), 2, 4, 6, 8, 10, 12, 14, 16, 18, 20] }],
])('a ball has its volume and diameter in a %s scan, and a seed takes it alone', async (_, more) => {
  const volume = await scan((at) => ball([5, 0, 0], 30)(at) + ball([-20, 0, 0], 8)(at), more);
  const { millilitres, axes, values, notes } = measurePart(volume, grownFrom(volume, [5, 0, 0], ABOVE_HALF));
  expect([millilitres, axes.long.millimetres, axes.short.millimetres]).toEqual([
    within(millilitresOf(30), 0.02),
    within(30, 0.04),
    within(30, 0.04),
  ]);
  expect(values.max).toBe(1000);
  expect(notes.join()).not.toContain('edge');
  expect(voxelsIn(inRange(volume, ABOVE_HALF))).toBeGreaterThan(
    voxelsIn(largestIsland(inRange(volume, ABOVE_HALF), volume.layout)),
  );
  expect(() => grownFrom(volume, [-14, 0, 0], ABOVE_HALF)).toThrow('outside the threshold');
  expect(() => grownFrom(volume, [0, 0, 500], ABOVE_HALF)).toThrow('outside the series');
});

test('the axes of a slanted ellipsoid lie along it', async () => {
  const volume = await scan(
    ([x, y, z]) =>
      1000 * Number(((x + y) / Math.SQRT2 / 22) ** 2 + ((x - y) / Math.SQRT2 / 9) ** 2 + (z / 28) ** 2 < 1),
  );
  const { long, short } = measurePart(volume, inRange(volume, ABOVE_HALF)).axes;
  expect([long.millimetres, short.millimetres]).toEqual([within(44, 0.03), within(18, 0.06)]);
});

test('a share of the maximum is of the lesion’s own, and hotter uptake that it joins is not taken for it', async () => {
  const spots = (at) => 20 + ball([-15, 0, 0], 16, 400)(at) + ball([15, 0, 0], 16, 2000)(at);
  const asPet = (volume) => ({
    ...volume,
    like: { ...volume.like, modality: 'PT', unit: 'Bq/ml', suv: { factor: 0.01 } },
  });
  const pet = asPet(await scan(spots));
  const { mask, threshold } = byShareOfMaximum(pet, 50, [-18, 2, 0]);
  const { millilitres, values, unit } = measurePart(pet, mask);
  expect([threshold, millilitres, values.peak, unit]).toEqual([
    within(2.1, 1e-6),
    within(millilitresOf(16), 0.06),
    within(4.2, 0.02),
    'SUVbw',
  ]);
  const bridged = asPet(
    await scan((at) => spots(at) + (Math.hypot(at[1], at[2]) < 3 && Math.abs(at[0]) < 7.5 ? 250 : 0)),
  );
  expect(() => byShareOfMaximum(bridged, 50, [-18, 2, 0])).toThrow(/joins hotter uptake \d+ mm away/);
  expect(() => byShareOfMaximum({ ...pet, like: { unit: 'HU', modality: 'CT' } }, 50)).toThrow(
    'means nothing in HU',
  );
});

test('a click finds a faint lesion in noise beside bone and a vessel, and nothing in plain tissue', async () => {
  let seed = 1;
  const noise = () => ((seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5) * 40;
  const vessel = ([x, y, z]) => x < 0 && Math.hypot(y, z) < 1.2;
  const volume = await scan(
    (at) => (at[1] > 24 ? 900 : 110 - Math.max(ball([0, 0, 0], 22, 60)(at), vessel(at) ? 60 : 0)) + noise(),
  );
  expect(measurePart(volume, lesionAt(volume, [3, -2, 1]).mask).millilitres).toEqual(
    within(millilitresOf(22), 0.1),
  );
  expect(() => lesionAt(volume, [20, -20, 15])).toThrow('No edge was found');
});

test('brush, scissors, filling, holes and smoothing', async () => {
  const { layout } = await scan(() => 0, { offsets: evenly(41, 1) });
  const disc = (centre, radius, across) => ballMask(layout, centre, radius, across);
  const one = disc([0, 0, 0.2], 10, [0, 0, 1]);
  expect([one.filter(({ length }) => length).length, voxelsIn(one)]).toEqual([1, within(314, 0.03)]);
  // A slanted cone, drawn at its two ends only, in each plane of the grid.
  for (const axis of [0, 1, 2]) {
    const at = (along, aside) => [0, 0, 0].with(axis, along).with((axis + 1) % 3, aside);
    const ends = combined(disc(at(-10.2, -8), 4, at(1, 0)), disc(at(9.8, 8), 8, at(1, 0)), 'add');
    expect(voxelsIn(filledBetween(ends, layout))).toEqual(within((Math.PI * 21 * (16 + 32 + 64)) / 3, 0.1));
  }
  expect(() => filledBetween(one, layout)).toThrow('nothing to fill');
  expect(() => filledBetween(emptyMask(layout), layout)).toThrow('nothing to fill');

  const whole = ballMask(layout, [0, 0, 0], 12);
  const coronal = { corner: [0, 0.1, 0], across: [1, 0, 0], down: [0, 0, -1], normal: [0, 1, 0] };
  const leftHalf = [
    [0, -50],
    [50, -50],
    [50, 50],
    [0, 50],
  ];
  expect(voxelsIn(seenInside(whole, layout, coronal, leftHalf, false))).toBe(voxelsIn(whole) / 2);
  expect(voxelsIn(seenInside(fullMask(layout), layout, coronal, leftHalf, true))).toBe(32 * 41);
  const sagittal = { corner: [0, 0, 0], across: [0, 1, 0], down: [0, 0, -1], normal: [-1, 0, 0] };
  expect(voxelsIn(seenInside(whole, layout, sagittal, leftHalf, false))).toBe(voxelsIn(whole) / 2);

  expect(withoutHoles(combined(whole, ballMask(layout, [0, 0, 0], 5), 'remove'), layout)).toEqual(whole);
  const spur = ballMask(layout, [0, 0, 0], 18, [0, 0, 1]);
  expect(holdsVoxel(smoothed(combined(whole, spur, 'add'), layout, 4), layout, [20, 48, 32])).toBe(false);
  expect(withMargin(whole, layout, -13).every((runs) => runs.length === NO_RUNS.length)).toBe(true);
});
