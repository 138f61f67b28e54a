import { expect, test } from 'vitest';
import { ctSlice } from '../support/objects';
import { at, BARE, cellOf, compose, stationWith } from './support';

test('a slice with no window is printed with the range of its stack', async () => {
  const slice = (n, value) =>
    ctSlice(n, { PixelData: new Uint8Array(new Uint16Array(256).fill(value).buffer) });
  const slices = [slice(1, 0), slice(2, 40), slice(3, 1020)];
  const station = await stationWith(slices);
  const { picture } = await station.preview(compose([cellOf(slices[1])], {}, BARE), 1);
  expect(at(picture, 0.5, 0.5)).toBe(10);
});
