import { expect, test } from 'vitest';
import { parseFile } from '../dicom/parse-file';
import { encodeFile } from '../dicom/write-file';
import { makeMask, readMask, subtract } from './subtraction';

const frame = (values, columns = values.length) => ({
  columns,
  rows: values.length / columns,
  bitsStored: 12,
  pixels: Uint16Array.from(values),
});
const difference = (live, masks, shift = [0, 0], linear = false) => [
  ...subtract(live, makeMask(masks, shift, linear)).pixels,
];

test('takes away the mean of the masks', () => {
  expect(difference(frame([100, 60]), [frame([90, 100]), frame([110, 120])])).toEqual([0, -50]);
});

test('a vessel that halves linear values looks the same over bone and over air', () => {
  expect(difference(frame([99, 1999]), [frame([199, 3999])], [0, 0], true)).toEqual([-693, -693]);
});

test('moves the mask rightwards and downwards, by parts of a pixel too', () => {
  expect(difference(frame([0, 0, 0, 0]), [frame([0, 100, 0, 0])], [1.25, 0])).toEqual([0, 0, -75, -25]);
  expect(difference(frame([0, 0, 100], 1), [frame([0, 100, 0], 1)], [0, 1])).toEqual([0, 0, 0]);
});

test('reads the mask that applies to a frame, and falls back on the first frame', () => {
  const read = (MaskSubtractionSequence, n) =>
    readMask(
      parseFile(
        encodeFile({
          SOPClassUID: '1.2',
          SOPInstanceUID: '1.3',
          NumberOfFrames: 20,
          MaskSubtractionSequence,
        }),
      ).dataSet,
      n,
    );
  const items = [
    { MaskOperation: 'AVG_SUB', ApplicableFrameRange: [3, 9], MaskFrameNumbers: [2] },
    {
      MaskOperation: 'AVG_SUB',
      ApplicableFrameRange: [12, 20],
      MaskFrameNumbers: [10, 11, 99],
      MaskSubPixelShift: [1.5, 2],
    },
  ];
  expect(read(items, 15)).toEqual({ frames: [10, 11], shift: [-2, 1.5] });
  expect(read([{ MaskOperation: 'NONE', MaskFrameNumbers: [0] }], 5)).toEqual({ frames: [1], shift: [0, 0] });
});
