import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IMPLICIT_LITTLE_ENDIAN } from '../dicom/transfer-syntaxes';
import { readCsaNumbers } from './csa-header';
import { buildStacks } from './stacks';
import { AXIAL, frameIn, frameOf, imageFile, instanceOf } from './testing/images';
import { mosaic } from './testing/mosaics';

const SAGITTAL = [0, 1, 0, 0, 0, -1];
const CORONAL = [1, 0, 0, 0, 0, -1];
const near = (values) => values.map((value) => expect.closeTo(value, 6));

test.each([
  ['axial', AXIAL, [0, 0, 1], [8, 6, 16]],
  ['axial, from the head down', AXIAL, [0, 0, -1], [8, 6, -16]],
  ['sagittal, against its own normal', SAGITTAL, [1, 0, 0], [16, 8, -6]],
  ['coronal', CORONAL, [0, 1, 0], [8, 16, -6]],
])('the fifth slice of a mosaic that is %s', (_, ImageOrientationPatient, normal, position) => {
  const frame = frameOf([0], mosaic({ normal, ImageOrientationPatient }), 6);
  expect(frame).toMatchObject({ columns: 4, rows: 2, position: near(position), range: { min: 50, max: 50 } });
  expect([frame.pixels.length, frame.notices]).toEqual([8, undefined]);
});

test('without the CSA header, in implicit VR too, it says which way it takes the slices to run', () => {
  const file = imageFile([0], mosaic({ ImageOrientationPatient: SAGITTAL }), IMPLICIT_LITTLE_ENDIAN);
  expect(frameIn(file, 6)).toMatchObject({
    position: near([16, 8, -6]),
    notices: ['Slice order is not stated: assumed to run towards the left'],
  });
});

test('frame 1 stays the stored picture, in no place, and each time point is a stack', () => {
  const whole = frameOf([0], mosaic());
  expect([whole.columns, whole.rows, whole.position]).toEqual([12, 6, undefined]);
  const instances = [1, 2].map((n) =>
    instanceOf(`2.25.${n}`, mosaic({ InstanceNumber: n, AcquisitionNumber: n })),
  );
  expect(
    buildStacks(instances).map(({ label, images }) => [label, images.map(({ frame }) => frame).join('')]),
  ).toEqual([
    ['Axial, Phase 1', '2345678'],
    ['Axial, Phase 2', '2345678'],
    ['Mosaic', '11'],
  ]);
});

test('one whose count is lost, or does not fit its size, is one image', () => {
  for (const value of ['', 17])
    expect(instanceOf('2.25.1', mosaic({ 0x0019100a: { vr: 'US', value } })).frames).toHaveLength(1);
});

test('a damaged CSA header never throws', () => {
  const header = mosaic({ normal: [0, 0, 1] })[0x00291010].value;
  const place = fc.nat(header.length - 1);
  fc.assert(
    fc.property(
      place,
      fc.nat(255),
      place,
      (at, byte, length) =>
        readCsaNumbers(header.with(at, byte).slice(0, length), ['SliceNormalVector']).size <= 1,
    ),
    { seed: 1, numRuns: 500 },
  );
});
