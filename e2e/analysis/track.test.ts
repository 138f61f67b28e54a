import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { basisOf, courseOf } from '#app/analysis/track/course';
import { assess } from '#app/analysis/track/recist';
import { visitsOf } from '#app/analysis/track/testing/cases';
import { axes } from '#app/objects/markup/kinds/axes';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { readTracking } from '#app/objects/measurement-report/read-tracking';
import { writeMeasurementReport } from '#app/objects/measurement-report/write';
import { writeTracking } from '#app/objects/measurement-report/write-tracking';
import { dumpReport, errorsIn } from '../documents/support.ts';
import { ctSlice } from '../support/objects.ts';
import { temporaryFolder, viewbox, viewboxJson } from '../support/viewbox.ts';

const authorship = {
  user: 'Roe^Ann',
  role: '',
  stationName: 'A',
  deviceSerialNumber: '1',
  institution: '',
  at: new Date(2024, 5, 1),
};
const source = parseFile(
  encodeFile({ ...ctSlice(1), StudyInstanceUID: '1.3', StudyDate: '20240501', PatientID: 'P1' }),
).dataSet;
// prettier-ignore
const place = { space: '1.9', lines: [[[0, 0, 5], [36, 0, 5]], [[18, -10, 5], [18, 10, 5]]] };
const image = { seriesUid: '1.3.1', sopClassUid: source.string('SOPClassUID'), uid: '1.3.1.1' };
const visits = visitsOf([
  [
    'target',
    'Liver',
    [42, 30, 21.25],
    [28, 20, 6],
    { size: { long: 36, short: 20, millilitres: 12 }, place, image },
  ],
  ['target', 'Lymph node', 18, 'too small', 6],
  ['non-target', 'Other', 'present', { unusable: 'Deleted.' }, 'progressed'],
  ['new', 'Brain', null, null, 'equivocal'],
]);
const course = courseOf(visits);
const confirmations = [
  undefined,
  undefined,
  { response: 'PD', by: 'Roe^Ann', at: '20240601120000', basis: basisOf(course, 2) },
];
const written = writeTracking(source, { course, assessments: assess(course), confirmations }, 2, [], {
  authorship,
  seriesNumber: 9,
});

function fileOf(attributes, folder = temporaryFolder()) {
  const path = join(folder, `${attributes.SOPInstanceUID}.dcm`);
  writeFileSync(path, encodeFile(attributes));
  return path;
}

test('a tracking report is valid, and reads back whole', async () => {
  const path = fileOf(written);
  expect(await errorsIn(path)).toEqual([]);
  expect(await dumpReport(path)).toMatch(
    /"L1"[^]*"2\.1"[^]*Baseline[^]*Liver[^]*Long axis[^]*Target Lesion at Baseline[^]*Progressive disease/,
  );
  const read = readTracking(parseFile(encodeFile(written)).dataSet);
  expect(read.visits.map(({ findings }) => findings)).toEqual(visits.map(({ findings }) => findings));
  expect(read.confirmations).toEqual([confirmations[2]]);
});

test('an exported long and short axis gives each length its own line', async () => {
  // prettier-ignore
  const markup = { id: 'a', kind: 'axes', points: [[1, 5], [5, 5], [3, 0], [3, 9]] };
  const measurement = axes.measure({
    ...markup,
    ruler: { calibration: 'calibrated', unit: 'mm', across: 1, down: 1 },
  });
  const measured = { markup, measurement, image: { ...image, studyUid: '1.3' } };
  const path = fileOf(writeMeasurementReport(source, [measured], { authorship, seriesNumber: 9 }));
  expect(await errorsIn(path)).toEqual([]);
  expect(await dumpReport(path)).toMatch(
    /Long axis"\)="9"[^]*POLYLINE,3\/0[^]*Short axis"\)="4"[^]*POLYLINE,1\/5/,
  );
});

test('a size in another unit is refused, and not read as millimetres', () => {
  const bytes = Buffer.from(encodeFile(written));
  bytes.write(
    'cm',
    bytes.lastIndexOf('SH\x02\x00mm', bytes.lastIndexOf('Target Lesion at Baseline'), 'latin1') + 4,
  );
  expect(() => readTracking(parseFile(bytes).dataSet)).toThrow(/not a number of mm/);
});

test('the command rebuilds the table from one file or a library, and never for another patient', async () => {
  const [library, folder] = [temporaryFolder(), temporaryFolder()];
  const path = fileOf(written, folder);
  const { timePoints } = await viewboxJson(library, 'track', path);
  expect(timePoints.map(({ sum, overall, confirmed }) => [sum, overall, confirmed])).toEqual([
    [60, undefined, false],
    [33, 'PR', false],
    [42, 'PD', true],
  ]);
  expect(timePoints[2].lesions[0]).toMatchObject({ uid: '2.1', doublingDays: 61, doublingEstimated: false });

  await viewboxJson(library, 'import', path);
  expect((await viewbox(library, 'track', 'P1')).stdout).toMatch(
    /From nadir +−45.0% \(−27.0 mm\) +\+27.2% \(\+9.0 mm\)/,
  );
  expect(await viewbox(library, 'track', 'P*')).toMatchObject({ status: 1, stdout: '' });

  await viewboxJson(
    library,
    'edit',
    '1.3',
    '--this-study-only',
    '-s',
    'PatientID=P2',
    '-s',
    'PatientName=Other^One',
  );
  expect(await viewboxJson(library, 'track', 'P2')).toMatchObject({
    lesions: [],
    notices: [expect.stringMatching(/left out/)],
  });

  fileOf({ ...ctSlice(2), PatientID: 'P3' }, folder);
  expect((await viewbox(library, 'track', folder)).stderr).toMatch(/not all one patient’s/);
});
