import { expect, test } from 'vitest';
import { defaultSettings } from '#app/contract/settings';
import { evenly, scanned } from '#app/volume/testing/phantom';
import { layoutOf } from './stacks';
import { takeVolumeSettings } from './volume-settings';
import { Volumes } from './volumes';

const SLICES = 20;
const BYTES = SLICES * 8 * 8 * 2;
const settle = () => new Promise((resolve) => setImmediate(resolve));

function stackOf(id, slices = SLICES) {
  const { placements, frames } = scanned(() => 0, { size: 8, offsets: evenly(slices, 1) });
  const instances = placements.map((placement, i) => ({
    uid: `${id}.${i}`,
    instanceNumber: i + 1,
    frames: [placement],
  }));
  const images = instances.map(({ uid }, i) => ({ key: uid, uid, frame: 1, pixels: frames[i] }));
  return { id, series: { modality: 'CT', instances }, images };
}

function setUp({ budget = Infinity, fetch = async (image) => image.pixels } = {}) {
  const asked = [];
  const counted = (image) => (asked.push(image.key), fetch(image));
  return {
    asked,
    volumes: new Volumes(
      counted,
      () => budget,
      () => {},
      () => new Set(),
    ),
  };
}

test('builds a volume once, and frees it when its last tab closes', async () => {
  const { volumes, asked } = setUp();
  const stack = stackOf('a');
  await volumes.want(stack, 'first').done;
  const fetched = asked.length;
  expect((await volumes.want(stack, 'second').done).slices).toHaveLength(SLICES);
  expect(asked).toHaveLength(fetched);
  volumes.release('first');
  expect(volumes.peek(stack)).toBeDefined();
  volumes.release('second');
  expect(volumes.peek(stack)).toBeUndefined();
});

test('makes room by dropping the volume least recently asked for, unless it is held', async () => {
  const { volumes } = setUp({ budget: 4 * BYTES });
  const [held, old, latest] = ['held', 'old', 'latest'].map((id) => stackOf(id));
  volumes.hold(held, 'tab');
  for (const stack of [held, old, latest]) await volumes.want(stack, 'tab').done.then(settle);
  expect([held, old, latest].map((stack) => volumes.peek(stack) !== undefined)).toEqual([true, false, true]);
});

test('builds the volume of a series again when it has grown', async () => {
  const { volumes } = setUp();
  await volumes.want(stackOf('a'), 'tab').done;
  expect((await volumes.want(stackOf('a', SLICES + 4), 'tab').done).slices).toHaveLength(SLICES + 4);
});

test('keeps the volumes of a series that is open from files and from the library', async () => {
  const { volumes } = setUp();
  const copies = ['files', 'library'].map((source) => {
    const stack = stackOf('a');
    return { ...stack, images: stack.images.map((one) => ({ ...one, source, key: source + one.key })) };
  });
  await Promise.all(copies.map((stack, i) => volumes.want(stack, `tab ${i}`).done.then(settle)));
  expect(copies.map((stack) => volumes.peek(stack)?.volume.slices.length)).toEqual([SLICES, SLICES]);
});

test('keeps a failure with its cause until it is reset', async () => {
  let broken = true;
  const { volumes } = setUp({
    fetch: async (image) => {
      if (broken) throw new Error('The file is gone.');
      return image.pixels;
    },
  });
  const stack = stackOf('a');
  await expect(volumes.want(stack, 'tab').done).rejects.toThrow('The file is gone.');
  await settle();
  broken = false;
  expect(volumes.want(stack, 'tab').failure).toContain('The file is gone.');
  expect(volumes.loading).toBe(false);
  volumes.reset(false);
  expect((await volumes.want(stack, 'tab').done).slices).toHaveLength(SLICES);
});

test('lays a stack out again only when the volume settings change', () => {
  const stack = stackOf('a');
  const layout = layoutOf(stack);
  takeVolumeSettings(defaultSettings().volume);
  expect(layoutOf(stack)).toBe(layout);
  takeVolumeSettings({ ...defaultSettings().volume, leastSlices: SLICES + 1 });
  expect(layoutOf(stack)).toBeInstanceOf(Error);
  takeVolumeSettings(defaultSettings().volume);
  expect(layoutOf(stack)).not.toBeInstanceOf(Error);
});
