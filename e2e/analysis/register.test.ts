import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { moved, rigidAbout } from '#app/imaging/rigid';
import { readRegistration } from '#app/objects/registration/read';
import { ball } from '#app/volume/testing/phantom';
import { hasSharedData, sharedData } from '../support/data.ts';
import { errorsIn } from '../support/state-oracle.ts';
import { temporaryFolder, viewbox, viewboxJson } from '../support/viewbox.ts';
import { body, registrationByPlastimatch, writeBody } from './body.ts';
import { elastixOn } from './elastix.ts';

const library = temporaryFolder();
const run = (program, ...args) => execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe' });
const through = (matrix, point) =>
  [0, 4, 8].map((row) => matrix[row + 3] + point.reduce((sum, value, i) => sum + value * matrix[row + i], 0));
const distance = (a, b) => Math.hypot(...a.map((value, i) => value - b[i]));

const scanOf = (...rest) => writeBody(temporaryFolder(), ...rest);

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

test('plastimatch’s registration object is read the way that it moves points', () => {
  const folders = [{}, { FrameOfReferenceUID: '2.25.9' }].map((more) => scanOf(() => 0, more));
  const path = registrationByPlastimatch(temporaryFolder(), ...folders, Math.PI / 2, [10, 20, 30]);
  const { items } = readRegistration(parseFile(readFileSync(path)).dataSet);
  const { rigid } = items.find(({ frameOfReference }) => frameOfReference === '2.25.9');
  expect(distance(moved(rigid, [10, 25, 30]), [5, 0, 0])).toBeLessThan(1e-3);
});

test('a prior is subtracted through the alignment, and only what has changed is left', async () => {
  const [motion, tissues] = [
    rigidAbout([0, 0, 0], [0, 0, 0.1], [6, -4, 3]),
    [-1000, 1040, 150, -140, 400, 60],
  ];
  const now = scanOf((at) => body(tissues)(at) + ball([1, 1, 0], 10, 300)(at));
  const then = scanOf((at) => body(tissues)(moved(motion, at)), {
    StudyInstanceUID: '2.25.8',
    FrameOfReferenceUID: '2.25.9',
  });
  const out = temporaryFolder();
  await viewboxJson(library, 'register', now, then, '--subtract', out);
  expect(errorsIn(join(out, readdirSync(out)[0]))).toEqual([]);
  const [grown] = await viewboxJson(
    library,
    'segment',
    out,
    '--threshold',
    '150,',
    '-o',
    join(temporaryFolder(), 'a.dcm'),
  );
  expect([grown.millilitres, grown.max, grown.unit]).toEqual([
    expect.closeTo(0.52, 0.7),
    expect.closeTo(300, -1.3),
    'HU',
  ]);
});

test.skipIf(!hasSharedData)(
  'the sarcoma’s MR finds its thigh in a whole-body PET, and not a liver',
  async () => {
    const [mr, pet] = ['2000-09-03-mr-t2', '2000-09-07-pet'].map((name) =>
      join(sharedData, 'series/sarcoma-two-studies', name),
    );
    const { matrix } = await viewboxJson(library, 'register', pet, mr);
    // The middle of the femur at three levels, in the MR and in the PET's own CT, which the command is not given.
    // prettier-ignore
    const femur = [[[111, -32, -66], [137, -54, -827]], [[114, -23, -16], [135, -24, -789]], [[116, -13, 24], [133, 1, -759]]];
    for (const [inMr, inCt] of femur) expect(distance(through(matrix, inMr), inCt)).toBeLessThan(10);
    const { status, stderr } = await viewbox(
      library,
      'register',
      join(sharedData, '../analysis/ct-abdomen'),
      mr,
    );
    expect([status, stderr]).toEqual([1, expect.stringContaining('not aligned')]);
  },
);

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
