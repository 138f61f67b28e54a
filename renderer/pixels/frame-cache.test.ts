import { expect, test } from 'vitest';
import { FrameCache } from './frame-cache';

const settle = () => new Promise((resolve) => setImmediate(resolve));
const stackOf = (length, name = '') => Array.from({ length }, (_, n) => ({ key: `${name}${n}`, n }));

const cacheOf = (fetch, budget) =>
  new FrameCache((image) => ({ frame: fetch(image), hurry() {}, cancel() {} }), budget);

function setUp(budget, sizeOf = (_n) => 100) {
  const asked = [];
  let peak = 0;
  const cache = cacheOf(async ({ n }) => {
    if (asked.push(n) > 20_000) return new Promise(() => {});
    return { pixels: new Uint8Array(sizeOf(n)), overlays: [], vois: [] };
  }, budget);
  cache.subscribe(() => (peak = Math.max(peak, cache.bytes)));
  return { cache, asked, peak: () => peak };
}

test('loads the wanted image alone, then the rest nearest first', async () => {
  const { cache, asked } = setUp(1e6);
  cache.want('tab', stackOf(8), 2);
  expect(asked).toEqual([2]);
  await settle();
  expect(asked).toEqual([2, 3, 1, 4, 0, 5, 6, 7]);
});

test('keeps to its budget through a long stack, and holds the neighbours of the wanted image', async () => {
  const { cache, peak } = setUp(10_000);
  const images = stackOf(3000);
  for (const index of [0, 1500, 2999, 40]) {
    cache.want('tab', images, index);
    await settle();
    const held = images.filter(({ key }) => cache.peek(key)).map(({ n }) => Math.abs(n - index));
    expect(held).toHaveLength(100);
    expect(Math.max(...held)).toBeLessThan(100);
  }
  expect(peak()).toBe(10_000);
});

test('comes to rest among frames of uneven size, and shows one larger than the budget', async () => {
  const { cache, asked } = setUp(1000, (n) => (n % 7 === 3 ? 5000 : 60));
  const images = stackOf(50);
  for (const index of [0, 10, 28]) {
    cache.want('tab', images, index);
    await settle();
    expect(cache.peek(String(index)).frame).toBeDefined();
  }
  expect(asked.length).toBeLessThan(60);
});

test('keeps a failure with its reason, loads past it, and tries again on request', async () => {
  let broken = true;
  const { cache } = setUp(1e6, (n) => {
    if (broken && n === 0) throw new Error('It is damaged.');
    return 100;
  });
  cache.want('tab', stackOf(40), 0);
  await settle();
  expect([cache.peek('0'), cache.bytes]).toEqual([{ failure: 'It is damaged.' }, 3900]);
  broken = false;
  cache.retryFailures();
  await settle();
  expect(cache.bytes).toBe(4000);
});

test('frees a closed tab’s frames, even those on their way, but not those that another tab uses', async () => {
  const { cache } = setUp(1e6);
  const shared = stackOf(5);
  cache.want('a', shared, 0);
  cache.want('b', shared, 0);
  await settle();
  cache.want('a', stackOf(9, 'other'), 0);
  cache.release('a');
  await settle();
  expect(cache.bytes).toBe(500);
  cache.release('b');
  expect(cache.bytes).toBe(0);
});

test('frames that came while their stack was short take its later window', async () => {
  let size = 1;
  const cache = cacheOf(async () => {
    const window = { kind: 'window', center: 0, width: size, automatic: true, stack: { name: 'a', size } };
    return { pixels: new Uint8Array(1), overlays: [], vois: [window] };
  }, 1e6);
  for (size of [1, 2]) {
    cache.want('tab', stackOf(size), 0);
    await settle();
  }
  expect(['0', '1'].map((key) => cache.peek(key).frame.vois[0].width)).toEqual([2, 2]);
});

test.each([
  ['even', () => 100],
  ['uneven', (n) => 50 + (n % 100)],
])('the work of loading a stack of %s frames grows no faster than the stack', async (_, sizeOf) => {
  const looksAt = async (length) => {
    let looks = 0;
    const images = Array.from({ length }, (_, n) => ({
      n,
      get key() {
        looks++;
        return String(n);
      },
    }));
    const { cache, asked } = setUp(200 * length, sizeOf);
    // What is left of another study must make room.
    cache.want('other', stackOf(2 * length, 'other'), 0);
    await settle();
    cache.pause('other');
    cache.want('tab', images, 0);
    await settle();
    expect([cache.peek(String(length - 1))?.frame !== undefined, asked.length <= 3 * length]).toEqual([
      true,
      true,
    ]);
    return looks;
  };
  expect((await looksAt(5000)) / (await looksAt(500))).toBeLessThan(15);
});

test('a jump cancels the read-ahead around the old place, and a step hurries its frame', async () => {
  const calls = [];
  const cache = new FrameCache(({ n }, urgent) => {
    const { promise: frame, resolve, reject } = Promise.withResolvers();
    if (n === 0) resolve({ pixels: new Uint8Array(2 ** 25), overlays: [], vois: [] });
    calls.push(`${urgent ? 'show' : 'read'} ${n}`);
    return { frame, hurry: () => calls.push(`hurry ${n}`), cancel: () => reject(calls.push(`cancel ${n}`)) };
  }, 2 ** 40);
  const images = stackOf(1000);
  for (const index of [0, 1, 900]) {
    cache.pause('tab');
    cache.want('tab', images, index);
    await settle();
  }
  expect(calls.join()).toBe('show 0,read 1,read 2,read 3,hurry 1,cancel 2,cancel 3,show 900');
  expect(cache.peek('2')).toBeUndefined();
});

test('keeps nothing under a forgotten key, not even what was on its way', async () => {
  let value = 1;
  const cache = cacheOf(async () => ({ pixels: Uint8Array.of(value), overlays: [], vois: [] }), 1e6);
  const images = stackOf(2);
  await cache.get(images[0], 'tab');
  const late = cache.get(images[1], 'tab');
  cache.forget(['0', '1']);
  await late;
  expect(cache.bytes).toBe(0);
  value = 2;
  cache.want('tab', images, 0);
  await settle();
  expect(images.map(({ key }) => cache.peek(key).frame.pixels[0])).toEqual([2, 2]);
});

test('a second look forgets only the failures that are mended', async () => {
  const missing = new Set([1, 2]);
  const cache = cacheOf(async ({ n }) => {
    if (missing.has(n)) throw new Error('Its file is missing.');
    return { pixels: new Uint8Array(1), overlays: [], vois: [] };
  }, 1e6);
  const images = stackOf(3);
  cache.want('tab', images, 0);
  await settle();
  cache.pause('tab');
  expect(await cache.recheck(images)).toBe(false);
  missing.delete(1);
  expect(await cache.recheck(images)).toBe(true);
  expect(images.map(({ key }) => cache.peek(key)?.failure)).toEqual([
    undefined,
    undefined,
    'Its file is missing.',
  ]);
});
