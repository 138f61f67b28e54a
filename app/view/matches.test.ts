import { expect, test } from 'vitest';
import { chained, inverted, moved, rigidAbout, shifted, UNMOVED } from '../imaging/rigid';
import { carried, madeBy, matchByHand, matchesInForce, routeBetween } from './matches';

const near = (point) => point.map((value) => expect.closeTo(value, 6));
const up = (from, to, z, more) => ({
  from,
  to,
  rigid: shifted(UNMOVED, [0, 0, z]),
  by: 'automatic',
  method: 'Found',
  ...more,
});

test('two priors are joined through the current study, whichever way their matches were made', () => {
  for (let seed = 1; seed <= 50; seed++) {
    const vector = (n, size) => [1, 2, 3].map((i) => size * Math.sin(seed * 37 + n * 11 + i * 101));
    const [a, b] = [0, 5].map((n) => rigidAbout(vector(n, 300), vector(n + 1, 1), vector(n + 2, 900)));
    const matches = [up('prior', 'now', 0, { rigid: a }), up('now', 'older', 0, { rigid: b })];
    const point = vector(9, 400);
    expect(carried(point, 'prior', 'older', matches)).toEqual(near(moved(b, moved(a, point))));
    expect(carried(moved(chained(a, b), point), 'older', 'prior', matches)).toEqual(near(point));
    expect(carried(point, 'prior', 'elsewhere', matches)).toBeUndefined();
  }
});

test('a refusal holds even where a third study would join the two', () => {
  const matches = [up('a', 'now', 1), up('b', 'now', 2, { by: 'hand' })];
  expect(madeBy(routeBetween('a', 'b', matches))).toBe('automatic');
  expect(routeBetween('a', 'b', [...matches, up('b', 'a', 0, { rigid: undefined })])).toBeUndefined();
});

test('the reader’s latest choice counts before an object, and that before an automatic match', () => {
  const [automatic, object] = [up('a', 'b', 1), up('b', 'a', 2, { by: 'object' })];
  const [hand, again] = [up('a', 'b', 3, { by: 'hand', chosenAt: 5 }), up('a', 'b', 4, { chosenAt: 6 })];
  const inForce = (...known) => matchesInForce(known, () => undefined);
  expect([inForce(object, automatic), inForce(hand, object), inForce(again, hand, object)]).toEqual([
    [object],
    [hand],
    [again],
  ]);
});

test('the head’s match is not used for the abdomen of the same two studies', () => {
  const [head, abdomen] = [
    up('a', 'b', 1, { reaches: { a: [600, 800] } }),
    up('a', 'b', 30, { reaches: { a: [0, 400] } }),
  ];
  expect(matchesInForce([head], () => [50, 450])).toEqual([]);
  expect(matchesInForce([abdomen, head], () => [50, 450])).toEqual([abdomen]);
});

test('a correction keeps the reach and the direction of the match that it corrects', () => {
  const [earlier, rigid] = [
    up('a', 'b', 1, { reaches: { a: [0, 9] } }),
    rigidAbout([0, 0, 0], [0, 0, 1], [1, 2, 3]),
  ];
  expect(matchByHand({ from: 'b', to: 'a' }, rigid, [earlier], 7)).toEqual({
    ...earlier,
    ...{ rigid: inverted(rigid), by: 'hand', method: 'Found, then moved by hand', chosenAt: 7 },
  });
});
