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
  ['depth in M-mode', [CM], [20, 120], ['10.0 mm (ultrasound region)']],
  ['time in M-mode', [CM], [70, 70], ['200.0 ms (ultrasound region)']],
  ['a slope in M-mode', [CM], [70, 120], ['10.0 mm / 200.0 ms (ultrasound region)', 'Slope 50.0 mm/s']],
  ['speed under an ECG', [SPEED, NONE], [20, 120], ['100.0 cm/s (ultrasound region)']],
  ['a deceleration', [SPEED], [70, 120], ['100.0 cm/s / 200.0 ms (ultrasound region)', 'Slope 500.0 cm/s²']],
  ['time on an ECG', [NONE], [70, 120], ['200.0 ms (ultrasound region)']],
  ['only time where traces overlap', [CM, SPEED], [70, 120], ['200.0 ms (ultrasound region)']],
  ['pixels from a trace into the picture', [SPEED], [20, 20], ['50.0 px (uncalibrated)']],
])('a line gives %s', (_, traces, end, lines) => {
  const regions = [region(0, CM, CM), ...traces.map((axis) => region(64, SECONDS, axis))];
  const frame = frameOf([0], { Modality: 'US', SequenceOfUltrasoundRegions: regions });
  const markup = { kind: 'length', points: [[20, 70], end] };
  expect(labelLines(markup, measure(markup, frame))).toEqual(lines);
});
