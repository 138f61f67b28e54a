import { afterEach, expect, test, vi } from 'vitest';
import { deleteStudies, listBin } from './bin';
import { ctSlice, openLibrary } from './testing/harness';

const DAY = 86_400_000;
const START = Date.UTC(2025, 0, 6);
afterEach(() => vi.useRealTimers());

/** Deletes a study on day 0, then opens the library on each of the days, and gives the bin's size each time. */
async function binSizesOn(days, settings = undefined) {
  vi.setSystemTime(START);
  const { library, root, receive } = await openLibrary({ settings });
  await receive(ctSlice(1));
  await deleteStudies(library, ['2.25.1']);
  await library.close();
  const sizes = [];
  for (const day of days) {
    vi.setSystemTime(START + day * DAY);
    const { library } = await openLibrary({ root });
    sizes.push(listBin(library).length);
    await library.close();
  }
  return sizes;
}

test('in daily use the bin keeps a study for its seven days', async () => {
  expect(await binSizesOn([1, 2, 3, 4, 5, 6, 6.9, 7.1])).toEqual([1, 1, 1, 1, 1, 1, 1, 0]);
});

test('a clock a year ahead erases nothing, however often it is wrong', async () => {
  const days = [365, 0.1, 365, 0.2, 365, 366, 367, 1, 2, 3, 4, 5, 6];
  expect(await binSizesOn([...days, 7.1])).toEqual([...days.map(() => 1), 0]);
});

test('a clock that was set back and put right erases nothing early', async () => {
  expect(await binSizesOn([-365, 1, 2, 3, 4, 5, 6, 6.9, 8.1])).toEqual([1, 1, 1, 1, 1, 1, 1, 1, 0]);
});

test('a library that is opened once a month still empties its bin', async () => {
  expect(await binSizesOn([30, 60])).toEqual([1, 0]);
});

test('weekends count towards a long period', async () => {
  const weekdays = Array.from({ length: 31 }, (_, i) => i + 1.1).filter((day) => day % 7 < 5);
  const sizes = await binSizesOn(weekdays, { 'storage.binDays': 30 });
  expect(weekdays[sizes.indexOf(0)]).toBe(30.1);
});
