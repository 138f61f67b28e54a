import { expect, test } from 'vitest';
import { studiesAfter } from './next-study';

/** Each letter is a study, and a capital is STAT. */
const after = (uid, listed, now, { passed = '', urgentFirst = false } = {}) =>
  studiesAfter(
    { uid, listed: [...listed], passed: new Set(passed) },
    [...now].map((one) => ({ uid: one, priority: one < 'a' ? 'stat' : 'routine' })),
    urgentFirst,
  )
    .map((one) => one.uid)
    .join('');

test.each([
  ['follows the list', ['b', 'abcd', 'abcd'], 'cd'],
  ['goes on from a study that its draft took off the list', ['b', 'abcd', 'acd'], 'cd'],
  ['goes on from a study that moved to the end', ['b', 'abcd', 'acdb'], 'cd'],
  ['leaves out what a colleague has read', ['a', 'abcd', 'ad'], 'd'],
  ['takes in an arrival', ['b', 'abcd', 'abxcd'], 'xcd'],
  ['leaves an arrival further up for last', ['b', 'abcd', 'Xabcd'], 'cdX'],
  ['takes a STAT first in a list by priority', ['b', 'abcd', 'Xabcd', { urgentFirst: true }], 'Xcd'],
  ['starts at the top from a study that is not listed', ['z', 'abc', 'abc'], 'abc'],
  ['does not come back to what was passed', ['b', 'bca', 'bca', { passed: 'a' }], 'c'],
  ['ends at the end', ['c', 'abc', 'abc'], ''],
])('reading %s', (_, place, rest) => expect(after(...place)).toBe(rest));
