import { expect, test } from 'vitest';
import { parseFile } from '../../dicom/parse-file';
import { encodeFile } from '../../dicom/write-file';
import { codeSequence, dcm, ucum } from '../sr/code';
import { codeValue, CONTAINER, contentItem } from '../sr/write';
import { readDose } from './dose';

const item = (code, value, children) => contentItem('CONTAINS', dcm(code, code), value, children);
const number = (code, NumericValue, unit) =>
  item(code, {
    ValueType: 'NUM',
    MeasuredValueSequence: [{ NumericValue, MeasurementUnitsCodeSequence: codeSequence(ucum(unit, unit)) }],
  });
const doseOf = (title, ...ContentSequence) =>
  readDose(
    parseFile(
      encodeFile({
        SOPClassUID: '1.2.840.10008.5.1.4.1.1.88.67',
        SOPInstanceUID: '2.25.1',
        ConceptNameCodeSequence: codeSequence(dcm(title, title)),
        ContentSequence,
      }),
    ).dataSet,
  );
const scan = (phantom, dlp) =>
  item('113819', CONTAINER, [
    item('113829', CONTAINER, [
      item('113835', codeValue(dcm('1', `IEC ${phantom} Dosimetry Phantom`))),
      number('113838', dlp, 'mGy.cm'),
    ]),
  ]);
const exposure = (dap, unit) => item('113706', CONTAINER, [number('122130', dap, unit)]);

test('doses in head and body phantoms are summed apart', () => {
  const total = item('113811', CONTAINER, [number('113813', 1200.3, 'mGycm')]);
  expect(doseOf('113701', total, scan('Head', 900), scan('Body', 100.1), scan('Body', 200.2))).toMatchObject({
    totals: [{ label: 'Total DLP', value: '1200.3 mGy·cm' }],
    sums: [[], ['Head 900', 'Body 300.3']],
  });
});

test('units are converted, and one that is unknown is shown as written and not summed', () => {
  expect(doseOf('113701', exposure(0.0002, 'Gy.m2'), exposure(5, 'dGy.cm2'))).toMatchObject({
    rows: [['2'], ['0.5']],
    sums: [['2.5']],
  });
  expect(doseOf('113701', exposure(0.0002, 'Gym2'), exposure(5, 'R.cm2'))).toMatchObject({
    rows: [['2'], ['5 R.cm2']],
    sums: [['Units differ']],
  });
});

test('another kind of report has no table', () => {
  expect(doseOf('126000', scan('Head', 1))).toBeUndefined();
});
