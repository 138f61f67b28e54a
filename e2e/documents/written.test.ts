// What Viewbox writes, judged by dciodvfy and DCMTK.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { readDose } from '#app/objects/dose/dose';
import { readSelection, writeSelection } from '#app/objects/key-objects/selection';
import { BEST_IN_SET, bestInSetModifiers, localTitle } from '#app/objects/key-objects/titles';
import { trackingUidOf, writeMeasurementReport } from '#app/objects/measurement-report/write';
import { marksOf } from '#app/objects/sr/marks';
import { readReport } from '#app/objects/sr/read';
import { isDiagnosticReport, readPdf, writePdf } from '#app/objects/pdf/pdf';
import {
  draftFrom,
  isEditable,
  verifyReport,
  writeAddendum,
  writeFinal,
  writePreliminary,
  writeReport,
} from '#app/objects/report/report';
import { studyReport } from '#app/objects/report/study-report';
import { readWorkingState, writeSnapshot } from '#app/objects/snapshot/snapshot';
import { readStatus } from '#app/objects/sr/read';
import { evidenceOf } from '#app/objects/sr/references';
import { sampleRates, toWav, writeVoice } from '#app/objects/voice/voice';
import { readWaveforms } from '#app/objects/waveform/read';
import { hasPydicomData, hasSharedData, pydicomData, sharedData } from '../support/data.ts';
import { ctSlice } from '../support/objects.ts';
import { runTool } from '../support/peers.ts';
import { temporaryFolder } from '../support/viewbox.ts';
import { dumpReport, errorsIn, pdfOf } from './support.ts';

const destination = {
  authorship: {
    user: 'Читатель^Анна',
    role: '',
    stationName: 'VIEWBOX',
    deviceSerialNumber: '1',
    institution: 'Clinic',
    at: new Date(2025, 2, 4, 10, 20, 30),
  },
  seriesNumber: 9,
};
const dataSetOf = (attributes) => parseFile(encodeFile(attributes)).dataSet;
const [current, prior] = [1, 2].map((study) => dataSetOf(ctSlice(1, { study })));
const image = evidenceOf(current, 1);

/** Writes the object, and expects dciodvfy to find no error but those in `allowed`. */
async function checked(attributes, allowed = []) {
  const path = join(temporaryFolder(), 'object.dcm');
  writeFileSync(path, encodeFile(attributes));
  expect((await errorsIn(path)).filter((error) => !allowed.includes(error))).toEqual([]);
  return { path, dataSet: dataSetOf(attributes) };
}

const draft = {
  procedure: 'Head',
  findings: 'Line one\n<b>two</b> \\ three',
  impression: 'Normal',
  images: [image],
};
const selection = { title: BEST_IN_SET, modifier: bestInSetModifiers[1], description: 'Why', supersedes: [] };
const capture = (...pixel) => ({
  width: 3,
  height: 1,
  rgba: Uint8Array.from([0, 0, 0, 255, 9, 9, 9, 255, ...pixel, 255]),
  identifying: false,
  frame: 1,
  application: '2D',
  view: { invert: true },
});
const measured = (kind, points, calibration, ...quantities) => ({
  markup: { id: crypto.randomUUID(), kind, points },
  image,
  measurement: { calibration, quantities: quantities.map(([name, value, unit]) => ({ name, value, unit })) },
});
// prettier-ignore
const measurements = [
  measured('length', [[1, 2], [4, 6]], 'detector', ['length', 5, 'mm']),
  measured('ellipse', [[0, 0], [4, 10]], 'calibrated', ['area', 31.4159265, 'mm²'], ['mean', -40.5, 'HU'], ['pixels', 32, '']),
  measured('rectangle', [[0, 0], [4, 10]], 'none', ['area', 40, 'px²'], ['maximum', 7, 'SUVbw']),
  measured('ratio', [[0, 0], [4, 0], [0, 1], [8, 1]], 'none', ['length', 4, 'px'], ['second length', 8, 'px'], ['ratio', 0.5, '']),
  measured('cobb', [[0, 0], [4, 0], [0, 5], [4, 9]], undefined, ['angle', 45, '°']),
  measured('probe', [[3, 3]], undefined, ['value', 12, 'a rather long unit name']),
  measured('calibration', [[0, 0], [1, 0]], 'manual', ['length', 99, 'mm']),
];

