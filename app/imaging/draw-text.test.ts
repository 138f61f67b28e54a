import { expect, test } from 'vitest';
import { textBox } from './draw';
import { anchorOf } from './draw-text';

const measurer = { font: '', measureText: (text) => ({ width: 10 * text.length }) };
const mapping = { image: (point) => point, display: (point) => point, width: 200, height: 200 };
const boxAt = (at, clearOf) =>
  textBox(
    measurer,
    { kind: 'text', text: '12.0 mm', anchor: { space: 'image', at, visible: false, clearOf } },
    mapping,
    { fontSize: 10 },
  );

test.each([
  ['beside its figure', 50, 100, { left: 54, top: 93.75 }],
  ['below it at the right edge, short of the side letter', 180, 100, { left: 100, top: 114 }],
  ['above it in the corner', 180, 185, { left: 100, top: 158.5 }],
])('a label goes %s, and is dragged from there', (_, x, y, expected) => {
  const box = boxAt(
    [x, y],
    [-10, 10].map((by) => [x - 10, y + by]),
  );
  expect(box).toMatchObject(expected);
  expect(boxAt(anchorOf(box, 10))).toEqual(box);
});
