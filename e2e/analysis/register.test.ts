import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { moved, rigidAbout } from '#app/analysis/align/rigid';
import { ball, evenly } from '#app/volume/testing/phantom';
import { hasSharedData, sharedData } from '../support/data.ts';
import { errorsIn } from '../support/state-oracle.ts';
import { temporaryFolder, viewbox, viewboxJson } from '../support/viewbox.ts';
import { writeScan } from '../volume/scan.ts';
import { elastixOn } from './elastix.ts';

const library = temporaryFolder();
const run = (program, ...args) => execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe' });
const through = (matrix, point) =>
  [0, 4, 8].map((row) => matrix[row + 3] + point.reduce((sum, value, i) => sum + value * matrix[row + i], 0));
const distance = (a, b) => Math.hypot(...a.map((value, i) => value - b[i]));

const ORGANS = [
  [[18, 8, 10], 24],
  [[-20, -6, -12], 18],
  [[0, -16, 16], 14],
  [[-8, 18, -4], 12],
];
const body =
  ([outside, ...inside]) =>
  ([x, y, z]) =>
    outside +
    ball([0, 0, 0], 80, inside[0], 4)([x, y * 1.25, z * 1.1]) +
    ORGANS.reduce((sum, [at, size], i) => sum + ball(at, size, inside[i + 1], 4)([x, y, z]), 0);

function scanOf(paint, more, shift = [0, 0, 0]) {
  const folder = temporaryFolder();
  const scan = { size: 56, spacing: [2, 2], offsets: evenly(33, 3) };
  writeScan(folder, paint, scan, (i) => ({
    ...more,
    ImagePositionPatient: [-55 + shift[0], -55 + shift[1], scan.offsets[i] + shift[2]],
  }));
  return folder;
}

test('a known motion is found across modalities and far origins, and written as an object', async () => {
  const [motion, far] = [rigidAbout([0, 0, 0], [0.08, -0.05, 0.14], [7, -5, 4]), [300, -150, -900]];
  const fixed = scanOf(body([-1000, 1040, 150, -140, 400, 60]), {});
  const other = {
    Modality: 'MR',
    SOPClassUID: '1.2.840.10008.5.1.4.1.1.4',
    StudyInstanceUID: '2.25.8',
    FrameOfReferenceUID: '2.25.9',
  };
  const moving = scanOf((at) => body([0, 400, -250, 500, -350, 300])(moved(motion, at)), other, far);
  const out = join(temporaryFolder(), 'reg.dcm');
  const { matrix } = await viewboxJson(library, 'register', fixed, moving, '-o', out);
  for (const point of [
    [0, 0, 0],
    [35, 25, 30],
    [-35, 25, -30],
  ])
    expect(
      distance(
        through(
          matrix,
          point.map((value, i) => value + far[i]),
        ),
        moved(motion, point),
      ),
    ).toBeLessThan(1);
  expect(errorsIn(out)).toEqual([]);
  const read =
    'import sys, pydicom; r = pydicom.dcmread(sys.argv[1]).RegistrationSequence[1]; print(r.FrameOfReferenceUID, *r.MatrixRegistrationSequence[0].MatrixSequence[0].FrameOfReferenceTransformationMatrix)';
  const [uid, ...numbers] = run('/usr/bin/python3', '-c', read, out).split(' ');
  expect([uid, numbers.map(Number)]).toEqual(['2.25.9', matrix.map((value) => expect.closeTo(value, 6))]);

  const rod = scanOf(([x, y]) => ball([0, 0, 0], 60, 1000, 4)([x, y, 0]), other);
  const { status, stderr } = await viewbox(library, 'register', rod, rod);
  expect([status, stderr]).toEqual([1, expect.stringContaining('agree nearly as well 15 mm away')]);
});

test.skipIf(!hasSharedData)(
  'an abdominal MR and its follow-up are aligned as elastix aligns them',
  async () => {
    const [work, folders] = [
      temporaryFolder(),
      ['first', 'second'].map((name) => join(sharedData, '../analysis/follow-up-mr', name)),
    ];
    const { matrix } = await viewboxJson(library, 'register', ...folders);
    const fixedPoints = [
      [0, 0, -40],
      [100, 60, 30],
      [-120, -80, -110],
    ];
    const movingPoints = elastixOn(folders, work, fixedPoints);
    for (const [i, point] of fixedPoints.entries())
      expect(distance(through(matrix, movingPoints[i]), point)).toBeLessThan(3);
  },
);
