import { expect, test } from 'vitest';
import { finish, move, press, previewOf, release, startSketch } from './sketch';

const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const [A, B, C, D] = [
  [0, 0],
  [50, 0],
  [50, 50],
  [0, 50],
];

/** Each stroke is a press at its first point, moves through the rest, and a release at its last. */
function draw(kind, ...strokes) {
  return strokes.reduce(
    (before, path) => {
      const moved = path.slice(1).reduce((sketch, at) => move(sketch, at, distance), press(before, path[0]));
      return release(moved, path.at(-1), distance);
    },
    startSketch(kind, strokes[0][0]),
  );
}

test.each([
  ['probe', [[A, B]], [B]],
  ['length', [[A, B]], [A, B]],
  ['length', [[A], [B]], [A, B]],
  ['angle', [[A, B], [C]], [A, B, C]],
  ['angle', [[A], [B], [C]], [A, B, C]],
  [
    'cobb',
    [
      [A, B],
      [D, C],
    ],
    [A, B, D, C],
  ],
  ['ratio', [[A], [B], [D], [C]], [A, B, D, C]],
  ['freeform', [[A, B, C]], [A, B, C]],
])('%s from %j', (kind, strokes, points) => {
  const sketch = draw(kind, ...strokes);
  expect([sketch.complete, previewOf(sketch).points]).toEqual([true, points]);
});

test('a stray click makes nothing', () => {
  expect(draw('ellipse', [A, [1, 1]], [A]).complete).toBeFalsy();
  expect(finish(draw('freeform', [A])).complete).toBeFalsy();
});

test('an outline closes where it began, and otherwise stays open', () => {
  expect(draw('freeform', [A], [B], [C], [[3, 3]])).toMatchObject({
    complete: true,
    closed: true,
    fixed: [A, B, C],
  });
  expect(draw('freeform', [A, B, C, [3, 3]])).toMatchObject({ complete: true, closed: true });
  expect(finish(draw('freeform', [A], [B], [C], [C]))).toMatchObject({
    complete: true,
    closed: false,
    fixed: [A, B, C],
  });
});
