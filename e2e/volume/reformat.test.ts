import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { ball, evenly } from '#app/volume/testing/phantom';
import { filesUnder, hasSharedData, sharedData } from '../support/data.ts';
import { errorsIn } from '../support/state-oracle.ts';
import { temporaryFolder, viewbox, viewboxJson } from '../support/viewbox.ts';
import { writeScan } from './scan.ts';

const library = temporaryFolder();
const reformat = async (input, ...args) =>
  (await viewboxJson(library, 'reformat', input, ...args, '-o', temporaryFolder())).paths;
const attributesOf = (path) => parseFile(readFileSync(path)).dataSet;
const newErrors = (path, source) => errorsIn(path).filter((error) => !errorsIn(source).includes(error));

/** By pydicom, in patient space: the middle and the volume of what is bright. */
const BLOB = `
import array, json, sys, pydicom
mass, total = 0, [0, 0, 0]
for path in sys.argv[1:]:
    d = pydicom.dcmread(path)
    o, p, (dr, dc) = [float(v) for v in d.ImageOrientationPatient], d.ImagePositionPatient, d.PixelSpacing
    slope, intercept, columns = float(d.RescaleSlope), float(d.RescaleIntercept), d.Columns
    for i, stored in enumerate(array.array('H', d.PixelData)):
        w = (stored * slope + intercept) / 1000
        if w > 0:
            mass += w
            for a in range(3): total[a] += w * (p[a] + o[a] * dc * (i % columns) + o[3 + a] * dr * (i // columns))
print(json.dumps({'centre': [t / mass for t in total], 'area': mass * dr * dc}))`;
const blobIn = (paths) =>
  JSON.parse(execFileSync('/usr/bin/python3', ['-c', BLOB, ...paths], { encoding: 'utf8' }));

describe('reformat', () => {
  const tilted = temporaryFolder();
  const [source] = writeScan(tilted, ball([8, -5, 3], 24), {
    size: 48,
    orientation: [1, 0, 0, 0, 0.939693, -0.34202],
    travel: [0, 0, 1],
    offsets: evenly(32, 1.5),
  });

  test.each([
    ['--plane', 'axial'],
    ['--plane', 'coronal'],
    ['--plane', 'sagittal'],
    ['--normal', '1,-2,3'],
  ])('%s %s keeps a sphere its size and in its place', async (...plane) => {
    const paths = await reformat(tilted, ...plane, '--step', '2');
    const { centre, area } = blobIn(paths);
    expect(centre).toEqual([8, -5, 3].map((value) => expect.closeTo(value, 1)));
    expect(Math.cbrt((6 * area * 2) / Math.PI)).toBeCloseTo(24, 0.5);
    expect(newErrors(paths[0], source)).toEqual([]);
  });

  test('a slab says what it is and where it comes from', async () => {
    const paths = await reformat(tilted, '--plane', 'coronal', '--slab', '30', '--through', '0,-15,0');
    const held = paths.find((path) => attributesOf(path).numbers('ImagePositionPatient')[1] === -15);
    expect(2 * Math.sqrt(blobIn([held]).area / Math.PI)).toBeCloseTo(24, 0.4);
    const image = attributesOf(held);
    expect(image.strings('ImageType')).toEqual(['DERIVED', 'SECONDARY', 'AXIAL', 'MIP']);
    expect(image.string('DerivationDescription')).toBe('Coronal MIP, 30 mm thick');
    expect(image.number('SliceThickness')).toBe(30);
    expect(image.items('SourceImageSequence')).toHaveLength(32);
    for (const key of ['FrameOfReferenceUID', 'StudyInstanceUID', 'PatientID', 'SOPClassUID'])
      expect(image.string(key)).toBe(attributesOf(source).string(key));
  });

  test('3D angiography becomes XA with the angles of the view', async () => {
    const folder = temporaryFolder();
    const [first] = writeScan(
      folder,
      () => 5,
      { size: 8, offsets: evenly(6, 1) },
      { Modality: 'XA', SOPClassUID: '1.2.840.10008.5.1.4.1.1.13.1.1' },
    );
    const angles = async (...plane) => {
      const [path] = await reformat(folder, ...plane);
      expect(newErrors(path, first)).toEqual([]);
      return ['PositionerPrimaryAngle', 'PositionerSecondaryAngle'].map((key) =>
        attributesOf(path).number(key),
      );
    };
    expect(await angles('--plane', 'sagittal')).toEqual([90, 0]);
    expect(await angles('--normal', '0,1.732,-1')).toEqual([0, 30]);
  });

  test('names the broken rule, asks which volume, and owns up to a file left out', async () => {
    const [folder, output] = [temporaryFolder(), join(temporaryFolder(), 'out')];
    const run = (...more) => viewbox(library, 'reformat', folder, '--plane', 'axial', '-o', output, ...more);
    writeScan(join(folder, 'a'), () => 0, { size: 4, offsets: evenly(4, 1) });
    expect(await run()).toMatchObject({ status: 1, stderr: expect.stringContaining('size rule') });
    const [first] = [2, 3].flatMap((n) =>
      writeScan(join(folder, `${n}`), () => 0, { size: 4, offsets: evenly(7, 1) }, { SeriesNumber: n }),
    );
    expect(await run()).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('2  CT series 3, 7 slices'),
    });
    expect(await run('--normal', '0,0,1')).toMatchObject({ status: 2 });
    expect(existsSync(output)).toBe(false);
    truncateSync(first, 600);
    expect(await run('--volume', '1')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Left out'),
    });
  });
});

