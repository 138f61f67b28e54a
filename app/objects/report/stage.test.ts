import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hasSharedData, sharedData } from '../../../e2e/support/data';
import { reportOf } from '../../../e2e/support/objects';
import { parseFile } from '../../dicom/parse-file';
import { encodeFile } from '../../dicom/write-file';
import { codeSequence, dcm, loinc } from '../sr/code';
import { readStagedReport } from './stage';

const stageOf = (attributes) =>
  readStagedReport(parseFile(encodeFile(reportOf(1, attributes))).dataSet)?.stage;
const COMPREHENSIVE = '1.2.840.10008.5.1.4.1.1.88.33';
const VERIFIED = { VerificationFlag: 'VERIFIED' };

test.each([
  [VERIFIED, 'final'],
  [{}, 'preliminary'],
  [{ CompletionFlag: 'PARTIAL', PreliminaryFlag: 'PRELIMINARY' }, 'preliminary'],
  [{ CompletionFlag: 'PARTIAL' }, 'draft'],
  [{ ...VERIFIED, SOPClassUID: COMPREHENSIVE }, 'final'],
  [{ ...VERIFIED, SOPClassUID: '1.2.840.10008.5.1.4.1.1.104.1' }, 'final'],
])('a report with %j is %s', (attributes, stage) => expect(stageOf(attributes)).toBe(stage));

test.each([
  ['a dose report', { SOPClassUID: '1.2.840.10008.5.1.4.1.1.88.67' }],
  ['a dose report as text', { ConceptNameCodeSequence: codeSequence(dcm('113701', 'Dosisbericht')) }],
  ['CAD', { SOPClassUID: '1.2.840.10008.5.1.4.1.1.88.50' }],
  [
    'an echo worksheet',
    { SOPClassUID: COMPREHENSIVE, ConceptNameCodeSequence: codeSequence(dcm('125200', 'Echo Report')) },
  ],
  ['numbers under a report title', { SOPClassUID: COMPREHENSIVE, ContentSequence: [] }],
  [
    'a referral',
    {
      SOPClassUID: '1.2.840.10008.5.1.4.1.1.104.1',
      ConceptNameCodeSequence: codeSequence(loinc('57133-1', 'Referral note')),
    },
  ],
])('%s gives no status, even verified', (_, attributes) =>
  expect(stageOf({ ...VERIFIED, ...attributes })).toBeUndefined(),
);

test.skipIf(!hasSharedData).each([
  ['dose-ct-siemens', false],
  ['dose-mammo-ge', false],
  ['tid1500-groups', false],
  ['sr-text-hierarchy', false],
  ['sr-text-variants', true],
  ['sr-image-reference', true],
])('whether the public %s is a report', (name, isReport) => {
  const { dataSet } = parseFile(readFileSync(join(sharedData, 'documents', `${name}.dcm`)));
  expect(readStagedReport(dataSet) !== undefined).toBe(isReport);
});
