import { expect, test } from 'vitest';
import { parseFile } from '../../dicom/parse-file';
import { encodeFile } from '../../dicom/write-file';
import { dcm, loinc } from '../sr/code';
import { CONTAINER, contentItem, textValue } from '../sr/write';
import { BASIC_TEXT_SR, isEditable } from './report';

const text = (name) => contentItem('CONTAINS', name, textValue('A mass.'));
const findings = (name) => contentItem('CONTAINS', loinc('59776-5', 'Findings'), CONTAINER, [text(name)]);
const plain = findings(dcm('121071', 'Finding'));

test.each([
  ['plain findings', [plain], true],
  [
    'a text whose label gives the side',
    [findings({ value: 'L', scheme: '99X', meaning: 'Left breast' })],
    false,
  ],
  ['an impression that is under no heading', [plain, text(loinc('19005-8', 'Impressions'))], false],
])('the editor takes a report only if it would lose no words: %s', (_, ContentSequence, expected) => {
  const report = { SOPClassUID: BASIC_TEXT_SR, SOPInstanceUID: '2.25.1', ...CONTAINER, ContentSequence };
  expect(isEditable(parseFile(encodeFile(report)).dataSet)).toBe(expected);
});
