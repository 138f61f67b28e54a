import { expect, test } from 'vitest';
import { frameOf } from '../../imaging/testing/images';
import { labelLines } from './labels';
import { measure } from './measure';

const region = (top, [unitX, deltaX], [unitY, deltaY]) => ({
  RegionLocationMinX0: 0,
  RegionLocationMinY0: top,
  RegionLocationMaxX1: 127,
  RegionLocationMaxY1: top + 63,
  PhysicalUnitsXDirection: unitX,
  PhysicalUnitsYDirection: unitY,
  PhysicalDeltaX: deltaX,
  PhysicalDeltaY: deltaY,
});
const [SECONDS, CM, SPEED, NONE] = [
  [4, 0.004],
  [3, 0.02],
  [7, -2],
  [0, 0],
];

test.each([
  ['depth in M-mode', [CM], [20, 120], ['10.0 mm']],
  ['time in M-mode', [CM], [70, 70], ['200.0 ms']],
  ['a slope in M-mode', [CM], [70, 120], ['10.0 mm / 200.0 ms', 'Slope 50.0 mm/s']],
  ['speed under an ECG', [SPEED, NONE], [20, 120], ['100.0 cm/s']],
  ['a deceleration', [SPEED], [70, 120], ['100.0 cm/s / 200.0 ms', 'Slope 500.0 cm/s²']],
  ['time on an ECG', [NONE], [70, 120], ['200.0 ms']],
  ['only time where traces overlap', [CM, SPEED], [70, 120], ['200.0 ms']],
  ['pixels from a trace into the picture', [SPEED], [20, 20], ['50.0 px (uncalibrated)']],
])('a line gives %s', (_, traces, end, lines) => {
  const regions = [region(0, CM, CM), ...traces.map((axis) => region(64, SECONDS, axis))];
  const frame = frameOf([0], { Modality: 'US', SequenceOfUltrasoundRegions: regions });
  const markup = { kind: 'length', points: [[20, 70], end] };
  expect(labelLines(markup, measure(markup, frame))).toEqual(lines);
});

/** The baseline runs through the middle of row 104. */
const spectrum = (more) => ({ ...region(64, SECONDS, SPEED), ReferencePixelY0: 40, ...more });
const says = (kind, heights, ...regions) => {
  const frame = frameOf([0], { Modality: 'US', SequenceOfUltrasoundRegions: regions });
  const markup = { kind, points: heights.map((y, i) => [20 + 30 * i, y]) };
  return labelLines(markup, measure(markup, frame));
};

test.each([
  ['from the baseline, counted from the region', 74.5, [spectrum()], '60.0 cm/s'],
  ['negative below it', 114.5, [spectrum()], '-20.0 cm/s'],
  ['positive below it on an inverted spectrum', 114.5, [spectrum({ PhysicalDeltaY: 2 })], '20.0 cm/s'],
  [
    "from the reference pixel's own value",
    74.5,
    [spectrum({ ReferencePixelPhysicalValueY: 15 })],
    '75.0 cm/s',
  ],
  ['read under an ECG', 74.5, [region(64, SECONDS, NONE), spectrum()], '60.0 cm/s'],
  ['refused outside the spectrum', 20, [region(0, CM, CM), spectrum()], /^Not within/],
  ['refused in M-mode', 74.5, [spectrum({ PhysicalUnitsYDirection: 3 })], /^Not within/],
  ['refused with no reference pixel', 74.5, [region(64, SECONDS, SPEED)], /no baseline/],
  ['refused between two baselines', 74.5, [spectrum(), spectrum({ ReferencePixelY0: 20 })], /no baseline/],
])('a velocity is %s', (_, y, regions, line) => {
  expect(says('velocity', [y], ...regions)).toEqual([line.test ? expect.stringMatching(line) : line]);
});

test.each([
  ['forward flow', [64.5, 94.5], ['PSV 80.0 cm/s', 'EDV 20.0 cm/s', 'RI 0.75, S/D 4.00']],
  ['points in the other order', [94.5, 64.5], ['PSV 80.0 cm/s', 'EDV 20.0 cm/s', 'RI 0.75, S/D 4.00']],
  ['flow below the baseline', [124.5, 114.5], ['PSV 40.0 cm/s', 'EDV 20.0 cm/s', 'RI 0.50, S/D 2.00']],
  ['absent diastolic flow', [64.5, 104.5], ['PSV 80.0 cm/s', 'EDV 0.0 cm/s', 'RI 1.00']],
  ['reversed diastolic flow', [64.5, 114.5], ['PSV 80.0 cm/s', 'EDV -20.0 cm/s', 'RI 1.25']],
])('the resistive index of %s', (_, heights, lines) => {
  expect(says('resistive-index', heights, spectrum())).toEqual(lines);
});
