import { expect, test } from 'vitest';
import { pointInRendering, pointInSlab, pointOnRendering } from './depth';
import { renderingOf } from './rendering/rendering';
import { ball, evenly, NAME, scanned, volumeOf } from './testing/phantom';

const [NEAR, FAR] = [
  [10, -15, 5],
  [10, 12, 5],
];
const paint = (at) => ball(NEAR, 10, 500)(at) + ball(FAR, 10, 1000)(at);
const { volume } = await volumeOf(scanned(paint, { size: 64, offsets: evenly(41, 1) }));
const near = (point, tolerance) => point.map((value) => expect.closeTo(value, -Math.log10(2 * tolerance)));
const opaque = {
  relative: false,
  stops: [200, 300].map((value, opacity) => ({ value, opacity, colour: '#ffffff' })),
};

test.each([0, 4, 9, 22])(
  'a click on a MIP turned by %i steps finds the brightest thing behind it',
  (index) => {
    const recipe = renderingOf(NAME, volume.layout, undefined);
    expect(pointInRendering(volume, recipe, index, pointOnRendering(recipe, index, FAR))).toEqual(
      near(FAR, 0.6),
    );
  },
);

test('a click on a rendering finds the nearest surface that is not cropped, and nothing in the air', () => {
  const recipe = renderingOf(NAME, volume.layout, opaque);
  const at = pointOnRendering(recipe, 0, FAR);
  expect(pointInRendering(volume, recipe, 0, at)).toEqual(near([10, -20, 5], 0.8));
  const crop = [
    [-50, 0, -50],
    [50, 50, 50],
  ];
  expect(pointInRendering(volume, { ...recipe, crop }, 0, at)).toEqual(near([10, 7, 5], 0.8));
  expect(pointInRendering(volume, recipe, 0, pointOnRendering(recipe, 0, [-20, 0, 0]))).toBeUndefined();
});

test('a click on a slab finds the depth of its maximum, within its faces', () => {
  const seen = (thickness) => pointInSlab(volume, [10, -12, 5], [0, 1, 0], { mode: 'max', thickness });
  expect(seen(70)).toEqual(near(FAR, 0.6));
  expect(seen(20)).toEqual(near(NEAR, 0.6));
});
