import { expect, test } from 'vitest';
import { isDue } from './schedule';

const at = (day, hours, minutes = 0) => new Date(2024, 2, day, hours, minutes);

test('a backup is due once a day at its time, and at once when that was missed', () => {
  const last = at(10, 2, 31).getTime();
  const moments = [at(10, 23), at(11, 2, 29), at(11, 2, 30), at(14, 1), at(9, 12)];
  expect(moments.map((now) => isDue('2:30', last, now))).toEqual([false, false, true, true, true]);
  expect(isDue('02:30', undefined, at(10, 12))).toBe(true);
});
