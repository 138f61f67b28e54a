import { expect, test } from 'vitest';
import { solidOfMask, voxelsIn } from '../analysis/segment/mask';
import { editedVolume } from '../analysis/segment/cut-away';
import { ballMask, nearPlane } from '../analysis/segment/shapes';
import { finish } from '../base/work';
import { measure } from '../objects/markup/measure';
import { cutOf } from '../volume/cut';
import { fieldOf } from '../volume/overlays/field';
import { drawParts } from '../volume/overlays/overlays';
import { orientationAcross, placementAt, planeNear, planesThrough } from '../volume/planes';
import { castParts } from '../volume/overlays/rendered';
import { rendering, renderingOf, standardViews } from '../volume/rendering/rendering';
import { transferPresets } from '../volume/rendering/transfer';
import { evenly, NAME, scanned, volumeOf } from '../volume/testing/phantom';
import { pointedValue } from './pointed-value';

// A plate of bone, in front of the middle.
const plate = ([, y]) => (Math.abs(y + 20) < 3 ? 1000 : -1000);
const { volume, layout } = await volumeOf(scanned(plate, { offsets: evenly(41, 1) }));
const recipe = { ...renderingOf(NAME, layout, transferPresets('CT').Bone), size: 80, spacing: 1 };
const partAt = async (centre, radius, colour) => ({
  field: await fieldOf(solidOfMask(ballMask(layout, centre, radius), layout)),
  colour,
});
const pixelAt = (tint, x, y) => [...tint.subarray(4 * (80 * (40 + y) + 40 + x)).subarray(0, 4)];

test('a part shows where it is, at its size and in its colour, and is faint behind bone until that is cut away', async () => {
  const parts = [await partAt([10, 0, 6], 8, [0, 200, 0])];
  const from = (side, own = volume) =>
    finish(castParts({ ...recipe, orientation: standardViews[side] }, own, 0, parts));
  const [red, green, , opacity] = pixelAt(from('Back'), -10, -6);
  expect([red < 60, green > 200, opacity]).toEqual([true, true, 242]);
  expect(from('Back').filter((value, i) => i % 4 === 3 && value > 0).length / (Math.PI * 64)).toBeCloseTo(
    1,
    1,
  );
  expect([pixelAt(from('Front'), 10, -6)[3], pixelAt(from('Front'), -10, -6)[3]]).toEqual([
    expect.closeTo(103, -1),
    0,
  ]);
  expect(pixelAt(from('Front', editedVolume(volume, [{ kind: 'bone' }])), 10, -6)[3]).toBe(242);
});

test('the nearer part hides the farther, unless it lies around it', async () => {
  const [near, far, around] = [
    await partAt([0, 12, 0], 5, [255, 0, 0]),
    await partAt([0, 0, 0], 5, [0, 255, 0]),
    await partAt([0, 0, 0], 16, [0, 0, 255]),
  ];
  const strongest = (...parts) => {
    const colour = pixelAt(
      finish(castParts({ ...recipe, orientation: standardViews.Back }, volume, 0, parts)),
      0,
      0,
    ).slice(0, 3);
    return 'RGB'[colour.indexOf(Math.max(...colour))];
  };
  expect([strongest(far, near), strongest(around, far)]).toEqual(['R', 'G']);
});

test.each([[[0, 0, 1]], [[0, 1, 0]], [[0.5, 0.3, 1]]])(
  'what film keeps of a part draws the same across %j',
  (normal) => {
    const planes = planesThrough(NAME, layout, orientationAcross(normal));
    const cut = cutOf({ ...placementAt(planes, planeNear(planes, [3, 2, 4])), frameOfReference: '1' });
    const whole = ballMask(layout, [0, 0, 0], 17);
    const kept = nearPlane(whole, layout, cut.plane);
    const drawn = (mask) =>
      drawParts(cut, [
        { solid: solidOfMask(mask, layout), colour: [9, 9, 9], kind: 'structures', frameOfReference: '1' },
      ]).tint;
    expect(voxelsIn(kept)).toBeLessThan(voxelsIn(whole) / 6);
    expect(Buffer.from(drawn(kept)).equals(Buffer.from(drawn(whole)))).toBe(true);
  },
);

test('an edited MIP gives sizes, and no values', () => {
  const mip = { ...recipe, transfer: undefined };
  const frame = finish(rendering.draw(mip, editedVolume(volume, [{ kind: 'bone' }]), 0, 1));
  const points = [
    [30, 30],
    [50, 50],
  ];
  expect(pointedValue(frame, undefined, [40, 40])).toBe('');
  expect(measure({ kind: 'rectangle', points }, frame)).toMatchObject({
    quantities: [{ name: 'area', value: 400 }],
    note: 'No values on an edited picture',
  });
});