describe.skipIf(!hasSharedData)('reformat of real series', () => {
  const series = (name) => join(sharedData, 'series', name);

  test.each([
    ['ct-head-gantry-tilt', '1.2.840.10008.5.1.4.1.1.2'],
    ['ct-head-phantom-140', '1.2.840.10008.5.1.4.1.1.2'],
    ['mr-brain-mprage', '1.2.840.10008.5.1.4.1.1.4'],
  ])('%s stays in its class, with no new error', async (name, sopClassUid) => {
    const paths = await reformat(
      series(name),
      '--plane',
      'coronal',
      '--slab',
      '40',
      '--mode',
      'average',
      '--pixel',
      '2',
    );
    expect(attributesOf(paths[1]).string('SOPClassUID')).toBe(sopClassUid);
    expect(newErrors(paths[1], filesUnder(series(name))[0])).toEqual([]);
  });

  test('each component of an enhanced MR becomes classic MR', async () => {
    const source = series('enhanced/mr-philips-fieldmap.dcm');
    for (const [volume, echoTime] of [
      ['1', 1.52],
      ['2', 0],
    ]) {
      const [path] = await reformat(source, '--plane', 'sagittal', '--step', '50', '--volume', volume);
      expect(attributesOf(path).number('EchoTime')).toBeCloseTo(echoTime);
      expect(newErrors(path, source)).toEqual([]);
    }
  });

  test('the reference PET keeps its SUV of 0.20, 1.00 and 4.00', async () => {
    const paths = await reformat(series('pet-suv-reference'), '--plane', 'axial');
    const image = attributesOf(paths[10]);
    const [slope, intercept] = [image.number('RescaleSlope'), image.number('RescaleIntercept')];
    const stored = new Uint16Array(Uint8Array.from(image.bytes('PixelData')).buffer);
    const values = new Set(
      [...new Set(stored)].map((value) => Math.abs(value * slope + intercept).toFixed(2)),
    );
    expect(values).toEqual(new Set(['0.00', '0.20', '1.00', '4.00']));
    const at = stored.indexOf(stored.reduce((a, b) => Math.max(a, b)));
    const point = `${(at % image.number('Columns')) + 0.5},${Math.floor(at / image.number('Columns')) + 0.5}`;
    expect(await viewboxJson(library, 'measure', paths[10], '--point', point)).toEqual({
      value: expect.closeTo(4, 2),
      unit: 'SUVbw',
    });
    expect(newErrors(paths[10], filesUnder(series('pet-suv-reference'))[0])).toEqual([]);
  });
});
