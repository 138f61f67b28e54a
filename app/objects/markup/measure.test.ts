import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { toCsv } from './csv';
import { labelLines } from './labels';
import { Markup } from './markup';
import { measure } from './measure';
import { calibrationOf } from './ruler';
import { labelPoint, outlineOf, shutterOf } from './shapes';

/** 100 by 100, with a stored value of column + 100 × row. */
const frameWith = (overrides = {}) => ({
  columns: 100,
  rows: 100,
  kind: 'grey',
  pixels: Uint16Array.from({ length: 10_000 }, (_, i) => i),
  modalityTransform: { kind: 'rescale', slope: 1, intercept: 0 },
  unit: 'HU',
  aspectRatio: 1,
  ...overrides,
});
const tall = frameWith({
  aspectRatio: 4,
  scale: { rowSpacing: 2, columnSpacing: 0.5, calibration: 'calibrated' },
});

function markup(kind, coordinates, rest = {}) {
  const points = coordinates.flatMap((x, i) => (i % 2 === 0 ? [[x, coordinates[i + 1]]] : []));
  return Markup.parse({ id: kind, kind, image: { uid: '1', frame: 1 }, points, createdAt: 0, ...rest });
}
const says = (one, frame, calibration) => labelLines(one, measure(one, frame, calibration));
const valueOf = (name, ...args) =>
  measure(...args).quantities.find((quantity) => quantity.name === name).value;

describe('with pixels 0.5 mm wide and 2 mm high', () => {
  test.each([
    [markup('length', [10, 10, 70, 30]), ['50.0 mm']],
    [markup('profile', [0, 0, 0, 10]), ['20.0 mm']],
    [markup('freeform', [0, 0, 20, 0, 20, 5]), ['20.0 mm']],
    [markup('ratio', [0, 0, 20, 0, 0, 0, 0, 20]), ['10.0 mm / 40.0 mm', 'Ratio 0.25']],
    [markup('angle', [50, 10, 10, 10, 50, 20]), ['45.0°']],
    [markup('cobb', [10, 10, 50, 10, 50, 60, 10, 50]), ['45.0°']],
    [markup('probe', [3.99, 2]), ['203 HU']],
    [markup('probe', [100, 2]), ['Outside the image']],
    [markup('arrow', [0, 0, 9, 9], { text: 'Here' }), ['Here']],
    [markup('rectangle', [12, 4, 10, 2]), ['4.0 mm²', 'Mean 260.5 HU, SD 57.7', 'Min 210, max 311']],
  ])('$kind', (one, lines) => expect(says(one, tall)).toEqual(lines));

  test('an ellipse', () => {
    const ellipse = markup('ellipse', [10, 40, 90, 60]);
    expect(valueOf('area', ellipse, tall)).toBeCloseTo(Math.PI * 400, 9);
    expect(valueOf('mean', ellipse, tall)).toBeCloseTo(4999.5, 9);
    expect(valueOf('pixels', ellipse, tall) / (Math.PI * 400)).toBeCloseTo(1, 1);
  });

  test('an outline that crosses itself covers both of its loops', () => {
    expect(
      valueOf('area', markup('freeform', [0, 0, 20, 20, 20, 0, 0, 20], { closed: true }), tall),
    ).toBeCloseTo(200, 1);
  });
});

test('a Cobb angle may pass 90°, and two lines side by side give the small angle', () => {
  expect(valueOf('angle', markup('cobb', [0, 30, 15, 0, 0, 60, 15, 90]), frameWith())).toBeCloseTo(126.87, 2);
  expect(valueOf('angle', markup('cobb', [0, 0, 30, 3, 60, 3, 90, 0]), frameWith())).toBeCloseTo(11.42, 2);
});

test('a length is in millimetres only inside one ultrasound region', () => {
  const scale = { rowSpacing: 0.2, columnSpacing: 0.2, calibration: 'region' };
  const frame = frameWith({
    regions: [
      { left: 0, top: 0, right: 99, bottom: 49, scale },
      { left: 0, top: 50, right: 99, bottom: 99 },
    ],
  });
  expect(says(markup('length', [0, 0, 30, 40]), frame)).toEqual(['10.0 mm']);
  expect(says(markup('length', [0, 30, 30, 70]), frame)).toEqual(['50.0 px (uncalibrated)']);
});

