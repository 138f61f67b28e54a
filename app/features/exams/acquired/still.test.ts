import { expect, test } from 'vitest';
import { ImageEntries } from '../../../contract/exams/entries';
import { fitInto, greyOf, openingOf } from './still';

test('fitting neither flips nor distorts, at any pair of sizes', () => {
  let seed = 7;
  const side = () => 24 + ((seed = (seed * 16_807) % 2_147_483_647) % 70);
  for (let round = 0; round < 200; round++) {
    const [from, to] = [0, 1].map(() => ({ columns: side(), rows: side() }));
    const quadrant = (i) =>
      1000 + (i % from.columns < from.columns / 2 ? 0 : 1000) + (i / from.columns < from.rows / 2 ? 0 : 2000);
    const fitted = fitInto(
      Uint16Array.from({ length: from.columns * from.rows }, (_, i) => quadrant(i)),
      from,
      to,
    );
    const [first, last] = [fitted.findIndex(Boolean), fitted.findLastIndex(Boolean)];
    const width = ((last - first) % to.columns) + 1;
    const height = Math.floor((last - first) / to.columns) + 1;
    expect([first, first + width - 1, last - width + 1, last].map((i) => fitted[i])).toEqual([
      1000, 2000, 3000, 4000,
    ]);
    const scale = Math.min(to.columns / from.columns, to.rows / from.rows);
    expect([width, height]).toEqual([Math.round(from.columns * scale), Math.round(from.rows * scale)]);
  }
});

test('a line one pixel wide survives shrinking', () => {
  for (let x = 0; x < 64; x++) {
    const line = Uint16Array.from({ length: 64 * 64 }, (_, i) => (i % 64 === x ? 4000 : 0));
    expect(Math.max(...fitInto(line, { columns: 64, rows: 64 }, { columns: 16, rows: 16 }))).toBeGreaterThan(
      500,
    );
  }
});

test('white is the top of any depth', () => {
  const grey = (format, bytes, bits) => greyOf({ columns: 1, rows: 1, format, bytes }, bits)[0];
  expect([grey('grey8', [255], 12), grey('rgb8', [255, 255, 255], 16), grey('grey16', [1, 2], 16)]).toEqual([
    4095, 65_535, 513,
  ]);
});

test('a shutter is in rows and columns from 1', () => {
  const entries = ImageEntries.parse({
    shutter: 'both',
    diameter: 50,
    left: 0,
    right: 10,
    top: 20,
    bottom: 0,
  });
  expect(openingOf(entries, { columns: 200, rows: 100 })).toEqual({
    circle: { row: 50, column: 100, radius: 25 },
    rectangle: { left: 1, right: 180, top: 21, bottom: 100 },
  });
});
