import fc from 'fast-check';
import { expect, test } from 'vitest';
import { edgeLetters } from '#app/imaging/orientation';
import { turns } from '#app/imaging/turning';
import { cameraForArea, FITTED, panned, transformOf, zoomed } from '#app/view/transform';
import { fillTurned } from '../pixels/rgba';

const between = (min, max) => fc.double({ min, max, noNaN: true });
const image = fc.record({
  columns: fc.integer({ min: 1, max: 5000 }),
  rows: fc.integer({ min: 1, max: 5000 }),
  aspectRatio: between(0.2, 5),
  rotation: fc.constantFrom(0, 90, 180, 270),
  flip: fc.boolean(),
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
        const [[left, right], [top, bottom]] = [0, 1].map((axis) =>
          [toCanvas([0, 0])[axis], toCanvas([shape.columns, shape.rows])[axis]].sort((a, b) => a - b),
        );
        expect([left < size.width, top < size.height, right > 0, bottom > 0]).not.toContain(false);
      },
    ),
  ));

const onScreen = {
  clockwise: ([x, y]) => [-y, x],
  anticlockwise: ([x, y]) => [y, -x],
  horizontal: ([x, y]) => [-x, y],
  vertical: ([x, y]) => [x, -y],
};
const AXES = { L: [1, 0, 0], R: [-1, 0, 0], P: [0, 1, 0], A: [0, -1, 0], H: [0, 0, 1], F: [0, 0, -1] };
const letter = fc.constantFrom(...Object.keys(AXES));
const sides = fc
  .tuple(letter, letter)
  .filter(([a, b]) => AXES[a].every((value, i) => value * AXES[b][i] === 0));

test('after any flips and turns, each acts on the screen and each edge names the side that lies there', () =>
  check(
    fc.property(
      image,
      canvas,
      sides,
      fc.array(fc.constantFrom(...Object.keys(turns))),
      (shape, size, [right, down], steps) => {
        let [spatial, corner] = [{ rotation: 0, flip: false }, [1, 2]];
        for (const step of steps) [spatial, corner] = [turns[step](spatial), onScreen[step](corner)];
        const {
          toImage,
          matrix: [a, b, c, d],
          scale,
        } = transformOf({ ...shape, ...spatial }, FITTED, size);
        expect([a / scale[0] + (2 * c) / scale[1], b / scale[0] + (2 * d) / scale[1]]).toEqual(near(corner));

        const sideTowards = (to) => {
          const [x, y] = toImage(to).map((value, i) => value - toImage([0, 0])[i]);
          const direction = AXES[right].map((value, i) => value * x + AXES[down][i] * y);
          return Object.keys(AXES).find((name) => AXES[name].some((value, i) => value * direction[i] > 1e-6));
        };
        const frame = { orientation: [...AXES[right], ...AXES[down]] };
        expect(edgeLetters(frame, { rotation: spatial.rotation, flipHorizontal: spatial.flip })).toEqual({
          left: sideTowards([-1, 0]),
          right: sideTowards([1, 0]),
          top: sideTowards([0, -1]),
          bottom: sideTowards([0, 1]),
        });
      },
    ),
  ));

test('turned pixels lie where the transform says', () => {
  const picture = { columns: 3, rows: 2, channels: 1, data: Uint8Array.of(1, 2, 3, 4, 5, 6) };
  for (const rotation of [0, 90, 180, 270])
    for (const flip of [false, true]) {
      const [width, height] = rotation % 180 ? [2, 3] : [3, 2];
      const target = { width, height, data: new Uint8ClampedArray(24) };
      fillTurned(picture, { rotation, flip }, target);
      const { toCanvas } = transformOf({ ...picture, aspectRatio: 1, rotation, flip }, FITTED, target);
      picture.data.forEach((value, i) => {
        const [x, y] = toCanvas([(i % 3) + 0.5, Math.floor(i / 3) + 0.5]).map(Math.floor);
        expect(target.data[4 * (y * width + x)]).toBe(value);
      });
    }
});

test('an area fits, is magnified or has its true size', () => {
  const shape = { columns: 200, rows: 100, aspectRatio: 1, columnSpacing: 0.5, rotation: 90 };
  const shown = (size) =>
    transformOf(shape, cameraForArea(shape, [20, 10], [60, 30], size), {
      width: 600,
      height: 400,
      pixelsPerMm: 5,
    });
  expect(shown({ mode: 'fit' }).toCanvas([20, 10])).toEqual(near([400, 0]));
  expect(shown({ mode: 'magnify', ratio: 3 }).scale).toEqual([3, 3]);
  expect(shown({ mode: 'true' }).scale).toEqual([2.5, 2.5]);
  expect(shown({ mode: 'true', columnSpacing: 2 }).scale).toEqual([10, 10]);
});
