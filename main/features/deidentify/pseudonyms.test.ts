import { expect, test } from 'vitest';
import { emptyRecords } from './testing/records';
import { copyOf } from './testing/run';

const BOB = {
  PatientName: 'TRIAL^BOB',
  PatientID: 'T1',
  PatientBirthDate: '19600101',
  StudyDate: '20240101',
};
const dayOf = (date) => Date.parse(date.replace(/(....)(..)(..)/, '$1-$2-$3')) / 86_400_000;

/** De-identifies each visit as a study and a job of its own, in one library. */
async function visits(all, records = emptyRecords()) {
  const copies = [];
  for (const [i, { job, ...more }] of all.entries()) {
    const { dataSet } = await copyOf({ ...BOB, StudyInstanceUID: `1.2.${i}`, ...more }, { records, job });
    copies.push({ id: dataSet.string('PatientID'), day: dayOf(dataSet.string('StudyDate')) });
  }
  return copies;
}

test.each([
  [{}, { PatientName: 'Trial^Bob^J' }],
  [{ PatientName: 'Trial^Bob^James' }, { PatientName: 'Bob J. Trial' }],
  [{}, { PatientName: 'Tríal^Bob', PatientBirthDate: '' }],
  [{}, { PatientName: 'Married^Bob' }],
  [{}, { IssuerOfPatientID: 'NORTH' }],
  [{ PatientName: 'C½ur^¦ablona' }, { PatientName: 'Cœur^Šablona' }],
  [{ PatientName: '??^??' }, { PatientName: '测试^样本', StudyInstanceUID: '1.2.0' }],
  [{ PatientID: '' }, { PatientID: '' }],
  [{}, { PatientBirthDate: '19600110', StudyInstanceUID: '1.2.0' }],
])('one patient has one pseudonym and shift: %j, %j', async (first, second) => {
  const [a, b] = await visits([first, second]);
  expect(b).toEqual(a);
});

test.each([
  [{ IssuerOfPatientID: 'NORTH' }, { IssuerOfPatientID: 'SOUTH' }],
  [{ PatientID: '' }, { PatientID: '', PatientBirthDate: '19990909' }],
  [
    { PatientID: '', PatientBirthDate: '' },
    { PatientID: '', PatientBirthDate: '' },
  ],
  [{}, { PatientBirthDate: '19900101' }],
  [{}, { PatientName: 'Trial^Ann' }],
  [{ PatientName: '王^小明' }, { PatientName: '王^小红' }],
  [{ PatientName: 'Trial^Baby^A' }, { PatientName: 'Trial^Baby^B' }],
])('two patients have two pseudonyms, and keep them: %j, %j', async (first, second) => {
  const [a, b, ...again] = await visits([
    first,
    second,
    { ...second, StudyInstanceUID: '1.2.1' },
    { ...first, StudyInstanceUID: '1.2.0' },
  ]);
  expect(b.id).not.toBe(a.id);
  expect(again).toEqual([b, a]);
});

test('a visit with no issuer does not join the patients of two issuers', async () => {
  const [none, north, south, later] = await visits([
    {},
    ...['NORTH', 'SOUTH', 'SOUTH'].map((IssuerOfPatientID) => ({ IssuerOfPatientID })),
  ]);
  expect([north.id, south.id === none.id, later]).toEqual([none.id, false, south]);
});

test.each([undefined, -400])(
  'the visits of one subject ID keep their interval, after a shift of %s',
  async (shiftDays) => {
    const values = { PatientID: 'S01' };
    const [a, b] = await visits([
      { job: { values, shiftDays } },
      { job: { values }, PatientID: 'ELSEWHERE', StudyDate: '20240302' },
    ]);
    expect(b.day - a.day).toBe(61);
  },
);

test('the register holds no identity, and a preview leaves nothing in it', async () => {
  const records = emptyRecords();
  const rows = () => records.db.all('SELECT * FROM pseudonyms');
  await visits([{}], { ...records, readOnly: true });
  expect(rows()).toEqual([]);
  await visits([{}], records);
  expect(rows()).toHaveLength(1);
  expect(JSON.stringify(rows())).not.toMatch(/TRIAL|19600101|1\.2\.0/i);
});
