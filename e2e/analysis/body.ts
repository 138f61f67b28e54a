import { execFileSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ball, evenly } from '#app/volume/testing/phantom';
import { writeScan } from '../volume/scan.ts';

const ORGANS = [
  [[18, 8, 10], 24],
  [[-20, -6, -12], 18],
  [[0, -16, 16], 14],
  [[-8, 18, -4], 12],
];
/** An egg with four organs, by the values outside it, in it, and added in each organ. */
export const body =
  ([outside, ...inside]) =>
  ([x, y, z]) =>
    outside +
    ball([0, 0, 0], 80, inside[0], 4)([x, y * 1.25, z * 1.1]) +
    ORGANS.reduce((sum, [at, size], i) => sum + ball(at, size, inside[i + 1], 4)([x, y, z]), 0);

export function writeBody(folder, paint, more = {}, shift = [0, 0, 0]) {
  const scan = { size: 56, spacing: [2, 2], offsets: evenly(33, 3) };
  writeScan(folder, paint, scan, (i) => ({
    ...more,
    ImagePositionPatient: [-55 + shift[0], -55 + shift[1], scan.offsets[i] + shift[2]],
  }));
  return folder;
}

/** plastimatch's Spatial Registration for ITK's rigid transform, which takes a point of `fixed` to `moving`. */
export function registrationByPlastimatch(work, fixed, moving, turnAboutZ, shift) {
  const lines = [
    '#Insight Transform File V1.0',
    '#Transform 0',
    'Transform: VersorRigid3DTransform_double_3_3',
  ];
  const numbers = [
    `Parameters: 0 0 ${Math.sin(turnAboutZ / 2)} ${shift.join(' ')}`,
    'FixedParameters: 0 0 0',
    '',
  ];
  writeFileSync(join(work, 'motion.txt'), [...lines, ...numbers].join('\n'));
  const series = ['--fixed-rcs', fixed, '--moving-rcs', moving];
  execFileSync('plastimatch', ['xf-convert', '--input', 'motion.txt', ...series, '--output-dicom', 'reg'], {
    cwd: work,
  });
  return join(work, 'reg', readdirSync(join(work, 'reg'))[0]);
}
