import { expect, test } from 'vitest';
import { answerTest, QuerySkipper } from '#app/dicom/search-queries';
import { wantedBy } from '../../../worklist/filters';
import { fitsBelow, fitsKeys, fitsQuery, queriesFor } from './queries';

const keysFor = (wanted) => queriesFor(wanted).map(({ keys }) => keys);

test('text is tried as a name in either order, an ID and an accession number', () => {
  const queries = queriesFor({ text: ' Jane Doe ', modalities: [] }).filter(({ lastResort }) => !lastResort);
  expect(queries.map(({ keys }) => Object.entries(keys).flat().join(' '))).toEqual([
    ...['Jane*Doe*', 'JANE*DOE*', 'JANE*Doe*', 'Doe*Jane*', 'DOE*JANE*', 'DOE*Jane*'].map(
      (name) => `PatientName ${name}`,
    ),
    ...['Jane Doe', 'JANE DOE'].flatMap((text) => [`PatientID ${text}`, `AccessionNumber ${text}`]),
  ]);
});

test('a node that shows that it ignores case is asked in one case, and for descriptions only in vain', () => {
  const skipper = new QuerySkipper();
  const [first, ...others] = queriesFor({ text: 'doe', modalities: [] });
  skipper.learn(first, { matches: [{ PatientName: 'DOE^JANE' }], incomplete: '' });
  const asked = others.filter((query) => !skipper.skips(query, 1));
  expect(asked.flatMap(({ keys }) => Object.keys(keys))).toEqual([
    'PatientID',
    'AccessionNumber',
    'PatientID',
    'AccessionNumber',
  ]);
});

test('a node that cannot list what matches a description is not asked for it in another case', () => {
  const skipper = new QuerySkipper();
  const [first, ...others] = queriesFor({ text: 'knee', modalities: [] }).filter(
    ({ lastResort }) => lastResort,
  );
  expect(others.map((query) => skipper.skips(query, 0))).toEqual([false, false]);
  skipper.learn(first, { matches: [], incomplete: 'There are too many.' });
  expect(others.map((query) => skipper.skips(query, 0))).toEqual([true, true]);
});

test('one date in a filter is that day', () => {
  const wanted = wantedBy(
    { text: '', date: 'any', modalities: [], keys: { StudyDate: '20240101' } },
    new Date(),
  );
  expect(keysFor(wanted)).toEqual([{ StudyDate: '20240101' }]);
});

test('each modality has a query of its own, within the dates', () => {
  expect(keysFor({ text: '', from: '20240101', to: '20240107', modalities: ['CT', 'MR'] })).toEqual([
    { ModalitiesInStudy: 'CT', StudyDate: '20240101-20240107' },
    { ModalitiesInStudy: 'MR', StudyDate: '20240101-20240107' },
  ]);
});

test('answers from a node that ignored a key are dropped, but not for lack of a modality', () => {
  const match = { StudyInstanceUID: '1', AccessionNumber: 'A1', ModalitiesInStudy: '' };
  const fits = (AccessionNumber) => answerTest('')({ keys: { AccessionNumber }, judged: false }, match);
  expect([fits('a*'), fits('A2'), fitsQuery({ ModalitiesInStudy: 'CT' }, match)]).toEqual([
    true,
    false,
    true,
  ]);
  expect(fitsQuery({ ModalitiesInStudy: 'CT' }, { ...match, ModalitiesInStudy: 'MR\\SR' })).toBe(false);
});

test('filters of the study go with each query, and a range of dates may be open', () => {
  const keys = { StudyDate: '20240101-', ReferringPhysicianName: ' Doe, J', StudyID: '', ProtocolName: 'x' };
  expect(keysFor(wantedBy({ text: '', date: 'any', modalities: [], keys }, new Date()))[0]).toEqual({
    StudyDate: '20240101-',
    ReferringPhysicianName: '*Doe*J*',
  });
});

test.each([
  [true, { StudyDescription: '*head*' }, 'CT HEAD'],
  [false, { StudyDescription: '*head*' }, 'Knee'],
  [true, { StudyDescription: '*head*' }, ''],
  [true, { StudyTime: '0800-1015' }, '101559'],
  [false, { StudyTime: '0800-1015' }, '1016'],
  [false, { PatientBirthDate: '19700101-' }, '19691231'],
  [true, { PatientBirthDate: '19700101' }, '19700101'],
  [false, { PatientBirthDate: '19700101' }, '19700102'],
])('it is %s that %j lets through an answer of "%s"', (fits, keys, value) =>
  expect(fitsKeys(keys, { [Object.keys(keys)[0]]: value })).toBe(fits),
);

test('a node that heeds case is asked in each usual spelling, and its series are judged here', () => {
  const queries = keysFor({ text: '', modalities: [], keys: { StudyDescription: '*head*' } });
  expect(queries.map((query) => query.StudyDescription)).toEqual(['*head*', '*HEAD*', '*Head*']);
  const fits = (ProtocolName) => fitsBelow({ ProtocolName: '*t1*' }, { ProtocolName });
  expect(['Ax T1', 'T2', ''].map(fits)).toEqual([true, false, false]);
});
