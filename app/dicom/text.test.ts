import { expect, test } from 'vitest';
import { decodeText } from './decode-text';
import { encodeText } from './encode-text';
import { formatDecimal } from './encode-value';
import { formatAge, formatDate, formatPersonName, formatTime } from './format';
import { matchesName, matchesWildcard, valuesConflict } from './matching';
import { parseFile } from './parse-file';
import { ascii, hex, join } from './testing/bytes';
import { encodeFile } from './write-file';

// The multi-byte names are the examples of PS3.5 annexes H to K.
const cases = [
  ['ISO_IR 100', 'Jérôme', hex('4ae972f46d65')],
  ['ISO_IR 101', 'Łęć', hex('a3eae6')],
  ['ISO_IR 109', 'Ħġ', hex('a1f5')],
  ['ISO_IR 110', 'Āķ', hex('c0f3')],
  ['ISO_IR 126', 'ΑΒ^ΓΔ', hex('c1c25ec3c4')],
  ['ISO_IR 127', 'قب', hex('e2c8')],
  ['ISO_IR 138', 'שר', hex('f9f8')],
  ['ISO_IR 144', 'Лю', hex('bbee')],
  ['ISO_IR 148', 'Şğı', hex('def0fd')],
  ['ISO_IR 166', 'นา', hex('b9d2')],
  ['ISO_IR 13', 'ﾔﾏﾀﾞ', hex('d4cfc0de')],
  ['ISO_IR 192', '王^小東', hex('e78e8b5ee5b08fe69db1')],
  ['GB18030', '王^小东', hex('cdf55ed0a1b6ab')],
  ['GBK', '乗^A', hex('815c5e41')],
  ['\\ISO 2022 IR 87', 'Y=山田^太郎', join(ascii('Y='), hex('1b24423b3345441b28425e1b244242404f3a1b2842'))],
  ['ISO 2022 IR 13\\ISO 2022 IR 87', 'ﾔﾏﾀﾞ=山田', hex('d4cfc0de3d1b24423b3345441b284a')],
  ['\\ISO 2022 IR 87\\ISO 2022 IR 159', '鷗', hex('1b2428446c3f1b2842')],
  ['\\ISO 2022 IR 149', 'H=홍^길동', hex('483d1b242943c8ab5e1b242943b1e6b5bf')],
  ['\\ISO 2022 IR 58', 'Z=张^小东', hex('5a3d1b242941d5c55e1b242941d0a1b6ab')],
  ['ISO 2022 IR 100\\ISO 2022 IR 126', 'éΑ^é', hex('e91b2d46c11b2d415ee9')],
];

test.each(cases)('%s is read and written', (characterSet, text, bytes) => {
  expect(decodeText(bytes, characterSet, 'PN')).toBe(text);
  expect(encodeText(text, characterSet, 'PN')).toEqual(bytes);
});

test.each([
  ['', 'fc', 'ü'],
  ['ISO IR 144', 'bb', 'Л'],
  ['NO SUCH SET', 'fc', 'ü'],
  ['ISO 2022 IR 87', '411b24423b331b2842', 'A山'],
  ['ISO_IR 149', 'c8ab', '홍'],
  ['\\ISO 2022 IR 149', 'c8ab5eb1e6', '홍^길'],
  ['ISO_IR 192', '41ff42', 'A\ufffdB'],
  ['\\ISO 2022 IR 87', '411b9942', 'A\ufffd\ufffdB'],
])('text declared as "%s" is read as well as can be', (characterSet, bytes, text) => {
  expect(decodeText(hex(bytes), characterSet, 'PN')).toBe(text);
});

test('a file whose text does not fit its character set is written in UTF-8', () => {
  const { dataSet } = parseFile(
    encodeFile({
      SpecificCharacterSet: 'ISO_IR 100',
      PatientName: 'Müller',
      ContentSequence: [{ TextValue: 'Ω 山' }],
    }),
  );
  expect([
    dataSet.characterSet,
    dataSet.string('PatientName'),
    dataSet.item('ContentSequence').string('TextValue'),
  ]).toEqual(['ISO_IR 192', 'Müller', 'Ω 山']);
});

test.each([
  { Modality: 'lower' },
  { AccessionNumber: 'A'.repeat(17) },
  { StudyDate: '2024-01-31' },
  { Rows: 70000 },
  { InstanceNumber: 1.5 },
  { SliceThickness: NaN },
])('the invalid value %o is not written', (attributes) =>
  expect(() => encodeFile(attributes)).toThrow(Object.keys(attributes)[0]),
);

test('decimal strings fit 16 characters and keep their precision', () => {
  for (const value of [1 / 3, -1e6 / 7, 1e-7 / 3, -1e21 / 3]) {
    expect(formatDecimal(value).length).toBeLessThanOrEqual(16);
    expect(Number(formatDecimal(value)) / value).toBeCloseTo(1, 8);
  }
});

test('names, dates and ages read as people write them', () => {
  expect(['Doe^Jane', 'Doe^Jane^Q^Dr^Jr', '^Jane^^', '=山田^太郎', '^^'].map(formatPersonName)).toEqual([
    'Doe, Jane',
    'Doe, Dr Jane Q, Jr',
    'Jane',
    '山田, 太郎',
    '',
  ]);
  expect([
    formatDate('2024.01.31', 'de-DE'),
    formatDate('20240231', 'de-DE'),
    formatTime('0905'),
    formatTime('14:05:59.1'),
  ]).toEqual(['31.01.2024', '20240231', '09:05', '14:05']);
  expect([
    formatAge('19700203', '20240202'),
    formatAge('19700203', '20240203'),
    formatAge('20230615', '20240131'),
    formatAge('20240120', '20240131'),
  ]).toEqual(['53 y', '54 y', '7 mo', '11 d']);
  expect([formatAge('', '20240131', '006W'), formatAge('', '')]).toEqual(['6 wk', '']);
  const bornThatDay = (stated) => formatAge('20240131', '20240131', stated);
  expect(['047Y', '000Y', ''].map(bornThatDay)).toEqual(['47 y', '0 d', '0 d']);
});

test.each([
  ['Doe^Jane', 'DOE^JANE^^^ ', false],
  ['Doe^Jane', '', false],
  ['Doe^Jane', '^^^^', false],
  ['Yamada^Tarou=山田^太郎', 'Yamada^Tarou', false],
  ['Yamada^Tarou=山田^太郎', 'Yamada^Tarou=山田^次郎', true],
  ['Yamada^Tarou', '=鈴木^一郎', true],
  ['Doe^Jane', 'Doe^John', true],
  ['Müller', 'Muller', true],
])('the names "%s" and "%s" conflict: %s', (a, b, conflict) =>
  expect(valuesConflict('PatientName', a, b)).toBe(conflict),
);

test('wildcards', () => {
  expect([
    matchesWildcard('a*b?d', 'a--bcd'),
    matchesWildcard('a.c', 'abc'),
    matchesWildcard('*', ''),
    matchesWildcard('?', ''),
  ]).toEqual([true, false, true, false]);
  expect(matchesWildcard('*a'.repeat(40) + 'b', 'a'.repeat(200))).toBe(false);
  expect([
    matchesName('doe^*', 'DOE'),
    matchesName('山田*', 'Yamada=山田^太郎'),
    matchesName('Doe', 'Doe^Jane'),
  ]).toEqual([true, true, false]);
});
