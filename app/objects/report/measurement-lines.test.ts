import { expect, test } from 'vitest';
import { quotesOf } from './measurement-lines';

let made = 0;
const measured = (
  kind,
  text,
  points,
  quantities,
  { uid = '1', calibration = 'calibrated', reformat } = {},
) => ({
  markup: { id: `m${++made}`, kind, text, points, image: { uid, frame: 1 } },
  measurement: { calibration, quantities: quantities.map(([name, value, unit]) => ({ name, value, unit })) },
  seriesNumber: 3,
  imageNumber: 57,
  reformat,
});
// prettier-ignore
const [across, down, beside] = [[[0, 5], [10, 5]], [[5, 0], [5, 10]], [[20, 0], [20, 10]]];
const length = (text, value, points = across, more = {}) =>
  measured('length', text, points, [['length', value, more.unit ?? 'mm']], more);
const on = (date, ...all) => ({ date, measured: all });
const linesOf = (own, ...priors) =>
  Object.values(quotesOf(on('20250101', ...own), priors)).flatMap(({ line }) => line || []);

test('two axes read as one size, the longer first, with that of the prior', () => {
  const now = [length(undefined, 31.2, down), length('Left thigh mass', 41.6)];
  const then = on('20240301', length('left thigh  mass', 35), length('Left thigh mass', 28.4, down));
  expect(linesOf(now, then)).toEqual([
    'Left thigh mass: 42 × 31 mm (series 3, image 57), previously 35 × 28 mm on 2024-03-01',
  ]);
});

test.each([
  ['have no name', [length('', 40), length('', 30, down)]],
  ['have two names', [length('Node', 40), length('Vein', 30, down)]],
  ['do not cross', [length('Node', 40), length('Node', 30, beside)]],
  [
    'cross at a slant',
    [
      length('Node', 40),
      length(
        '',
        30,
        across.map(([x], i) => [x, 3 + 4 * i]),
      ),
    ],
  ],
  ['are on two images', [length('Node', 40), length('Node', 30, down, { uid: '2' })]],
  [
    'are three',
    [
      length('Node', 40),
      length('', 30, down),
      length(
        '',
        20,
        down.map(([, y]) => [7, y]),
      ),
    ],
  ],
])('callipers that %s stay apart', (_, own) => {
  expect(linesOf(own)).toHaveLength(own.length);
});

test.each([
  ['neither has a name', [length('', 40)], [length('', 30)]],
  ['the names differ', [length('Node 1', 40)], [length('Node 2', 30)]],
  ['the prior has the name twice', [length('Node', 40)], [length('Node', 30), length('Node', 9, beside)]],
  ['the study has it twice', [length('Node', 40), length('Node', 9, beside)], [length('Node', 30)]],
  ['one has two axes', [length('Node', 40), length('', 9, down)], [length('Node', 30)]],
  ['the planes differ', [length('Node', 40, across, { reformat: 'Coronal' })], [length('Node', 30)]],
  ['one is in pixels', [length('Node', 40)], [length('Node', 30, across, { unit: 'px' })]],
])('nothing is paired when %s', (_, own, earlier) => {
  const lines = linesOf(own, on('20240301', ...earlier));
  expect(lines.join()).not.toContain('previously');
  expect(lines.filter((line) => line.startsWith('On the study of 2024-03-01, '))).toHaveLength(
    earlier.length,
  );
});

test('the latest prior with the name counts, and a later study never does', () => {
  const priors = [on('20240901'), on('20240601', length('Node', 8.26)), on('20240301', length('Node', 7))];
  expect(linesOf([length('Node', 9.97)], ...priors)[0]).toBe(
    'Node: 10 mm (series 3, image 57), previously 8.3 mm on 2024-06-01',
  );
  const [first] = Object.values(
    quotesOf(on('20250101', length('Node', 12)), [], [on('20260101', length('Node', 9))]),
  );
  expect(first.line).not.toContain('previously');
});

test('uptake, density and a doubtful scale are worded', () => {
  const sphere = (max) =>
    measured('sphere', 'Mass', across, [
      ['maximum', max, 'SUVbw'],
      ['mean', 3, 'SUVbw'],
      ['volume', 12.34, 'cm³'],
    ]);
  const cyst = measured('ellipse', 'Cyst', across, [
    ['area', 80, 'mm²'],
    ['mean', 8.21, 'HU'],
    ['maximum', 30, 'HU'],
  ]);
  const own = [sphere(8.44), cyst, length('', 24, beside, { calibration: 'detector' })];
  expect(linesOf(own, on('20240301', sphere(5.06)))).toEqual([
    'Mass: SUVmax 8.4, 12.3 cm³ (series 3, image 57), previously SUVmax 5.1, 12.3 cm³ on 2024-03-01',
    'Cyst: mean 8.2 HU, area 80.0 mm² (series 3, image 57)',
    'Length: 24 mm (at the detector) (series 3, image 57)',
  ]);
});

test('a line names its phase, and a value is compared only within one', () => {
  const mean = (stackLabel, value) => ({
    ...measured('ellipse', 'Mass', across, [
      ['mean', value, ''],
      ['area', 50, 'mm²'],
    ]),
    stackLabel,
  });
  const lines = (earlier) => linesOf([mean('b 1000', 90)], on('20240301', mean(earlier, 300)));
  expect(lines('b 1000')).toEqual([
    expect.stringMatching(/\(series 3, b 1000, image 57\), previously mean 300/),
  ]);
  expect(lines('b 0').join()).not.toContain('previously');
});

test('a long and short axis reads as one size, with that of the prior', () => {
  const axes = (long, short) =>
    measured(
      'axes',
      'Mass',
      [...across, ...down],
      [
        ['long axis', long, 'mm'],
        ['short axis', short, 'mm'],
      ],
    );
  expect(linesOf([axes(41.6, 8.25)], on('20240301', axes(35, 28)))).toEqual([
    'Mass: 42 × 8.3 mm (series 3, image 57), previously 35 × 28 mm on 2024-03-01',
  ]);
});
