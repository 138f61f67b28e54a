import { expect, test } from 'vitest';
import { editableKeywords, valueFault } from './editable';
import { parseFile } from './parse-file';
import { encodeFile } from './write-file';

test.each([
  ['PatientBirthDate', '20230229', 'not a day'],
  ['PatientBirthDate', '1970-02-03', 'YYYYMMDD'],
  ['PatientBirthDate', '21700101', 'in the future'],
  ['PatientBirthDate', '02/03/1970', 'may be 2 Mar 1970 or 3 Feb 1970'],
  ['StudyDate', '21700101', 'in the future'],
  ['StudyDate', '20241301', 'not a day'],
  ['StudyTime', '2460', 'not a time'],
  ['PatientSex', 'X', 'one of F, M, O'],
  ['PatientAge', '54', '054Y'],
  ['PatientID', 'A\\B', 'backslash'],
  ['PatientID', 'A\nB', 'control'],
  ['AccessionNumber', 'x'.repeat(17), '16 characters'],
  ['PatientName', 'a^b^c^d^e^f', 'five parts'],
  ['PatientWeight', '72,5', 'a number'],
  ['PatientSize', '180', 'at most 3'],
])('%s refuses %j', (keyword, value, fault) => expect(valueFault(keyword, value)).toMatch(new RegExp(fault)));

test('ordinary values pass', () => {
  const values = {
    PatientName: 'Yamada^Tarou=山田^太郎',
    PatientBirthDate: '20240229',
    StudyTime: '235960.5',
    PatientComments: 'a\\b\r\nc',
    NameOfPhysiciansReadingStudy: 'A^B\\C^D',
    PatientWeight: '72.5',
    PatientSex: '',
  };
  for (const [keyword, value] of Object.entries(values)) expect(valueFault(keyword, value)).toBeUndefined();
});

test('whatever passes can be written, and reads back the same', () => {
  const alphabet = [...'0129.^=\\FYé山-\n'];
  let seed = 7;
  const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
  for (let i = 0; i < 3000; i++) {
    const keyword = editableKeywords[random(editableKeywords.length)];
    const value = Array.from({ length: 1 + random(8) }, () => alphabet[random(alphabet.length)])
      .join('')
      .trim();
    if (valueFault(keyword, value)) continue;
    expect(parseFile(encodeFile({ SOPClassUID: '1.2', [keyword]: value })).dataSet.string(keyword)).toBe(
      value,
    );
  }
});
