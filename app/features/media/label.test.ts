import { expect, test } from 'vitest';
import { MediaSettings } from '../../contract/media/export';
import { labelLines, numberedVolumeName, proposeVolumeName } from './label';

const study = (more) => ({
  ...{ patientName: 'Müller^Eva', patientId: 'H-100200345', birthDate: '', institution: '' },
  ...{ date: '20240131', description: 'Head', modalities: ['CT'], accession: '', ...more },
});

test('a volume is named for the patient, by ID where the name has no Latin letters', () => {
  expect(proposeVolumeName([study()])).toBe('MULLER_20240131');
  expect(proposeVolumeName([study({ patientName: '山田^太郎' })])).toBe('0200345_20240131');
  expect(proposeVolumeName([study(), study({ patientName: 'Doe', patientId: '2' })])).toBe('DICOM_20240131');
});

test('a disc’s number shortens the name, and never the date', () => {
  expect(numberedVolumeName('MULLER_20240131', 12)).toBe('MULL_20240131_12');
  expect(numberedVolumeName('SIXTEEN_LETTERSX', 2)).toBe('SIXTEEN_LETTER_2');
  // As Windows burns them.
  expect(numberedVolumeName('SCHMIDT_20240131', undefined, 15)).toBe('SCHMID_20240131');
  expect(numberedVolumeName('SIXTEEN_LETTERSX', 2, 15)).toBe('SIXTEEN_LETTE_2');
});

test('the stock label says which date is the birth date, and leaves out what is not known', () => {
  const lines = (more) =>
    labelLines(MediaSettings.parse({}).labelTemplate, {
      number: 1,
      of: 2,
      volumeName: 'V',
      studies: [study(more)],
    });
  expect(lines()).toEqual([
    'Müller, Eva',
    'ID H-100200345',
    expect.stringContaining('CT  Head'),
    'Disc 1 of 2',
  ]);
  expect(lines({ birthDate: '19700203' })[2]).toMatch(/^Born .*1970/);
});

test('right-to-left text does not reorder the ID or accession number beside it', () => {
  const arabic = study({ patientName: 'حسن^علي', patientId: '123-45', description: 'صدر', accession: '7-8' });
  const lines = (template, ...studies) =>
    labelLines(template, { number: 1, of: 1, volumeName: 'V', studies });
  expect(lines('{patient} {id}\n{description} {accession}', arabic)).toEqual([
    '\u2068حسن, علي\u2069 \u2068123-45\u2069',
    '\u2068صدر\u2069 \u20687-8\u2069',
  ]);
  expect(lines('{accession}', arabic, study({ accession: '9' }))).toEqual([
    '\u2068حسن, علي\u2069: 7-8',
    'Müller, Eva: 9',
  ]);
});