test('a selection that spans two studies has a copy in each, and each names the other', async () => {
  const images = [image, evidenceOf(prior)];
  const homes = [current, prior].map((source) => ({ source, destination }));
  const copies = await Promise.all(
    writeSelection({ ...selection, images, supersedes: ['2.25.9'] }, homes).map((copy) => checked(copy)),
  );
  const [first, second] = copies.map(({ dataSet }) => readSelection(dataSet));
  expect(copies.map(({ dataSet }) => dataSet.string('StudyInstanceUID'))).toEqual(['2.25.1', '2.25.2']);
  expect(first).toMatchObject({ ...selection, supersedes: ['2.25.9'], copies: second.copies.toReversed() });
  expect(second.references.map(({ uid, frames }) => [uid, frames])).toEqual([
    ['2.25.1.1.1', []],
    ['2.25.2.1.1', []],
  ]);
  expect(await dumpReport(copies[1].path)).toContain(
    '(113011,DCM,"Document Title Modifier")=(113015,DCM,"Series")',
  );
  expect(() => writeSelection({ ...selection, images, modifier: undefined }, homes)).toThrow('which set');
});

test('a frame is named under a title of our own', async () => {
  const clip = dataSetOf(ctSlice(1, { SOPClassUID: '1.2.840.10008.5.1.4.1.1.3.1', NumberOfFrames: 5 }));
  const title = localTitle('Für die Runde');
  const [copy] = writeSelection(
    { title, description: '', supersedes: [], images: [2, 4].map((frame) => evidenceOf(clip, frame)) },
    [{ source: clip, destination }],
  );
  const { dataSet } = await checked(copy);
  expect(readSelection(dataSet)).toMatchObject({
    title: { scheme: '99VIEWBOX', meaning: 'Für die Runde' },
    references: [{ frames: [2] }, { frames: [4] }],
  });
});

test('a final report supersedes the preliminary, and an addendum follows it', async () => {
  const signer = { name: 'Doe^Jo', organization: 'Clinic' };
  const whole = { ...draft, indication: 'Fall', comparison: 'None' };
  const first = await checked(
    writePreliminary(current, { ...whole, keyImages: [evidenceOf(prior, 1)] }, destination),
  );
  expect(await dumpReport(first.path)).toMatch(
    /PRELIMINARY[^]*UNVERIFIED[^]*"Finding"\)="Line one\\r\\n<b>two<\/b> \\ three"[^]*2\.25\.1\.1\.1[^]*Key Images/,
  );
  expect([isEditable(first.dataSet), draftFrom(first.dataSet)]).toEqual([true, whole]);
  const replaces = [evidenceOf(first.dataSet)];
  const final = await checked(writeFinal(current, { ...whole, replaces }, signer, destination));
  expect(await dumpReport(final.path)).toMatch(
    /COMPLETE[^]*: VERIFIED[^]*2025-03-04 10:20:30, Doe\^Jo, Clinic[^]*"Normal"/,
  );
  const addendum = await checked(
    writeAddendum(current, draft, evidenceOf(final.dataSet), signer, destination),
  );
  expect(await dumpReport(addendum.path)).toMatch(/"Addendum"[^]*Impression: Normal[^]*COMPOSITE/);
  expect(readStatus(addendum.dataSet).predecessors).toEqual([]);
  const state = studyReport([addendum, first, final].map(({ dataSet }) => dataSet));
  expect([state.final === final.dataSet, state.addenda[0] === addendum.dataSet, state.unsigned]).toEqual([
    true,
    true,
    [],
  ]);
  expect(() => writeFinal(current, { ...draft, findings: ' ', impression: '' }, signer, destination)).toThrow(
    'needs findings',
  );
});

