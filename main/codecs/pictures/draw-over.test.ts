import { createCanvas } from '@napi-rs/canvas';
import { expect, test } from 'vitest';
import { textBox } from '#app/imaging/draw';
import { drawOver } from './draw-over';

const SIZE = 512;
const mapping = {
  width: SIZE,
  height: SIZE,
  image: ([x, y]) => [x * 16, y * 16],
  display: ([x, y]) => [x * SIZE, y * SIZE],
};
const plain = (grey) => ({
  columns: SIZE,
  rows: SIZE,
  channels: 1,
  white: 255,
  data: new Uint8Array(SIZE * SIZE).fill(grey),
});
const label = (at) => ({ kind: 'text', text: '12.5 mm', anchor: { space: 'image', at, visible: false } });
const boxOf = (shape) =>
  textBox(createCanvas(1, 1).getContext('2d'), shape, mapping, { fontFamily: '"Viewbox 0"' });

test('at 16 times, a line at 8 straddles the edge between the eighth pixel and the ninth', () => {
  const { data } = drawOver(
    plain(0),
    [
      {
        kind: 'polyline',
        space: 'image',
        points: [
          [8, 8],
          [8, 24],
        ],
      },
    ],
    mapping,
  );
  const [before, left, right, after] = data.subarray(256 * SIZE + 126);
  expect([before, after]).toEqual([0, 0]);
  expect(Math.min(left, right)).toBeGreaterThan(150);
  expect(Math.abs(left - right)).toBeLessThan(20);
});

test.each([0, 255])('text stands out on a ground of %d, within its box', (grey) => {
  const { left, top, width, height } = boxOf(label([8, 8]));
  const { data } = drawOver(plain(grey), [label([8, 8])], mapping);
  const marked = [...data.keys()].filter((i) => Math.abs(data[i] - grey) > 150);
  expect(marked.length).toBeGreaterThan(80);
  const outside = (i) =>
    Math.abs((i % SIZE) - left - width / 2) > width / 2 + 2 ||
    Math.abs(i / SIZE - top - height / 2) > height / 2 + 2;
  expect(marked.filter(outside)).toEqual([]);
});

test('a label starts right of its anchor, stays on the canvas, and goes once its anchor is far off', () => {
  expect(boxOf(label([8, 8])).left).toBeCloseTo(133, 0);
  const { left, width, top } = boxOf(label([33, -1]));
  expect([left + width, top]).toEqual([SIZE, 0]);
  expect(boxOf(label([60, 8]))).toBeUndefined();
});
