import { expect, test } from 'vitest';
import { openParcel, wrapParcel } from './parcel';

test('a message comes back with its bytes, other arrays and odd numbers, and a cut one is refused', () => {
  const files = [Uint8Array.of(1, 2, 3), new Uint8Array(0), Uint8Array.of(9, 8, 7, 6).subarray(1, 3)];
  const message = { files, again: files[0], words: Uint16Array.of(500), least: -Infinity, name: 'Müller^\0' };
  const parcel = Buffer.concat(wrapParcel(message));
  expect(openParcel(parcel)).toEqual(message);
  expect(() => openParcel(parcel.subarray(0, -1))).toThrow('damaged');
});
