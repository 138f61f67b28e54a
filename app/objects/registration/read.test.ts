import { expect, test } from 'vitest';
import { parseFile } from '../../dicom/parse-file';
import { encodeFile } from '../../dicom/write-file';
import { moved } from '../../imaging/rigid';
import { DEFORMABLE_REGISTRATION, readRegistration } from './read';
import { SPATIAL_REGISTRATION } from './write';

function read(matrices, SOPClassUID = SPATIAL_REGISTRATION) {
  const MatrixSequence = matrices.map((rows) => ({
    FrameOfReferenceTransformationMatrix: [...rows, 0, 0, 0, 1],
  }));
  const item = { FrameOfReferenceUID: '2.25.3', MatrixRegistrationSequence: [{ MatrixSequence }] };
  const object = {
    SOPClassUID,
    SOPInstanceUID: '2.25.1',
    FrameOfReferenceUID: '2.25.2',
    RegistrationSequence: [item],
  };
  return readRegistration(parseFile(encodeFile(object)).dataSet);
}
const SHIFT = [1, 0, 0, 10, 0, 1, 0, 0, 0, 0, 1, 0];

test('several matrices are applied in their order', () => {
  const { rigid } = read([SHIFT, [0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0]]).items[0];
  expect(moved(rigid, [1, 0, 0])).toEqual([0, 11, 0]);
});

test('what is not a turn and a shift is refused with the reason', () => {
  expect(() => read([SHIFT.with(0, 1.02)])).toThrow('scales, shears or mirrors');
  expect(() => read([SHIFT.with(0, -1)])).toThrow('scales, shears or mirrors');
  expect(() => read([SHIFT.slice(1)])).toThrow('16 numbers');
  expect(() => read([])).toThrow('no matrix');
  expect(() => read([SHIFT], DEFORMABLE_REGISTRATION)).toThrow('deformable');
});
