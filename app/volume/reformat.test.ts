import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { finish } from '../base/work';
import { added, normalOf, scaled, unit } from '../imaging/geometry';
import { edgeLetters } from '../imaging/orientation';
import { heightOver, minus, planeOf, toPatient } from '../imaging/planes';
import { realValue } from '../imaging/values';
import { meetingPoint } from './crosshair';
import { alongPath, stationsOf, TURNS } from './curved';
import {
  orientationAcross,
  placementAt,
  planeNear,
  planesThrough,
  rotatedOrientation,
  standardOrientations,
} from './planes';
import { derivationOf, Recipe } from './recipe';
import { sampleLine } from './sample';
import { ball, blobOf, evenly, NAME, scanned, volumeOf } from './testing/phantom';

const { Axial, Coronal, Sagittal } = standardOrientations;
const draw = (recipe, volume, index, coarseness = 1) =>
  finish(derivationOf(recipe).draw(recipe, volume, index, coarseness));
function valueAt(volume, point) {
  const out = new Float32Array(1);
  sampleLine(volume, point, [0, 0, 0], out);
  return out[0];
}
const valuesOf = (frame) => Array.from({ length: frame.pixels.length }, (_, i) => realValue(frame, i));

function cut({ layout, volume }, orientation, through, more = {}) {
  const recipe = planesThrough(NAME, layout, orientation, { through, ...more });
  const index = planeNear(recipe, through);
  return { frame: draw(recipe, volume, index), plane: planeOf(placementAt(recipe, index)), recipe, index };
}

const between = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((n) => n / 100);
const direction = fc
  .tuple(between(-1, 1), between(-1, 1), between(-1, 1))
  .filter((v) => Math.hypot(...v) > 0.2)
  .map(unit);
const anyOrientation = fc
  .tuple(direction, between(-3.2, 3.2))
  .map(([axis, angle]) => rotatedOrientation(Axial, axis, angle));

function expectBall(made, orientation, centre, diameter, within = 0.15) {
  const { frame, plane } = cut(made, orientation, centre);
  const blob = blobOf(frame);
  for (const axis of blob.axes) expect(Math.abs(axis - diameter)).toBeLessThan(2 * within);
  expect(Math.hypot(...minus(toPatient(plane, blob.centre), centre))).toBeLessThan(within);
}

describe('a sphere painted in patient space', () => {
  test('is round, of its size and in its place, however it was scanned and is cut', async () => {
    const scans = fc.record({
      orientation: anyOrientation,
      spacing: fc.tuple(between(0.9, 1.3), between(0.9, 1.3)),
      shear: between(-0.3, 0.3),
      steps: fc.array(between(0.9, 1.6), { minLength: 44, maxLength: 44 }),
      backwards: fc.boolean(),
    });
    const centres = fc.tuple(between(-2, 2), between(-2, 2), between(-2, 2));
    await fc.assert(
      fc.asyncProperty(
        scans,
        centres,
        anyOrientation,
        async ({ shear, steps, backwards, ...scan }, centre, oblique) => {
          const ends = steps.map((_, i) => steps.slice(0, i).reduce((a, b) => a + b, 0));
          const offsets = ends.map((end) => (end - ends.at(-1) / 2) * (backwards ? -1 : 1));
          const travel = added(normalOf(scan.orientation), scaled(scan.orientation.slice(3), shear));
          const rescale = (i) => ({ slope: 1 / (1 + (i % 3)), intercept: -10 * i });
          const made = await volumeOf(
            scanned(ball(centre, 24), { ...scan, size: 48, offsets, travel, rescale }),
          );
          for (const orientation of [Axial, Coronal, Sagittal, oblique])
            expectBall(made, orientation, centre, 24);
        },
      ),
      { seed: 5, numRuns: 20 },
    );
  });

  test('is round with a gantry tilted by 20 degrees', async () => {
    const scan = { orientation: [1, 0, 0, 0, 0.939693, -0.34202], travel: [0, 0, 1], offsets: evenly(40, 2) };
    const made = await volumeOf(scanned(ball([0, 0, 0], 30), scan));
    for (const orientation of [Axial, Coronal, Sagittal]) expectBall(made, orientation, [0, 0, 0], 30);
  });

  test('keeps its size and place when the volume is reduced, with a notice', async () => {
    const made = await volumeOf(scanned(ball([3, -2, 1], 30)), 64 * 64 * 40);
    expect(made.volume.slices[0].pixels).toHaveLength(32 * 32);
    for (const orientation of [Axial, Coronal, Sagittal]) expectBall(made, orientation, [3, -2, 1], 30);
    expect(cut(made, Axial, [0, 0, 0]).frame.notices).toEqual(['Reduced to 32×32 a slice to fit in memory']);
  });
});

