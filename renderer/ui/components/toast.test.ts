import { expect, test } from 'vitest';
import { ANYWHERE, makeRoom, settled } from './toast';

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

const messages = [
  { message: 'Saved.', place: 'a' },
  { message: 'Removed.', place: 'a', action: {} },
  { message: 'Not saved.', place: 'a', tone: 'error' },
  { message: 'Imported.', place: ANYWHERE },
];
const after = (place, open) =>
  settled(messages, { place, open, names: new Map([['a', 'Doe, Jane']]) }).map((one) => [
    one.message,
    one.place,
  ]);

test('plain news ends when the reader turns to another study, and the rest waits', () => {
  expect(after('a', ['a', 'b'])).toHaveLength(4);
  expect(after('b', ['a', 'b'])).toEqual([
    ['Removed.', 'a'],
    ['Not saved.', 'a'],
    ['Imported.', ANYWHERE],
  ]);
});

test("a closed study's error goes to the screens under the patient's name", () =>
  expect(after('b', ['b'])).toEqual([
    ['Doe, Jane: Not saved.', null],
    ['Imported.', ANYWHERE],
  ]));
