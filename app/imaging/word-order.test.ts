import { expect, test } from 'vitest';
import { EXPLICIT_BIG_ENDIAN } from '../dicom/transfer-syntaxes';
import { frameIn, imageFile } from './testing/images';

function bigEndian(values, highFirst, signed = false) {
  const view = new DataView(new ArrayBuffer(values.length * 4));
  values.forEach((value, i) => {
    view.setUint16(i * 4 + (highFirst ? 0 : 2), value >>> 16);
    view.setUint16(i * 4 + (highFirst ? 2 : 0), value & 0xffff);
  });
  const attributes = { BitsAllocated: 32, BitsStored: 32, HighBit: 31, PixelRepresentation: Number(signed) };
  const PixelData = { vr: 'OW', value: new Uint8Array(view.buffer) };
  return imageFile(values, { ...attributes, PixelData }, EXPLICIT_BIG_ENDIAN);
}
const wave = (middle, height) =>
  Array.from({ length: 200 }, (_, i) => Math.round(middle + height * Math.sin(i / 40)));

test.each([
  ['a dose', wave(1e6, 3e5), false],
  ['the whole range', wave(2e9, 2e9), false],
  ['small values', wave(100, 100), false],
  ['signed values', wave(0.5, 1000), true],
  ['nothing but zeros', [0, 0, 0], false],
])('32-bit big endian is read in either order: %s', (_, values, signed) => {
  for (const highFirst of [false, true])
    expect([...frameIn(bigEndian(values, highFirst, signed)).pixels]).toEqual(values);
});

test.each([[[70_000, 70_000]], [[0, 4e9, 4e9, 0]]])('%j shows no order, and is refused', (values) =>
  expect(() => frameIn(bigEndian(values, false))).toThrow(/values cannot be known/),
);