test('a warning on any slice is on every reformat, once', async () => {
  const scan = scanned(() => 0, { size: 8 });
  for (const frame of scan.frames.slice(0, 2)) frame.notices = ['Values may be wrong'];
  expect(cut(await volumeOf(scan), Coronal, [0, 0, 0]).frame.notices).toEqual(['Values may be wrong']);
});

test.each([
  ['axial', Axial],
  ['prone and feet first', [-1, 0, 0, 0, -1, 0]],
  ['mirrored', [-1, 0, 0, 0, 1, 0]],
  ['coronal', Coronal],
  ['sagittal', Sagittal],
])('a marker to the left, front and head is there, scanned %s', async (_name, orientation) => {
  const marker = [15, -12, 10];
  const made = await volumeOf(scanned(ball(marker, 8), { orientation }));
  const sides = [Axial, Coronal, Sagittal].map((plane) => {
    const { frame } = cut(made, plane, marker);
    const [[x, y], letters] = [blobOf(frame).centre, edgeLetters(frame)];
    const [across, down] = [x > frame.columns / 2 ? 'right' : 'left', y > frame.rows / 2 ? 'bottom' : 'top'];
    return `${across} ${letters[across]}, ${down} ${letters[down]}`;
  });
  expect(sides).toEqual(['right L, top A', 'right L, top H', 'left A, top H']);
});

test('the acquired planes are the slices themselves, from the head down', async () => {
  const scan = scanned(([x, y, z]) => Math.round(Math.sin(x * y + z) * 900), {
    size: 16,
    spacing: [0.7, 0.7],
  });
  const { layout, volume } = await volumeOf(scan);
  const recipe = planesThrough(NAME, layout, Axial);
  expect(recipe.count).toBe(40);
  for (const index of [0, 17, 39])
    expect(valuesOf(draw(recipe, volume, index))).toEqual(valuesOf(scan.frames[39 - index]));
});

test('padding is never mixed into values, and is padding again', async () => {
  const scan = scanned(([x]) => (x < 0 ? -3000 : 100), { size: 16 });
  for (const frame of scan.frames)
    Object.assign(frame, { padding: { min: -1976, max: -1976 }, range: { min: 1124, max: 1124 } });
  const made = await volumeOf(scan);
  for (const slab of [undefined, { mode: 'min', thickness: 5 }, { mode: 'mean', thickness: 5 }]) {
    const { frame } = cut(made, orientationAcross([1, 2, 3]), [0, 0, 0], { slab });
    expect(new Set(valuesOf(frame))).toEqual(new Set([100, undefined]));
  }
});

test('slices with their own SUV factors read their own SUV', async () => {
  const scan = scanned(() => 1000, { size: 4, offsets: evenly(5, 1) });
  scan.frames.forEach((frame, i) =>
    Object.assign(frame, { modality: 'PT', suv: { factor: (i + 1) / 1000 } }),
  );
  const made = await volumeOf(scan);
  for (const z of [-2, 0, 1.5]) expect(realValue(cut(made, Axial, [0, 0, z]).frame, 0)).toBeCloseTo(z + 3, 3);
  scan.frames[4].suv = { missing: 'The weight is missing.' };
  expect(cut(await volumeOf(scan), Axial, [0, 0, 0]).frame.suv).toEqual({
    missing: 'The weight is missing.',
  });
});

describe('a slab', () => {
  const middleOf = ({ frame }) => realValue(frame, (frame.rows >> 1) * frame.columns + (frame.columns >> 1));

  test('gives the maximum, minimum and mean over exactly its thickness', async () => {
    const made = await volumeOf(scanned(([, , z]) => 20 * z, { size: 8, offsets: evenly(41, 1) }));
    const through = (mode, thickness) => middleOf(cut(made, Axial, [0, 0, 5], { slab: { mode, thickness } }));
    expect([through('max', 7), through('min', 7), through('mean', 7)]).toEqual([170, 30, 100]);
    expect([through('max', 0.2), through('max', 500), through('min', 500)]).toEqual([102, 400, -400]);
  });

  test('keeps one bright voxel anywhere in it', async () => {
    const spot = ([x, y, z]) => (x === 0.5 && y === 3.5 && z === 0.75 ? 1000 : 0);
    const made = await volumeOf(scanned(spot, { size: 16 }));
    for (const plane of [Axial, Coronal]) {
      const { frame } = cut(made, plane, [0.5, 0.5, -0.75], {
        slab: { mode: 'max', thickness: 11 },
        spacing: 0.5,
      });
      expect(Math.max(...valuesOf(frame).filter(Number.isFinite))).toBe(1000);
    }
  });

  test('has a draft in the same place', async () => {
    const made = await volumeOf(scanned(ball([5, 0, 3], 20)));
    const { recipe, index, frame } = cut(made, Coronal, [0, 0, 0], { slab: { mode: 'max', thickness: 30 } });
    const [full, draft] = [blobOf(frame), blobOf(draw(recipe, made.volume, index, 3))];
    expect(draft.centre).toEqual(full.centre.map((value) => expect.closeTo(value, 0)));
  });
});

