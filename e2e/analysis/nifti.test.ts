import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { ball, evenly } from '#app/volume/testing/phantom';
import { hasSharedData, sharedData } from '../support/data.ts';
import { temporaryFolder, viewbox, viewboxJson } from '../support/viewbox.ts';
import { writeScan } from '../volume/scan.ts';

const [library, out] = [temporaryFolder(), temporaryFolder()];

test('a NIfTI file by plastimatch has the same part in the same place as its DICOM series', async () => {
  const [scan, file] = [temporaryFolder(), join(out, 'ct.nii.gz')];
  writeScan(scan, ball([8, -5, 3], 16), {
    size: 40,
    spacing: [1.2, 1],
    orientation: [0, 1, 0, 0, 0, -1],
    offsets: evenly(21, 2),
  });
  execFileSync('plastimatch', ['convert', '--input', scan, '--output-img', file], { stdio: 'pipe' });
  const segment = async (series) =>
    (
      await viewboxJson(
        library,
        'segment',
        series,
        '--threshold',
        '500,',
        '--seed',
        '14,-5,3',
        '-o',
        join(out, 'part.dcm'),
      )
    )[0];
  const [own, read] = [await segment(scan), await segment(file)];
  expect([read.voxels, read.mean, read.unit]).toEqual([own.voxels, expect.closeTo(own.mean), '']);
  expect(read.millilitres).toBeCloseTo(own.millilitres, 4);
  expect((await viewboxJson(library, 'stats', join(out, 'part.dcm'), '--on', file))[0].voxels).toBe(
    own.voxels,
  );

  const plain = gunzipSync(readFileSync(file));
  const damaged = {
    'ends before its last voxel': plain.subarray(0, -1),
    'left cannot be told from right': Buffer.from(plain).fill(0, 252, 256),
    'damaged or cut short': readFileSync(file).subarray(0, 500),
  };
  for (const [reason, bytes] of Object.entries(damaged)) {
    writeFileSync(join(out, 'bad.nii'), bytes);
    const { status, stderr } = await viewbox(library, 'import', join(out, 'bad.nii'));
    expect([status, stderr]).toEqual([1, expect.stringContaining(reason)]);
  }
});

test.skipIf(!hasSharedData)('the centreline of a real aorta stays within a voxel of its mask', async () => {
  const at = (name) => join(sharedData, `../analysis/cta-aorta/${name}.nii.gz`);
  const mask = gunzipSync(readFileSync(at('aorta'))).subarray(352);
  const isInside = ([x, y, z]) =>
    mask[
      (Math.round((z - 540.2) / 1.5) * 126 + Math.round((y + 255.66) / 1.5)) * 120 +
        Math.round((x + 71.66) / 1.5)
    ] > 0;
  const { points, length } = await viewboxJson(
    library,
    'vessel',
    at('ct'),
    '--from',
    '6,-188,684',
    '--to',
    '-2,-147,576',
  );
  expect(length).toBeGreaterThan(260);
  expect(length).toBeLessThan(300);
  // The aorta is dissected, and for a few slices the model-labelled mask leaves out most of the true lumen.
  const outside = points.map(({ position }) => position).filter((position) => !isInside(position));
  const steps = [-1.5, 0, 1.5];
  const isBeside = ([x, y, z]) => steps.some((dx) => steps.some((dy) => isInside([x + dx, y + dy, z])));
  expect(outside.length / points.length).toBeLessThan(0.03);
  expect(outside.filter((position) => !isBeside(position))).toEqual([]);
});
