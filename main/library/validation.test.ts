import { expect, test } from 'vitest';
import { defaultSettings } from '#app/contract/settings';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { ctSlice } from './testing/harness';
import { validate } from './validation';

const judge = (more, validation = 'strict') =>
  validate(parseFile(encodeFile(ctSlice(1, more))).dataSet, '', { ...defaultSettings().intake, validation });
const reference = { ReferencedSOPClassUID: '1.2.3', ReferencedSOPInstanceUID: '2.25.5' };

test('strict looks into the items of sequences, and names each fault once', () => {
  expect(judge({ ReferencedImageSequence: [reference] })).toEqual({ kind: 'valid' });
  const bad = { ReferencedSOPClassUID: '1.2.3', PurposeOfReferenceCodeSequence: [{ CodeMeaning: '' }] };
  expect(judge({ ReferencedImageSequence: [reference, bad, bad] })).toMatchObject({
    reason:
      'ReferencedImageSequence > ReferencedSOPInstanceUID is missing; ' +
      'ReferencedImageSequence > PurposeOfReferenceCodeSequence > CodeMeaning is empty.',
    offending: [0x00081140],
  });
});

test('repair stores an object with a bad item, as one that does not fit its class', () =>
  expect(judge({ ReferencedImageSequence: [{}] }, 'repair')).toMatchObject({ values: {}, fitsClass: false }));

test.each([
  ['.66.4', 'SegmentSequence is missing'],
  ['.481.3', 'StructureSetLabel is missing'],
  ['.481.5', 'RTPlanLabel is missing'],
])('strict knows class %s', (end, fault) =>
  expect(judge({ SOPClassUID: `1.2.840.10008.5.1.4.1.1${end}` }).reason).toContain(fault),
);
