import { expect, test } from 'vitest';
import { sharpened } from './sharpen';

const frameOf = (row, more = {}) => ({
  ...{ kind: 'grey', columns: row.length, rows: 3, range: { min: -100, max: 200 } },
  pixels: Int16Array.from([...row, ...row, ...row]),
  ...more,
});
const middleRow = ({ pixels }) => [...pixels.subarray(pixels.length / 3, (2 * pixels.length) / 3)];

test('steepens an edge within the range of the image, and leaves flat parts and the frame itself alone', () => {
  const frame = frameOf([0, 0, 0, 90, 90, 90]);
  expect(middleRow(sharpened(frame, 'light'))).toEqual([0, 0, -18, 108, 90, 90]);
  expect(middleRow(sharpened({ ...frame, range: { min: 0, max: 100 } }, 'strong'))).toEqual([
    0, 0, 0, 100, 90, 90,
  ]);
  expect(middleRow(frame)).toEqual([0, 0, 0, 90, 90, 90]);
});

test('padding makes no edge, and colours do not mix', () => {
  const padded = frameOf([-2000, -2000, 50, 50], { padding: { min: -2000, max: -2000 } });
  expect(middleRow(sharpened(padded, 'strong'))).toEqual([-2000, -2000, 50, 50]);
  const colour = frameOf([9, 0, 90, 9, 90, 90, 9, 90, 90], { kind: 'rgb', columns: 3 });
  expect(middleRow(sharpened(colour, 'light'))).toEqual([9, -27, 90, 9, 108, 90, 9, 90, 90]);
});
