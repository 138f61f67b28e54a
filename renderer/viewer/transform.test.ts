import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FITTED, panned, transformOf, zoomed } from './transform';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const image = fc.record({
  columns: fc.integer({ min: 1, max: 5000 }),
  rows: fc.integer({ min: 1, max: 5000 }),
  aspectRatio: between(0.2, 5),
});
const canvas = fc.record({
  width: fc.integer({ min: 50, max: 4000 }),
  height: fc.integer({ min: 50, max: 4000 }),
});
const camera = fc.record({ zoom: between(0.2, 20), centre: fc.tuple(between(0, 1), between(0, 1)) });
const check = (property) => fc.assert(property, { seed: 1 });
const near = (point) => point.map((value) => expect.closeTo(value, 5));

test('fits an image of tall pixels in the middle, from the outer corner of its first pixel', () => {
  const { toCanvas, scale } = transformOf({ columns: 100, rows: 50, aspectRatio: 2 }, FITTED, {
    width: 600,
    height: 400,
  });
  expect([toCanvas([0, 0]), toCanvas([100, 50]), scale]).toEqual([
    [100, 0],
    [500, 400],
    [4, 8],
  ]);
});

test('goes to the canvas and back', () =>
  check(
    fc.property(
      image,
      camera,
      canvas,
      fc.tuple(between(0, 5000), between(0, 5000)),
      (shape, view, size, point) => {
        const { toCanvas, toImage } = transformOf(shape, view, size);
        expect(toImage(toCanvas(point))).toEqual(near(point));
      },
    ),
  ));

test('zooming in keeps still the part of the image under the pointer', () =>
  check(
    fc.property(image, canvas, between(1, 5), between(0, 1), between(0, 1), (shape, size, factor, u, v) => {
      const point = [u * shape.columns, v * shape.rows];
      const anchor = transformOf(shape, FITTED, size).toCanvas(point);
      expect(transformOf(shape, zoomed(shape, FITTED, size, factor, anchor), size).toCanvas(point)).toEqual(
        near(anchor),
      );
    }),
  ));

test('panning cannot lose the image', () =>
  check(
    fc.property(
      image,
      camera,
      canvas,
      fc.tuple(between(-1e6, 1e6), between(-1e6, 1e6)),
      (shape, view, size, by) => {
        const { toCanvas } = transformOf(shape, panned(shape, view, size, by), size);
        const [[left, top], [right, bottom]] = [toCanvas([0, 0]), toCanvas([shape.columns, shape.rows])];
        expect([left < size.width, top < size.height, right > 0, bottom > 0]).not.toContain(false);
      },
    ),
  ));
