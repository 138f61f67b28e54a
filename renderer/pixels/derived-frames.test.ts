import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { planesThrough, standardOrientations } from '#app/volume/planes';
import { scanned, volumeOf } from '#app/volume/testing/phantom';
import { DerivedFrames, REST_MS } from './derived-frames';

const { layout, volume } = await volumeOf(scanned(() => 0, { size: 8 }));
const recipe = planesThrough({ uid: '1', frame: 1 }, layout, standardOrientations.Coronal);
const derived = { recipe, base: { id: 'base', images: [] } };
const stack = Array.from({ length: 20 }, (_, i) => ({ key: `${i}`, frame: i + 1, derived }));

function setUp(points) {
  const jobs = [];
  const draw = (_volume, _recipe, index, coarseness, { signal }) =>
    new Promise((resolve, reject) => {
      signal?.addEventListener('abort', () => reject(signal.reason));
      jobs.push({ index, draft: coarseness > 1, signal, resolve });
    });
  const frames = new DerivedFrames(
    { want: () => ({ volume }), peek: () => ({ volume }) },
    draw,
    points,
    () => {},
  );
  const end = (n) => {
    jobs[n].resolve({ pixels: new Uint8Array(1) });
    return vi.advanceTimersByTimeAsync(0);
  };
  return { frames, jobs, end, show: (index) => frames.want('tab', stack, index, 'slot', 1) };
}

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test('planes that are scrolled past while one is drawn are skipped, and the next ones are drawn ahead', async () => {
  const { jobs, end, show } = setUp(Infinity);
  for (const index of [3, 4, 5, 6]) show(index);
  for (const n of [0, 1, 2, 3]) await end(n);
  expect(jobs.map(({ index }) => index)).toEqual([3, 6, 7, 8]);
});

test('a draft is refined at rest, and the refining stops when the reader moves on', async () => {
  const { frames, jobs, end, show } = setUp(4);
  show(3);
  await end(0);
  expect(frames.peek('3').frame.draft).toBe(true);
  await vi.advanceTimersByTimeAsync(REST_MS);
  show(4);
  await end(2);
  await vi.advanceTimersByTimeAsync(REST_MS);
  await end(3);
  expect(jobs.map(({ index, draft, signal }) => [index, draft, signal?.aborted])).toEqual([
    [3, true, undefined],
    [3, false, true],
    [4, true, undefined],
    [4, false, false],
  ]);
  expect([frames.peek('3').frame.draft, frames.peek('4').frame.draft]).toEqual([true, undefined]);
});

test('a plane that was begun under the former settings is drawn again', async () => {
  const { frames, jobs, end, show } = setUp(Infinity);
  show(3);
  frames.reset(true);
  await end(0);
  expect(frames.peek('3')).toBeUndefined();
  expect(jobs.map(({ index }) => index)).toEqual([3, 3]);
});
