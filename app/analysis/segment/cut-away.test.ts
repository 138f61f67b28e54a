import { describe, expect, test } from 'vitest';
import { finish } from '../../base/work';
import { probe, realValue } from '../../imaging/values';
import { planesThrough, standardOrientations } from '../../volume/planes';
import { removalsOf } from '../../volume/recipe';
import { MOST_CORNERS } from '../../volume/removal';
import { usualRange } from '../../volume/rendering/histogram';
import { rendering, renderingOf, standardViews } from '../../volume/rendering/rendering';
import { ball, evenly, NAME, scanned, volumeOf } from '../../volume/testing/phantom';
import { neck } from '../../volume/testing/neck';
import { voxelAt } from '../../volume/voxels';
import { requireEveryVoxel } from '../task';
import { editedVolume, simplified } from './cut-away';
import { findPart } from './find';
import { measurePart } from './measure';

const SCAN = { size: 112, offsets: evenly(50, 2) };
const { volume, layout } = await volumeOf(scanned(neck(), SCAN));
const valuesAt = (edited, ...points) => points.map(([x, y, z = 0]) => voxelAt(edited, [x + 0.1, y + 0.1, z]));
const AIR = -1000;

describe('the table', () => {
  test('goes although the patient lies on it, and an ear and the airway stay', () => {
    const edited = editedVolume(volume, [{ kind: 'table' }]);
    expect(valuesAt(volume, [30, 35], [-45, 35])).toEqual([200, 200]);
    expect(valuesAt(edited, [30, 35], [-45, 35])).toEqual([AIR, AIR]);
    expect(valuesAt(edited, [0, 30], [41, 0], [0, -22], [0, 8])).toEqual([40, 40, -950, 250]);
  });

  test('and the body are parts of their true size', () => {
    const millilitres = (tissue) => measurePart(volume, findPart(volume, { tissue }).mask).millilitres;
    expect(millilitres('body') / ((Math.PI * 34 ** 2 * 100) / 1000)).toBeCloseTo(1.02, 1);
    expect(millilitres('table') / ((104 * 3 * 100) / 1000)).toBeGreaterThan(0.8);
    expect(millilitres('table') / ((104 * 3 * 100) / 1000)).toBeLessThan(1.05);
  });

  test('is not invented', async () => {
    const alone = await volumeOf(scanned((at) => ball([0, 0, 0], 40, 1040)(at) - 1000));
    expect(() => findPart(alone.volume, { tissue: 'table' })).toThrow('No table was found');
    expect(() => findPart(alone.volume, { tissue: 'bone' })).toThrow('No bone was found');
  });
});

describe('bone', () => {
  test.each([200, 350, 550])(
    'goes with its marrow, and a vessel of %i HU that touches it stays',
    async (blood) => {
      const own = await volumeOf(scanned(neck(blood), SCAN));
      const edited = editedVolume(own.volume, [{ kind: 'bone' }]);
      expect(valuesAt(edited, [0, 8], [0, 17], [-9, 8])).toEqual([AIR, AIR, AIR]);
      expect(valuesAt(edited, [16, 8], [13, 8], [19, 8], [-20, -10])).toEqual([blood, blood, blood, 40]);
    },
  );

  test('does not take the lumen of a stent along', async () => {
    const stented = ([x, y, z]) => {
      const out = Math.hypot(x, y);
      return out < 7 ? 350 : out < 8.5 && z > 0 ? 1500 : out < 25 ? 40 : AIR;
    };
    const edited = editedVolume((await volumeOf(scanned(stented))).volume, [{ kind: 'bone' }]);
    expect(valuesAt(edited, [0, 0, 15], [4, 0, 15], [7.4, 2, 15])).toEqual([350, 350, AIR]);
  });
});

test('only a CT in HU has a table or bone, and a reduced one is not measured', async () => {
  const mr = { ...volume, like: { ...volume.like, unit: '' } };
  for (const kind of ['table', 'bone'])
    expect(() => editedVolume(mr, [{ kind }])).toThrow('needs a CT in HU');
  const reduced = (
    await volumeOf(
      scanned(() => 0),
      100_000,
    )
  ).volume;
  expect(() => requireEveryVoxel({ ...reduced, notices: [] })).toThrow('Reduced to 32×32');
  requireEveryVoxel({ ...volume, notices: ['Reduced dose'] });
});

describe('the scalpel', () => {
  const square = (x, y, half) =>
    [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ].map(([u, v]) => [x + half * u, y + half * v]);
  const cut = (keep) => ({
    kind: 'scalpel',
    orientation: standardViews.Left,
    outline: square(-6, -4, 4.9),
    keep,
  });

  test('goes through the whole depth, also of a tilted scan', async () => {
    const tilt = { orientation: [1, 0, 0, 0, 0.939693, -0.34202], travel: [0, 0, 1] };
    const { volume: block } = await volumeOf(scanned(([x]) => (x < -30 ? AIR : 100), tilt));
    const inside = [
      [-25, -6, 4],
      [28, -9, 7],
      [0, -3, 1],
    ];
    const outside = [
      [0, 6, 4],
      [0, -6, -4],
      [0, -6, 11],
      [0, -13, 4],
    ];
    const left = (keep, points) => new Set(valuesAt(editedVolume(block, [cut(keep)]), ...points));
    expect([left(false, inside), left(false, outside)]).toEqual([new Set([AIR]), new Set([100])]);
    expect([left(true, inside), left(true, outside)]).toEqual([new Set([100]), new Set([AIR])]);
    expect(valuesAt(block, ...inside)).toEqual([100, 100, 100]);
  });

  test('copies only the slices that it touches, and leaves the range of relative presets', () => {
    const own = editedVolume(volume, [cut(false)]).slices.filter((slice, k) => slice !== volume.slices[k]);
    expect(own.length).toBe(4);
    expect(usualRange(editedVolume(volume, [cut(true)]))).toEqual(usualRange(volume));
  });

  test('keeps the corners of a long outline', () => {
    const corners = square(0, 0, 100);
    const drawn = corners.flatMap(([x, y], i) => {
      const [toX, toY] = corners[(i + 1) % 4];
      return Array.from({ length: 100 }, (_, n) => [x + ((toX - x) * n) / 100, y + ((toY - y) * n) / 100]);
    });
    expect(simplified(drawn)).toHaveLength(MOST_CORNERS);
    expect(simplified(drawn)).toEqual(expect.arrayContaining(corners));
  });

  test('leaves a picture that says so, and gives no values', () => {
    const removed = [{ kind: 'bone' }, cut(false), { kind: 'table' }];
    const recipe = { ...renderingOf(NAME, layout, undefined), size: 32, spacing: 6, removed };
    const frame = finish(rendering.draw(recipe, editedVolume(volume, removalsOf(recipe)), 0, 1));
    expect(rendering.title(recipe)).toBe('Rotating MIP, edited');
    expect(frame.notices).toEqual(['Edited: table and bone removed, 1 scalpel cut']);
    expect(Math.max(...frame.pixels) + frame.modalityTransform.intercept).toBe(350);
    expect([realValue(frame, 528), probe(frame, [16, 16])]).toEqual([undefined, { kind: 'outside' }]);
  });
});

test('of slabs, only a MIP leaves anything out', () => {
  const removed = [{ kind: 'bone' }];
  const slab = (mode) =>
    planesThrough(NAME, layout, standardOrientations.Axial, { slab: { mode, thickness: 5, removed } });
  expect(['max', 'min', 'mean'].map((mode) => removalsOf(slab(mode)))).toEqual([removed, [], []]);
});
