import { expect, test } from 'vitest';
import { wantedBy } from '../filters';
import { fitsBelow, fitsKeys, fitsQuery, queriesFor } from './queries';

test('text is tried as a name in either order, an ID and an accession number', () => {
  expect(queriesFor({ text: ' Jane Doe ', modalities: [] })).toEqual([
    { PatientName: 'Jane*Doe*' },
    { PatientName: 'Doe*Jane*' },
    { PatientID: 'Jane Doe' },
    { AccessionNumber: 'Jane Doe' },
  ]);
});

test('each modality has a query of its own, within the dates', () => {
  expect(queriesFor({ text: '', from: '20240101', to: '20240107', modalities: ['CT', 'MR'] })).toEqual([
    { ModalitiesInStudy: 'CT', StudyDate: '20240101-20240107' },
    { ModalitiesInStudy: 'MR', StudyDate: '20240101-20240107' },
  ]);
});

test('answers from a node that ignored a key are dropped, but not for lack of a modality', () => {
  const match = { StudyInstanceUID: '1', AccessionNumber: 'A1', ModalitiesInStudy: '' };
  expect(fitsQuery({ AccessionNumber: 'a*', ModalitiesInStudy: 'CT' }, match)).toBe(true);
  expect(fitsQuery({ AccessionNumber: 'A2' }, match)).toBe(false);
  expect(fitsQuery({ ModalitiesInStudy: 'CT' }, { ...match, ModalitiesInStudy: 'MR\\SR' })).toBe(false);
});

test('filters of the study go with each query, and a range of dates may be open', () => {
  const keys = { StudyDate: '20240101-', ReferringPhysicianName: ' Doe, J', StudyID: '', ProtocolName: 'x' };
  expect(queriesFor(wantedBy({ text: '', date: 'any', modalities: [], keys }, new Date()))).toEqual([
    { StudyDate: '20240101-', ReferringPhysicianName: '*Doe*J*' },
  ]);
});

test.each([
  [true, { StudyDescription: '*head*' }, 'CT HEAD'],
  [false, { StudyDescription: '*head*' }, 'Knee'],
  [true, { StudyDescription: '*head*' }, ''],
  [true, { StudyTime: '0800-1015' }, '101559'],
  [false, { StudyTime: '0800-1015' }, '1016'],
  [false, { PatientBirthDate: '19700101-' }, '19691231'],
])('it is %s that %j lets through an answer of "%s"', (fits, keys, value) =>
  expect(fitsKeys(keys, { [Object.keys(keys)[0]]: value })).toBe(fits),
);

test('a node that heeds case is asked in each usual spelling, and its series are judged here', () => {
  const queries = queriesFor({ text: '', modalities: [], keys: { StudyDescription: '*head*' } });
  expect(queries.map((query) => query.StudyDescription)).toEqual(['*head*', '*HEAD*', '*Head*']);
  const fits = (ProtocolName) => fitsBelow({ ProtocolName: '*t1*' }, { ProtocolName });
  expect(['Ax T1', 'T2', ''].map(fits)).toEqual([true, false, false]);
});
