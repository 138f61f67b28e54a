import { expect, test } from 'vitest';
import { makeRoom } from './toast';

test.each([
  [
    ['info', 'error'],
    [0, 1],
  ],
  [
    ['error', 'info', 'warning', 'info'],
    [0, 2, 3],
  ],
  [
    ['error', 'error', 'error', 'error'],
    [1, 2, 3],
  ],
])('of %j, a new message leaves %j', (tones, kept) =>
  expect(makeRoom(tones.map((tone, id) => ({ tone, id }))).map(({ id }) => id)).toEqual(kept),
);
