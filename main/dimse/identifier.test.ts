import { expect, test } from 'vitest';
import { UNCOMPRESSED } from './negotiation';
import { encodeIdentifier, flatten, MAX_DATA_SET_LENGTH, readDataSet } from './identifier';

const [EXPLICIT] = UNCOMPRESSED;

test.each(UNCOMPRESSED)('keys come back as they were in %s', async (syntax) => {
  const keys = {
    PatientName: 'Müller*',
    StudyDate: '20240101-',
    Modality: 'C?',
    Rows: '512',
    Columns: '',
    'ReferencedRequestSequence.AccessionNumber': 'A1',
    'ReferencedRequestSequence.RequestedProcedureCodeSequence.CodeValue': '',
  };
  const dataSet = await readDataSet(encodeIdentifier(keys, syntax), syntax);
  expect(flatten(dataSet, Object.keys(keys))).toEqual(keys);
  expect(dataSet.items('ReferencedRequestSequence')).toHaveLength(1);
});

test.each([
  ['Doe', {}, ''],
  ['Doe', { declare: true }, 'ISO_IR 100'],
  ['Müller', {}, 'ISO_IR 100'],
  ['ΑΒ', { characterSet: 'ISO_IR 126' }, 'ISO_IR 126'],
  ['山田', { characterSet: 'ISO_IR 126' }, 'ISO_IR 192'],
])('%s with %j declares "%s"', async (PatientName, options, declared) => {
  const dataSet = await readDataSet(encodeIdentifier({ PatientName }, EXPLICIT, options), EXPLICIT);
  expect([dataSet.declaredCharacterSet, dataSet.string('PatientName')]).toEqual([declared, PatientName]);
});

test.each([
  [{ Shoe: '' }, 'not a DICOM keyword'],
  [{ 'PatientName.CodeValue': '' }, 'not a sequence'],
  [{ ConceptNameCodeSequence: 'x' }, 'is a sequence'],
  [{ Rows: 'many' }, 'Rows cannot hold'],
])('%j is bad usage', (keys, words) => {
  expect(() => encodeIdentifier(keys, EXPLICIT)).toThrow(
    expect.objectContaining({ kind: 'usage', message: expect.stringContaining(words) }),
  );
});

test('a data set past the limit is refused', async () => {
  await expect(readDataSet(new Uint8Array(MAX_DATA_SET_LENGTH + 2), EXPLICIT)).rejects.toThrow('32 MiB');
});
