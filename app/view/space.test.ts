import { expect, test } from 'vitest';
import { carried, joinedMatches } from './space';

const at = (space, z) => ({ space, point: [0, 0, z] });

test('matching a second prior keeps the match with the first', () => {
  const both = joinedMatches([at('now', 50), at('older', -200)], [at('now', 10), at('prior', 110)]);
  expect(['prior', 'older'].map((space) => carried([0, 0, 0], 'now', space, both)[2])).toEqual([100, -250]);
});
