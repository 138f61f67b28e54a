import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { finish } from '../../base/work';
import { renderDeepFrame, renderFrame } from '../../imaging/pipeline';
import { planeOf, toPlane } from '../../imaging/planes';
import { tinted } from '../../imaging/tint';
import { labelLines } from '../../objects/markup/labels';
import { measure } from '../../objects/markup/measure';
import { fusionAdditions } from '../additions';
import { alongPath } from '../curved';
import { cutOf, locate } from '../cut';
import { orientationAcross, placementAt, planeNear, planesThrough, standardOrientations } from '../planes';
import { derivationOf } from '../recipe';
import { project } from '../sheet';
import { ball, evenly, NAME, scanned, volumeOf } from '../testing/phantom';
import { fusionOf, fusionTint, whyApart } from './fusion';
import { PEAK_RADIUS, uptakeIn } from './uptake';

const SPOT = [14, -8, 6];
const rescale = (i) => ({ slope: 1 + (i % 3) / 4, intercept: 0 });
/** Mirrored, feet first and coarser than the CT. A value of 1000 is an SUV of 1. */
const PET = {
  size: 32,
  spacing: [2.5, 2.5],
  orientation: [-1, 0, 0, 0, 1, 0],
  offsets: evenly(25, 3),
  rescale,
};

async function petOf(paint, scan = PET, suv = { factor: 0.001 }) {
  const { placements, frames } = scanned(paint, scan);
  const own = frames.map((frame) => ({ ...frame, modality: 'PT', unit: 'Bq/ml', suv }));
  return (await volumeOf({ placements, frames: own })).volume;
}

const ct = scanned(() => 0);
const { layout } = await volumeOf(ct);
const pet = await petOf(ball(SPOT, 16, 6000, 4));
const GREEN = { ...fusionOf(NAME), map: 'Green', opacity: 1 };
const tintOn = (cut) => fusionTint(finish(project(pet, cut.sheet, cut.slab)), pet, GREEN);

function hotSpot(cut) {
  const [tint, { columns }] = [tintOn(cut), cut.sheet];
  let [mass, x, y] = [0, 0, 0];
  for (let i = 0; i < tint.length / 4; i++) {
    const green = tint[4 * i + 1];
    [mass, x, y] = [
      mass + green,
      x + green * ((i % columns) + 0.5),
      y + green * (Math.floor(i / columns) + 0.5),
    ];
  }
  return locate(cut, [x / mass, y / mass]);
}
const distance = (a, b) => Math.hypot(...a.map((value, i) => value - b[i]));

describe('fusion', () => {
  test("a hot spot on the patient's left is on the right of a stored axial slice", () => {
    const tint = tintOn(cutOf(ct.placements[23]));
    const green = (x, y) => tint[4 * (y * 64 + x) + 1];
    expect([green(32 + 14, 32 - 8), green(32 - 14, 32 - 8), green(32 + 14, 32 + 8)]).toEqual([255, 0, 0]);
  });

  test('the spot keeps its place on any plane', () => {
    const axis = fc.integer({ min: -9, max: 9 });
    fc.assert(
      fc.property(
        fc.tuple(axis, axis, axis).filter((normal) => normal.some(Boolean)),
        (normal) => {
          const recipe = planesThrough(NAME, layout, orientationAcross(normal), { through: SPOT });
          const cut = cutOf(placementAt(recipe, planeNear(recipe, SPOT)), recipe);
          expect(distance(hotSpot(cut), SPOT)).toBeLessThan(0.3);
        },
      ),
      { seed: 1, numRuns: 20 },
    );
  });

  test.each([
    [
      [[-20, 10, 6], SPOT, [30, -10, 6]],
      [0, 0, 1],
    ],
    [
      [[10, -8, 28], SPOT, [12, -8, -25]],
      [0, 1, 0],
    ],
  ])('and on a curved reformat along %j', (path, normal) => {
    const recipe = { kind: 'curved', ...alongPath(NAME, layout, path, normal, 40) };
    const cut = cutOf(derivationOf(recipe).place(recipe)[0], recipe, 0);
    expect(distance(hotSpot(cut), SPOT)).toBeLessThan(0.7);
  });

  test("the PET takes the view's slab", () => {
    const hottest = (slab) => {
      const recipe = planesThrough(NAME, layout, standardOrientations.Coronal, { slab });
      const tint = tintOn(cutOf(placementAt(recipe, planeNear(recipe, [0, 10, 0])), recipe));
      return Math.max(...tint.filter((_, i) => i % 4 === 1));
    };
    expect([hottest(undefined), hottest({ mode: 'max', thickness: 40 })]).toEqual([0, 255]);
  });

  test('blends by opacity at any depth, and is clear outside the PET and below a raised lower end', () => {
    const fusion = { ...GREEN, opacity: 0.4, window: { min: 1, max: 3 } };
    const tint = fusionTint(Float32Array.of(9000, 2000, 500, NaN), pet, fusion);
    const frame = { ...ct.frames[0], columns: 4, rows: 1, pixels: ct.frames[0].pixels.slice(0, 4) };
    const options = { voi: { kind: 'window', center: -1000, width: 10, function: 'LINEAR' } };
    expect([...tinted(renderFrame(frame, options), [tint]).data]).toEqual([
      153, 255, 153, 153, 204, 153, 255, 255, 255, 255, 255, 255,
    ]);
    expect([...tinted(renderDeepFrame(frame, 12, options), [tint]).data.slice(0, 3)]).toEqual([
      2457, 4095, 2457,
    ]);
  });

  test("without SUV the bar is in the file's unit, and a notice says what is missing", async () => {
    const bare = await petOf(() => 3000, PET, { missing: "The patient's weight is missing." });
    expect(fusionAdditions(Float32Array.of(1), bare, GREEN, 'PET')).toMatchObject({
      colourBar: { min: 0, max: 3000, unit: 'Bq/ml' },
      notices: ["No SUV. The patient's weight is missing."],
    });
  });

  test('only one stated frame of reference fuses', () => {
    expect(whyApart('1', '1')).toBeUndefined();
    expect(whyApart('1', '2')).toMatch('different frames of reference');
    expect(whyApart(undefined, undefined)).toMatch('no frame of reference');
  });
});