describe('a curved reformat', () => {
  const RADIUS = 20;
  const arc = (degrees) => [
    -RADIUS * Math.cos((degrees * Math.PI) / 180),
    -RADIUS * Math.sin((degrees * Math.PI) / 180),
    0,
  ];
  const points = [0, 20, 40, 60, 80, 100, 120, 140, 160, 180].map(arc);
  /** A ring 8 mm thick. */
  const ring = ([x, y, z]) => ball([0, 0, 0], 8)([Math.hypot(x, y) - RADIUS, 0, z]);

  test('has the length of its path, and round sections of a tube', async () => {
    const { layout, volume } = await volumeOf(scanned(ring));
    const along = alongPath(NAME, layout, points, [0, 0, 1], 20);
    const frame = draw({ kind: 'curved', ...along }, volume, 0);
    expect(Math.abs((frame.columns - 1) * along.spacing - Math.PI * RADIUS)).toBeLessThan(1);
    const centreLine = valuesOf(frame).slice(10 * frame.columns, 11 * frame.columns);
    expect(new Set(centreLine)).toEqual(new Set([1000]));
    for (const index of [12, 31, 50]) {
      const { axes, centre } = blobOf(draw({ kind: 'sections', ...along }, volume, index));
      expect(axes).toEqual([expect.closeTo(8, 0), expect.closeTo(8, 0)]);
      expect(centre).toEqual([expect.closeTo(10.5, 0), expect.closeTo(10.5, 0)]);
    }
  });

  test('has the left on the right and the head on top, from whichever end it is drawn', async () => {
    const { layout, volume } = await volumeOf(scanned(ball(added(arc(140), [0, 0, 6]), 6)));
    for (const [path, normal] of [
      [points, [0, 0, 1]],
      [points.toReversed(), [0, 0, -1]],
    ]) {
      const recipe = { kind: 'curved', ...alongPath(NAME, layout, path, normal, 30) };
      const frame = draw(recipe, volume, 0);
      expect(blobOf(frame).centre).toEqual([
        expect.closeTo((140 / 180) * Math.PI * RADIUS + 0.5, 0),
        expect.closeTo(9.5, 0),
      ]);
      expect(edgeLetters(frame)).toEqual({ left: 'R', right: 'L', top: 'H', bottom: 'F' });
      expect(edgeLetters(draw(recipe, volume, TURNS / 2))).toMatchObject({ top: 'F' });
      expect(edgeLetters(draw(recipe, volume, TURNS / 4))).toMatchObject({ top: '', bottom: '' });
    }
  });

  test('has sections that hold the volume at the places they state, on any path', async () => {
    const { layout, volume } = await volumeOf(scanned(([x, y, z]) => 3 * x + 5 * y - 7 * z));
    const point = fc.tuple(between(-15, 15), between(-15, 15), between(-15, 15));
    const paths = fc
      .array(point, { minLength: 2, maxLength: 6 })
      .filter(([a, b]) => Math.hypot(...minus(a, b)) > 1);
    fc.assert(
      fc.property(paths, direction, (path, normal) => {
        const recipe = Recipe.parse({ kind: 'sections', ...alongPath(NAME, layout, path, normal, 10) });
        const index = stationsOf(recipe).length >> 1;
        const plane = planeOf(derivationOf(recipe).place(recipe)[index]);
        expect(heightOver(plane, stationsOf(recipe)[index].point)).toBeCloseTo(0, 6);
        expect(
          Math.abs(realValue(draw(recipe, volume, index), 2) - valueAt(volume, toPatient(plane, [2.5, 0.5]))),
        ).toBeLessThan(0.51);
      }),
      { seed: 5, numRuns: 40 },
    );
  });
});

test('three planes meet in the point that they were made through', async () => {
  const { layout } = await volumeOf(scanned(() => 0, { size: 8 }));
  fc.assert(
    fc.property(
      anyOrientation,
      fc.tuple(between(-9, 9), between(-9, 9), between(-9, 9)),
      (orientation, through) => {
        const normals = [orientation.slice(0, 3), orientation.slice(3), normalOf(orientation)];
        const [own, ...others] = normals.map((normal) => {
          const recipe = Recipe.parse(planesThrough(NAME, layout, orientationAcross(normal), { through }));
          return planeOf(placementAt(recipe, planeNear(recipe, through)));
        });
        expect(meetingPoint(own, others, [50, 50, 50])).toEqual(
          through.map((value) => expect.closeTo(value, 3)),
        );
      },
    ),
    { seed: 5 },
  );
});
