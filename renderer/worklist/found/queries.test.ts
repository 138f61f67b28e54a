import { expect, test } from 'vitest';
import { fitsQuery, queriesFor } from './queries';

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