describe('the SUV sphere', () => {
  const UNEVEN = [...evenly(13, 2).map((z) => z - 14), ...evenly(10, 4).map((z) => z + 19)];
  test.each([
    ['mirrored', PET],
    ['tilted', { ...PET, orientation: [1, 0, 0, 0, 0.96, 0.28], travel: [0, 0, 1] }],
    ['uneven', { ...PET, spacing: [2, 3], offsets: UNEVEN }],
  ])('has the volume and mean of a true sphere on a %s grid', async (_, scan) => {
    const volume = await petOf(([x, , z]) => 5000 + 50 * x + 80 * z, scan);
    const { size, mean, clipped } = uptakeIn(volume, [4.3, -2.1, 0.7], 20);
    expect(size / 33.51).toBeCloseTo(1, 1);
    expect(Math.abs(mean - 5271)).toBeLessThan(15);
    expect(clipped).toBe(false);
  });

  test('the peak is the mean of 1 cm³ where that is highest, not about the hottest voxel', async () => {
    const [small, wide] = [ball([-10, 0, 0], 6, 20000, 1), ball([10, 0, 0], 18, 4000, 1)];
    const scan = { size: 49, offsets: evenly(41, 1), rescale };
    const volume = await petOf((at) => small(at) + wide(at), scan);
    const both = uptakeIn(volume, [0, 0, 0], 19);
    expect(both.max).toBeCloseTo(20000, -1);
    expect(both.peak).toBeCloseTo(4000, -1);
    const diluted = 20000 * (3 / PEAK_RADIUS) ** 3;
    expect(uptakeIn(volume, [-12, 0, 0], 7).peak / diluted).toBeCloseTo(1, 1);
  });

  test.each([2, 3.27, 4.07, 5.47])(
    'one hot voxel of %d mm counts in the peak by its own volume',
    async (side) => {
      const scan = { size: 15, spacing: [side, side], offsets: evenly(15, side), rescale };
      const volume = await petOf((at) => (Math.hypot(...at) < 1 ? 10000 : 0), scan);
      expect(uptakeIn(volume, [0, 0, 0], 10).peak / (10 * side ** 3)).toBeCloseTo(1, 2);
    },
  );

  test('says when it is too small for a peak, or leaves the PET', () => {
    expect(uptakeIn(pet, SPOT, 5).peak).toMatch('under 1 cm³');
    for (const centre of [
      [38, 0, 0],
      [0, -38, 0],
      [0, 0, 35],
    ])
      expect(uptakeIn(pet, centre, 8).clipped).toBe(true);
    expect(uptakeIn(pet, [200, 0, 0], 8)).toBeUndefined();
  });

  test('a sphere and a probe on a CT slice read the PET, beyond that slice too', () => {
    const frame = { ...ct.frames[0], scale: { rowSpacing: 1, columnSpacing: 1, calibration: 'calibrated' } };
    const lines = (kind, slice, points) => {
      const placement = ct.placements[slice];
      const markup = { kind, points: points.map((point) => toPlane(planeOf(placement), point)) };
      return labelLines(markup, measure(markup, frame, undefined, { volume: pet, cut: cutOf(placement) }));
    };
    expect(lines('probe', 23, [SPOT])).toEqual(['0 HU', 'PET 6.00 SUVbw']);
    expect(lines('probe', 15, [SPOT])).toEqual(['0 HU', 'PET 0.00 SUVbw']);
    expect(lines('sphere', 15, [SPOT, [34, -8, 6]])).toEqual([
      'Max 6.00 SUVbw',
      expect.stringMatching(/^Mean 0\.[34]\d, peak 5\.\d\d$/),
      expect.stringMatching(/^33\.\d cm³, 40\.0 mm across$/),
    ]);
  });
});