test('measurements keep their values, units, calibration and outlines in TID 1500', async () => {
  const dump = await dumpReport(
    (await checked(writeMeasurementReport(current, measurements, destination))).path,
  );
  expect(dump).toMatch(/"Length"\)="5" \(mm,UCUM[^]*?at the detector[^]*?POLYLINE,1\/2,4\/6\)/);
  expect(dump).toContain('(ELLIPSE,2/0,2/10,0/5,4/5)');
  expect(dump).toContain('(POLYLINE,0/0,4/0,4/10,0/10,0/0)');
  expect(dump).toMatch(/"Attenuation Coefficient"\)="-40.5" \(\[hnsf'U\].*\n.*"Mean"/);
  expect(dump).toMatch(/"Length"\)="8" \(\{pixels\}.*\n.*uncalibrated.*\n.*POLYLINE,0\/1,8\/1/);
  expect(dump.match(/Measurement Group/g)).toHaveLength(6);
});

test('an SUV sphere keeps its peak, volume and circle in TID 1500', async () => {
  // prettier-ignore
  const sphere = measured('sphere', [[5, 5], [8, 5]], undefined, ['peak', 3.5, 'SUVbw'], ['volume', 12, 'cm³']);
  const dump = await dumpReport((await checked(writeMeasurementReport(current, [sphere], destination))).path);
  expect(dump).toMatch(/"SUVbw"\)="3.5".*\n.*"Peak Value Within ROI".*\n.*CIRCLE,5\/5,8\/5/);
  expect(dump).toContain('"Volume")="12" (cm3,UCUM');
});

test('measurements on a flat reformat have coordinates in the patient', async () => {
  const plane = { corner: [10, 20, 30], across: [2, 0, 0], down: [0, 0, -0.5] };
  // prettier-ignore
  const sphere = measured('sphere', [[5, 4], [8, 4]], undefined, ['volume', 12, 'cm³']);
  const onPlane = { reformat: 'Coronal', space: { plane, frameOfReference: '1.2.4' } };
  const all = [...measurements, sphere].map((one) => ({ ...one, ...onPlane }));
  const { path, dataSet } = await checked(writeMeasurementReport(current, all, destination));
  const dump = await dumpReport(path);
  expect(dataSet.string('SOPClassUID')).toBe('1.2.840.10008.5.1.4.1.1.88.34');
  expect(dump).toMatch(/POLYLINE,.*,12\/20\/29,18\/20\/27\)/);
  expect(dump).toMatch(/ELLIPSE,.*,10\/20\/27.5,18\/20\/27.5,14\/20\/30,14\/20\/25\)/);
  expect(dump).toMatch(/POLYGON,.*,10\/20\/30,18\/20\/30,18\/20\/25,10\/20\/25,10\/20\/30\)/);
  expect(dump).toMatch(/ELLIPSOID,.*,14\/20\/28,26\/20\/28,20\/14\/28,/);
});

test('a resistive index is valid, and its points read back as marks that name their markup', async () => {
  // prettier-ignore
  const index = measured('resistive-index', [[2, 3], [8, 9]], undefined, ['peak systolic', 80, 'cm/s'], ['resistive index', 0.75, '']);
  const { dataSet } = await checked(writeMeasurementReport(current, [index], destination));
  const marks = marksOf(readReport(dataSet));
  expect(marks.map(({ data }) => data)).toEqual(index.markup.points);
  expect(marks[0]).toMatchObject({
    trackingUid: trackingUidOf(index.markup),
    lines: expect.arrayContaining(['Resistivity Index 0.75']),
  });
});

test('a measurement on a curved view says that it has no coordinates', async () => {
  const curved = [{ ...measurements[0], reformat: 'Curved' }];
  const dump = await dumpReport((await checked(writeMeasurementReport(current, curved, destination))).path);
  expect(dump).toContain('It has no coordinates');
  expect(dump).not.toContain('SCOORD');
});

test('a PDF of odd length comes back byte for byte', async () => {
  const whole = pdfOf(['One']);
  const bytes = Uint8Array.from(whole.length % 2 ? whole : [...whole, 10]);
  const { path, dataSet } = await checked(writePdf(current, { bytes }, destination));
  expect(readPdf(dataSet)).toEqual(bytes);
  await runTool('dcm2pdf', path, `${path}.pdf`);
  expect(Uint8Array.from(readFileSync(`${path}.pdf`))).toEqual(bytes);
  expect(isDiagnosticReport(dataSet)).toBe(true);
  expect(
    isDiagnosticReport((await checked(writePdf(current, { bytes, title: 'Referral' }, destination))).dataSet),
  ).toBe(false);
  expect(() => writePdf(current, { bytes: new Uint8Array(9) }, destination)).toThrow('not a PDF');
});

