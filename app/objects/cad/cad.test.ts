import { expect, test } from 'vitest';
import { parseFile } from '../../dicom/parse-file';
import { encodeFile } from '../../dicom/write-file';
import { imageFile } from '../../imaging/testing/images';
import { markedUids, markShapes, resultFor } from './marks';
import { readCad } from './read-cad';
import { cadReport, finding } from './testing/reports';

const images = ['2.25.1', '2.25.2', '2.25.3', '2.25.4'];
const read = (options) => readCad(parseFile(encodeFile(cadReport({ images, ...options }))).dataSet);
const on = (report, image, operatingPoint) => resultFor([report], [images[image]], 1, operatingPoint);

test('findings land on their own image, with their kind and place', () => {
  const report = read({
    succeeded: [0, 1],
    findings: [
      finding({ type: 'F-01775', at: [10.5, 20] }),
      finding({ type: '129793001', image: 1, outline: [0, 0, 10, 0, 10, 6, 0, 0] }),
      finding({ type: '129792006', at: [1, 2] }),
    ],
  });
  expect(on(report, 0)).toMatchObject({
    status: 'CAD: 2 marks · Finder 2.1',
    findings: [{ kind: 'calcification', centre: [10.5, 20] }, { kind: 'other' }],
  });
  expect(on(report, 1).findings).toMatchObject([
    { kind: 'mass', centre: [5, 3], outline: { type: 'POLYLINE' } },
  ]);
});

test('rendering intent and the operating point decide what shows', () => {
  const mass = (x, more) => finding({ type: 'F-01796', at: [x, 0], ...more });
  const report = read({
    recommended: 1,
    findings: [
      mass(1),
      mass(2, { intent: '111151', operatingPoint: 1 }),
      mass(3, { intent: '111151', operatingPoint: 3, within: [mass(4)] }),
      mass(5, { intent: '111152', within: [mass(6)] }),
    ],
  });
  const shown = (point) => on(report, 0, point).findings.map(({ centre }) => centre[0]);
  expect([shown(0), shown(undefined), shown(3)]).toEqual([[1], [1, 2], [1, 2, 3, 4]]);
  expect(on(report, 0).status).toBe('CAD: 2 marks, 2 optional not shown · Finder 2.1');
});

test('no findings, failed and not analysed are told apart', () => {
  const report = read({ succeeded: [0, 2], failed: [1, 2] });
  expect([0, 1, 2, 3].map((image) => on(report, image).status)).toEqual([
    'CAD: no findings · Finder 2.1',
    'CAD: analysis failed · Finder 2.1',
    'CAD: 0 marks, part of the analysis failed · Finder 2.1',
    'CAD: this image was not analysed',
  ]);
});

test('a finding whose image reference is broken never reads as no findings', () => {
  const report = read({ findings: [finding({ type: 'F-01796', at: [1, 1], image: 40 })] });
  expect(on(report, 0).status).toContain('1 finding of the report cannot be placed');
});

test.each([
  ['YES', ['2.25.1', '2.25.7']],
  ['REORIENTED_ONLY', ['2.25.1']],
  [undefined, ['2.25.1']],
])(
  'marks pass to a derived image only where its pixels stayed in place: %s',
  (SpatialLocationsPreserved, uids) => {
    const file = imageFile([0], {
      SourceImageSequence: [{ ReferencedSOPInstanceUID: '2.25.7', SpatialLocationsPreserved }],
    });
    expect(markedUids(parseFile(file).dataSet)).toEqual(uids);
  },
);

test('calcifications get a triangle, masses an asterisk and the rest a circle', () => {
  const shapes = (kind) => markShapes({ kind, centre: [1, 1] }, () => [0.5, 0.5], [0.1, 0.2]);
  expect(shapes('calcification')).toMatchObject([{ points: { length: 4, 0: [0.5, 0.3] } }]);
  expect(shapes('mass').map(({ points }) => points.length)).toEqual([2, 2, 2]);
  expect(shapes('other')).toMatchObject([{ kind: 'ellipse', points: { 0: [0.4, 0.5] } }]);
});
