import { expect, test } from 'vitest';
import { arrangeTexts } from './arrange-text';
import { DEFAULT_STYLE } from './draw';

const measurer = { font: '', measureText: (text) => ({ width: 6 * text.length }) };
const mapping = { image: (point) => point, display: (point) => point, width: 300, height: 300 };
const arranged = (shapes, taken) => [
  ...arrangeTexts(measurer, shapes, mapping, { ...DEFAULT_STYLE, fontSize: 10 }, taken).values(),
];
const line = (...points) => ({ kind: 'polyline', space: 'image', points });
const label = (at, clearOf) => ({
  kind: 'text',
  text: '12.0 mm\nMean 40',
  anchor: { space: 'image', at, visible: false, clearOf },
});
const calliper = (y) => {
  const ends = [100, 150].map((x) => [x, y]);
  return [line(...ends), label(ends[1], ends)];
};
const overlap = (a, b) =>
  a.left < b.left + b.width &&
  b.left < a.left + a.width &&
  a.top < b.top + b.height &&
  b.top < a.top + a.height;

test('the labels of close measurements do not overlap, and the first keeps its place', () => {
  const labels = arranged([0, 1, 2, 3, 4, 5, 6, 7].flatMap((i) => calliper(150 + 2 * i)));
  const boxes = labels.map(({ box }) => box);
  expect(boxes[0]).toEqual(arranged(calliper(150))[0].box);
  expect(boxes.filter((a) => boxes.some((b) => a !== b && overlap(a, b)))).toEqual([]);
  expect(labels.at(-1).tiedTo).toBeDefined();
  expect(labels.map(({ lines }) => lines[0].x)).toEqual(boxes.map(({ left }) => left));
});

test.each([
  ['another line', [line([160, 100], [180, 200])], []],
  ['a label that was put there, which stays', [label([150, 150])], []],
  ['corner text', [], [{ left: 160, top: 140, width: 100, height: 20 }]],
])('a label gives way to %s', (_, others, taken) => {
  const [own, other] = arranged([...calliper(150), ...others], taken);
  expect(own.box.left + own.box.width).toBeLessThan(100);
  expect(other?.box.left ?? 154).toBe(154);
});

test('a label stays beside a line that only passes its corner', () => {
  expect(arranged([...calliper(150), line([150, 100], [260, 180])])[0].box.left).toBe(154);
});
