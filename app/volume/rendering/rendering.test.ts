import fc from 'fast-check';
import { expect, test } from 'vitest';
import { finish } from '../../base/work';
import { edgeLetters } from '../../imaging/orientation';
import { realValue } from '../../imaging/values';
import { rotatedOrientation } from '../planes';
import { ball, blobOf, evenly, NAME, scanned, volumeOf } from '../testing/phantom';
import { blocksOf } from './blocks';
import { openBlocks, Rays } from './rays';
import { rendering, renderingOf, SPINS, standardViews } from './rendering';
import { tableOf, Transfer, transferPresets } from './transfer';

const TILTED = {
  orientation: [1, 0, 0, 0, 0.939693, -0.34202],
  travel: [0, 0, 1],
  offsets: evenly(36, 1.5),
  size: 48,
};
const stop = (value, opacity, colour) => ({ value, opacity, colour });
const draw = (recipe, volume, index = 0, coarseness = 1) =>
  finish(rendering.draw(recipe, volume, index, coarseness));

/** From the middle of the image, in millimetres. */
const offsetOf = (frame, peak) =>
  blobOf(frame, peak).centre.map((at) => (at - frame.columns / 2) * frame.scale.columnSpacing);

test('a marker is where it should be from every standard view, and round', async () => {
  const { layout, volume } = await volumeOf(scanned(ball([10, -6, 4], 12), TILTED));
  const recipe = { ...renderingOf(NAME, layout, undefined), size: 96, spacing: 0.5 };
  const expected = {
    Front: [10, -4, 'LF'],
    Back: [-10, -4, 'RF'],
    Left: [-6, -4, 'PF'],
    Right: [6, -4, 'AF'],
    Head: [-10, -6, 'RP'],
    Feet: [10, -6, 'LP'],
  };
  for (const [name, [x, y, letters]] of Object.entries(expected)) {
    const frame = draw({ ...recipe, orientation: standardViews[name] }, volume);
    expect(offsetOf(frame), name).toEqual([expect.closeTo(x, 0.5), expect.closeTo(y, 0.5)]);
    expect(blobOf(frame).axes, name).toEqual([expect.closeTo(12, 0), expect.closeTo(12, 0)]);
    expect(edgeLetters(frame).right + edgeLetters(frame).bottom).toBe(letters);
  }
  expect(draw(recipe, volume, SPINS / 4).orientation).toEqual(standardViews.Right);
  expect(offsetOf(draw(recipe, volume, 0, 2))).toEqual([expect.closeTo(10, 0), expect.closeTo(-4, 0)]);
});

test('what is nearer hides what is behind, until it is cropped away', async () => {
  const paint = (at) => Math.max(ball([0, -12, 0], 14, 500, 0.01)(at), ball([0, 12, 0], 14, 1000, 0.01)(at));
  const { layout, volume } = await volumeOf(scanned(paint, { size: 49, offsets: evenly(21, 1) }));
  const transfer = {
    relative: false,
    stops: [
      stop(0, 0, '#ff0000'),
      stop(499, 0, '#ff0000'),
      stop(500, 1, '#ff0000'),
      stop(501, 0, '#0000ff'),
      stop(999, 0, '#0000ff'),
      stop(1000, 1, '#0000ff'),
    ],
  };
  const recipe = { ...renderingOf(NAME, layout, transfer), size: 9, spacing: 1 };
  const middle = (change) => {
    const [red, , blue] = draw({ ...recipe, ...change }, volume).pixels.subarray(3 * 40);
    return red > 2 * blue ? 'red' : blue > 2 * red ? 'blue' : 'neither';
  };
  expect(middle({})).toBe('red');
  expect(
    middle({
      crop: [
        [-50, 10, -50],
        [50, 50, 50],
      ],
    }),
  ).toBe('blue');
  expect(
    middle({
      crop: [
        [10, -50, -50],
        [50, 50, 50],
      ],
    }),
  ).toBe('neither');
  expect(realValue(draw({ ...recipe, transfer: undefined }, volume), 40)).toBe(1000);
});

test('passing over blocks changes no ray', async () => {
  const spots = ([x, y, z]) => (Math.sin(x * 0.9) * Math.sin(y * 0.23) * Math.sin(z * 0.37) > 0.93 ? 900 : 0);
  const { volume } = await volumeOf(scanned(spots, { ...TILTED, offsets: [...evenly(20, 1.5), 22, 23, 31] }));
  const [blocks, table] = [blocksOf(volume), tableOf(transferPresets('CT').Bone, volume, 0.5)];
  const open = openBlocks(blocks, table);
  expect(new Set(open[1])).toEqual(new Set([0, 1]));
  const whole = {
    origin: blocks[1].origin,
    sides: [1e4, 1e4, 1e4],
    counts: [1, 1, 1],
    min: [-Infinity],
    max: [Infinity],
    padded: [1],
  };
  const angle = fc.oneof(fc.constantFrom(0, Math.PI / 2), fc.double({ min: -4, max: 4, noNaN: true }));
  const at = fc.integer({ min: -200, max: 200 }).map((n) => n / 10);
  fc.assert(
    fc.property(angle, angle, fc.tuple(at, at, at), (turn, tip, point) => {
      const direction = rotatedOrientation(
        rotatedOrientation(standardViews.Front, [0, 0, 1], turn),
        [0, 1, 0],
        tip,
      ).slice(0, 3);
      const [quick, slow] = [blocks, [whole, whole]].map((some) => {
        const rays = new Rays(volume, some, direction, 0.5, undefined);
        if (!rays.aim(...point)) return undefined;
        rays.composite(table, some === blocks ? open : [[1], [1]]);
        return [rays.maximum() || 0, ...rays.colour];
      });
      expect(quick).toEqual(slow?.map((value) => expect.closeTo(value, 0)));
    }),
    { seed: 5, numRuns: 2000 },
  );
});

test('every preset is sound, and those without HU follow the values at hand', async () => {
  for (const modality of ['CT', 'MR'])
    for (const preset of Object.values(transferPresets(modality))) Transfer.parse(preset);
  const { volume } = await volumeOf(scanned(ball([0, 0, 0], 30, 200)));
  expect(tableOf(transferPresets('MR').Surface, volume, 1)).toMatchObject({ min: 20, max: 200 });
});