test("the latest manual calibration overrides the file's scale, on its own image only", () => {
  const lines = [
    markup('calibration', [0, 0, 0, 10], { millimetres: 80, createdAt: 2 }),
    markup('calibration', [0, 0, 1, 0], { millimetres: 5, createdAt: 1 }),
  ];
  expect(says(markup('length', [0, 0, 10, 0]), tall, calibrationOf(lines, { uid: '1', frame: 2 }))).toEqual([
    '20.0 mm (manual calibration)',
  ]);
  expect(calibrationOf(lines, { uid: '2', frame: 1 })).toBeUndefined();
});

test('values keep their fractions, leave out padding, and become SUV', () => {
  const fractional = frameWith({
    unit: '',
    modalityTransform: { kind: 'rescale', slope: 0.01, intercept: 0 },
  });
  expect(valueOf('value', markup('probe', [25, 50]), fractional)).toBe(50.25);
  expect(says(markup('probe', [25, 50]), fractional)).toEqual(['50.25']);
  expect(
    valueOf('minimum', markup('rectangle', [-5, -5, 10, 1]), frameWith({ padding: { min: 0, max: 3 } })),
  ).toBe(4);
  expect(says(markup('probe', [0, 4]), frameWith({ suv: { factor: 0.01 } }))).toEqual(['4.00 SUVbw']);
  expect(says(markup('probe', [0, 4]), frameWith({ unit: 'Bq/ml', suv: { missing: 'No weight.' } }))).toEqual(
    ['400 Bq/ml', 'No SUV. No weight.'],
  );
});

test('measurements do not depend on the order in which points were drawn', () => {
  const coordinates = fc.array(
    fc.integer({ min: 0, max: 400 }).map((n) => n / 4),
    { minLength: 8, maxLength: 8 },
  );
  const property = fc.property(coordinates, ([a, b, c, d, e, f, g, h]) => {
    const same = (kind, first, second, rest) => {
      const [ours, theirs] = [first, second].map(
        (points) => measure(markup(kind, points, rest), tall).quantities,
      );
      expect(theirs.map(({ value }) => value)).toEqual(ours.map(({ value }) => expect.closeTo(value, 5)));
    };
    same('cobb', [a, b, c, d, e, f, g, h], [g, h, e, f, a, b, c, d]);
    same('angle', [a, b, c, d, e, f], [e, f, c, d, a, b]);
    same('ellipse', [a, b, c, d], [a, d, c, b]);
    const triangle = markup('freeform', [a, b, c, d, e, f], { closed: true });
    expect(valueOf('area', triangle, tall)).toBeCloseTo(
      Math.abs((c - a) * (f - b) - (e - a) * (d - b)) / 2,
      5,
    );
  });
  fc.assert(property, { seed: 3, numRuns: 200 });
});

test("an ellipse's major axis is the longer in the patient", () => {
  expect(outlineOf(markup('ellipse', [0, 0, 20, 10]), tall)[0].points).toEqual([
    [10, 0],
    [10, 10],
    [0, 5],
    [20, 5],
  ]);
});

test('a label starts on the side that is to the right on the screen', () => {
  const turns = [
    [0, false],
    [0, true],
    [90, false],
    [90, true],
  ];
  expect(
    turns.map(([rotation, flip]) => labelPoint(markup('ellipse', [0, 0, 20, 10]), { rotation, flip })),
  ).toEqual([
    [20, 5],
    [0, 5],
    [10, 0],
    [10, 10],
  ]);
});

test('a drawn shutter leaves the pixels inside it', () => {
  expect(
    shutterOf([markup('shutter-rectangle', [24, 24, 8, 8]), markup('length', [0, 0, 1, 1])], 1).shapes,
  ).toEqual([{ kind: 'rectangle', left: 8, top: 8, right: 23, bottom: 23 }]);
});

test('text in a CSV file stays text, and negative numbers stay numbers', () => {
  const one = markup('probe', [0, 0], { text: '=CMD("x"),\nmore' });
  const measurement = measure(
    one,
    frameWith({ modalityTransform: { kind: 'rescale', slope: 1, intercept: -1024 } }),
  );
  const [, row] = toCsv({ patientName: '@Doe', patientId: '-1', date: '' }, [
    { markup: one, measurement, seriesNumber: 2, stackLabel: 'Phase 2', imageNumber: 7 },
  ]).split('\r\n');
  expect(row).toBe(
    `"'@Doe","'-1","",1,"Probe","'=CMD(""x""),\nmore",2,7,"value",-1024,"HU",,,"1",1,"Phase 2"`,
  );
});

test('a draft gives sizes, but no values', () => {
  const draft = { ...tall, draft: true };
  expect(says(markup('probe', [3, 2]), draft)).toEqual(['Reading values…']);
  expect(says(markup('rectangle', [12, 4, 10, 2]), draft)).toEqual(['4.0 mm²', 'Reading values…']);
});