test('a snapshot is grey or colour as its pixels are, and holds the view', async () => {
  const grey = (await checked(writeSnapshot(current, capture(7, 7, 7), destination))).dataSet;
  const ultrasound = dataSetOf(ctSlice(1, { Modality: 'US', Laterality: 'L' }));
  const colour = (await checked(writeSnapshot(ultrasound, capture(1, 2, 3), destination))).dataSet;
  expect([...grey.bytes('PixelData')]).toEqual([0, 9, 7, 0]);
  expect([...colour.bytes('PixelData')]).toEqual([0, 0, 0, 9, 9, 9, 1, 2, 3, 0]);
  expect([grey, colour].map((one) => one.string('BurnedInAnnotation'))).toEqual(['NO', 'YES']);
  expect(readWorkingState(grey)).toEqual({ application: '2D', source: image, view: { invert: true } });
});

test.each(Object.keys(sampleRates))('a voice comment in %s plays back as it was spoken', async (encoding) => {
  const levels = Float32Array.from({ length: 801 }, (_, i) => 0.5 * Math.sin(i / 3));
  const voice = writeVoice(current, levels, encoding, destination);
  // dciodvfy does not know the General Audio IOD.
  const dataSet = encoding === 'SS' ? dataSetOf(voice) : (await checked(voice)).dataSet;
  const wav = toWav(readWaveforms(dataSet)[0]);
  expect(new DataView(wav.buffer).getUint32(24, true)).toBe(sampleRates[encoding]);
  const played = [...new Int16Array(wav.buffer, 44)];
  expect(played).toHaveLength(801);
  expect(Math.max(...played.map((sample, i) => Math.abs(sample / 32768 - levels[i])))).toBeLessThan(
    encoding === 'SS' ? 1e-4 : 0.017,
  );
});

describe.skipIf(!hasSharedData || !hasPydicomData)('from real objects', () => {
  const sources = [
    join(sharedData, 'documents/sr-with-mr-image/MR.dcm'),
    join(sharedData, 'documents/charset-gb2312.dcm'),
    join(pydicomData, 'test_files/CT_small.dcm'),
    join(pydicomData, 'test_files/MR_small_bigendian.dcm'),
  ].filter(existsSync);

  test.each(sources)('nothing written has an error that %s lacks', async (path) => {
    const source = parseFile(readFileSync(path)).dataSet;
    const [allowed, own] = [await errorsIn(path), evidenceOf(source, 1)];
    for (const attributes of [
      ...writeSelection({ ...selection, images: [own] }, [{ source, destination }]),
      writeReport(source, { ...draft, images: [own] }, true, destination),
      writeMeasurementReport(
        source,
        measurements.map((one) => ({ ...one, image: own })),
        destination,
      ),
      writePdf(source, { bytes: pdfOf(['One']) }, destination),
      writeSnapshot(source, capture(1, 2, 3), destination),
      writeVoice(source, new Float32Array(8), 'MB', destination),
    ])
      await checked(attributes, allowed);
  });

  // The totals are those that dsrdump prints, in the units of the table.
  test.each([
    ['dose-ct-siemens', 'Total DLP: 236.09 mGy·cm', 3, ['236.09']],
    ['dose-fluoro-arabic-name', 'Total DAP: 0.16 Gy·cm²', 8, ['0.16', '2.49']],
    ['dose-mammo-ge', 'Glandular dose, Right breast: 1.09 mGy', 1, ['1.09']],
  ])('%s reads as a table', (name, total, events, sums) => {
    const dose = readDose(parseFile(readFileSync(join(sharedData, `documents/${name}.dcm`))).dataSet);
    expect(dose.totals.map(({ label, value }) => `${label}: ${value}`)).toContain(total);
    expect([dose.rows.length, dose.sums.flat()]).toEqual([events, sums]);
  });

  test("another maker's report is verified with its content whole, which the editor could not hold", async () => {
    const path = join(sharedData, 'documents/sr-text-hierarchy.dcm');
    const report = parseFile(readFileSync(path)).dataSet;
    const verified = await checked(
      verifyReport(report, { name: 'Doe^Jo', organization: 'Clinic' }, destination),
      await errorsIn(path),
    );
    const treeOf = async (file) =>
      (await dumpReport(file))
        .split('<CONTAINER')[1]
        .replace(/\{.*\}/, '')
        .trim();
    expect(await treeOf(verified.path)).toBe(await treeOf(path));
    expect(isEditable(verified.dataSet)).toBe(false);
  });
});
