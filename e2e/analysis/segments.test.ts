import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { neck } from '#app/volume/testing/neck';
import { ball, evenly } from '#app/volume/testing/phantom';
import { hasSharedData, sharedData } from '../support/data.ts';
import { errorsIn } from '../support/state-oracle.ts';
import { temporaryFolder, viewbox, viewboxJson } from '../support/viewbox.ts';
import { writePet, writeScan } from '../volume/scan.ts';

const [library, out] = [temporaryFolder(), temporaryFolder()];
const run = (program, ...args) => execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe' });
const numbersAfter = (text, name) =>
  new RegExp(`${name}[\\s:=]+(.*)`)
    .exec(text)[1]
    .split(/[\s,]+/)
    .map(Number);
const near = (values, by) => values.map((value) => expect.closeTo(value, -Math.log10(2 * by)));

describe('a hollow ball beside another', () => {
  const scan = temporaryFolder();
  const paint = (at) => ball([8, -5, 3], 24)(at) - ball([8, -5, 3], 10)(at) + ball([-14, 10, -8], 8)(at);
  const [first] = writeScan(scan, paint, { size: 49, spacing: [1.1, 1], offsets: evenly(27, 1.5).reverse() });
  const segment = (name, ...more) =>
    viewboxJson(
      library,
      'segment',
      scan,
      '--threshold',
      '500,',
      '--seed',
      '17,-5,3',
      '-o',
      join(out, name),
      ...more,
    );

  test('is the same in every format, by our reading and by that of plastimatch and admesh', async () => {
    const [part] = await segment('seg.dcm', '--label', 'Rim');
    expect(part).toMatchObject({
      label: 'Rim',
      unit: 'HU',
      max: 1000,
      method: 'Grown from a point through 500 HU and above',
    });
    expect([part.millilitres, part.longAxis / 10]).toEqual(
      near([(Math.PI * (24 ** 3 - 10 ** 3)) / 6000, 2.4], 0.1),
    );
    await Promise.all([segment('rt.dcm', '--structures'), segment('labels.nii.gz'), segment('surface.stl')]);
    for (const name of ['seg.dcm', 'rt.dcm']) {
      expect(errorsIn(join(out, name))).toEqual([]);
      const [again] = await viewboxJson(library, 'stats', join(out, name), '--on', scan);
      expect([again.voxels, again.mean]).toEqual([part.voxels, part.mean]);
    }

    const labels = join(out, 'labels.nii.gz');
    run(
      'plastimatch',
      'convert',
      '--input',
      join(out, 'rt.dcm'),
      '--fixed',
      labels,
      '--xor-contours',
      '--output-prefix',
      out,
      '--prefix-format',
      'nii.gz',
    );
    const overlap = run('plastimatch', 'dice', labels, join(out, 'Part 1.nii.gz'));
    expect(['TP', 'FN', 'FP'].map((name) => numbersAfter(overlap, name)[0])).toEqual([part.voxels, 0, 0]);
    expect(numbersAfter(overlap, 'ref')).toEqual(near([8, -5, 3], 0.1));
    const frames =
      'import sys, pydicom; print(sum(bin(byte).count("1") for byte in pydicom.dcmread(sys.argv[1]).PixelData))';
    expect(Number(run('/usr/bin/python3', '-c', frames, join(out, 'seg.dcm')))).toBe(part.voxels);

    const mesh = run('admesh', join(out, 'surface.stl'));
    expect(
      ['Total disconnected facets', 'Facets reversed', 'Normals fixed'].map(
        (name) => numbersAfter(mesh, name)[0],
      ),
    ).toEqual([0, 0, 0]);
    expect(['Min X', 'Max Y', 'Max Z'].map((name) => numbersAfter(mesh, name)[0])).toEqual(
      near([-4, 7, 15], 0.8),
    );
    expect(numbersAfter(mesh, 'Volume')[0] / 1000).toBeCloseTo(part.millilitres, 0);
  });

  test('is found by its UID in the library, and what does not suit is refused with the reason', async () => {
    await viewboxJson(library, 'import', scan);
    const uid = parseFile(readFileSync(first)).dataSet.string('SeriesInstanceUID');
    const [both] = await viewboxJson(
      library,
      'segment',
      uid,
      '--threshold',
      '500,1000',
      '-o',
      join(out, 'both.dcm'),
    );
    expect(both.millilitres).toBeCloseTo((Math.PI * (24 ** 3 - 10 ** 3 + 8 ** 3)) / 6000, 0);
    const pet = temporaryFolder();
    writePet(pet, [0, 0, 0], { FrameOfReferenceUID: '2.25.5', PatientSize: 1.7 });
    const [spot] = await viewboxJson(
      library,
      'segment',
      pet,
      '--percent',
      '50',
      '--seed',
      '3,3,3',
      '-o',
      join(out, 'pet.dcm'),
    );
    // A woman of 70 kg and 1.7 m has a lean mass of 44.2 kg.
    expect([spot.max, spot.peak, spot.leanFactor]).toEqual(near([3, 3, 44.2 / 70], 0.005));
    expect(spot.glycolysis).toBeCloseTo(spot.mean * spot.millilitres);
    const refusals = [
      [
        ['segment', scan, '--threshold', '2000,3000', '-o', join(out, 'x.dcm')],
        'The series runs from 0 HU to 1000 HU',
      ],
      [['segment', scan, '--percent', '40', '-o', join(out, 'x.dcm')], 'means nothing in HU'],
      [['segment', scan, '--threshold', '500,', '-o', first], 'would be lost'],
      [['stats', join(out, 'both.dcm'), '--on', pet], 'do not state the same frame of reference'],
    ];
    for (const [args, reason] of refusals) {
      const { status, stderr } = await viewbox(library, ...args);
      expect([status > 0, stderr]).toEqual([true, expect.stringContaining(reason)]);
    }
  });
});

// IBSI's 592 mm³ is for voxels of 2 mm. These files state 1 mm.
test.skipIf(!hasSharedData)('the IBSI phantom has its published voxels and values', async () => {
  const [seg, image] = ['seg', 'image'].map((name) =>
    join(sharedData, `../analysis/ibsi-phantom/${name}.dcm`),
  );
  const [part] = await viewboxJson(library, 'stats', seg, '--on', image);
  expect(part).toMatchObject({ voxels: 74, min: 1, max: 6 });
  expect([part.millilitres * 8000, part.mean, part.deviation ** 2]).toEqual(near([592, 2.15, 3.05], 0.005));
});

test('the body, the table and the bone of a CT are found by name, and those of an MR are refused', async () => {
  const [ct, mr] = [temporaryFolder(), temporaryFolder()];
  writeScan(ct, neck(), { size: 112, offsets: evenly(20, 5) });
  writeScan(mr, neck(), { size: 16 }, { Modality: 'MR', SOPClassUID: '1.2.840.10008.5.1.4.1.1.4' });
  const given = (scan, tissue) => [
    library,
    'segment',
    scan,
    '--tissue',
    tissue,
    '-o',
    join(out, `${tissue}.nii.gz`),
  ];
  const [[body], [table], [bone]] = await Promise.all(
    ['body', 'table', 'bone'].map((tissue) => viewboxJson(...given(ct, tissue))),
  );
  expect([body.min, body.max, table.min, table.max, bone.max]).toEqual([-950, 1200, 200, 200, 1200]);
  expect([body.longAxis, bone.longAxis]).toEqual(near([79, 25], 2));
  expect((await viewbox(...given(mr, 'bone'))).stderr).toContain('needs a CT in HU');
});
