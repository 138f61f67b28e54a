import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { StudyQuery } from '#app/contract/studies';
import { parseFile } from '#app/dicom/parse-file';
import { withIsoDates } from '#app/dicom/search-words';
import { encodeFile } from '#app/dicom/write-file';
import { Catalog } from './catalog';
import { Database, IN_MEMORY } from './database';
import { describe } from './description';
import { searchPatients } from './inputs/library-patients';
import { listMatches } from './list';
import { indexMigrations } from './migrations';
import { countStudies, relatedStudies, searchStudies } from './search';
import { remakeSearchTexts } from './search-keys';
import { selectMatches } from './selection';
import { ctSlice, range } from './testing/harness';

const studies = [
  ['Doe^Jane', '19700315', { StudyDescription: 'MR KNEE (left)', Modality: 'MR' }],
  ['DOE^JOHN', '19700203', { BodyPartExamined: 'KNEE', StudyDate: '20230302' }],
  ["O'Brien^Pat", '19700302', { SeriesDescription: 't1_tse_sag 512' }],
  ['O’BRIEN^SAM', '', { StudyDescription: 'C-Spine scanning' }],
  ['O BRIEN^LEE', '', { PatientID: '943 476 5919' }],
  ['Müller^Jörg', '19800101', {}],
  ['MUELLER^JOERG', '19800101', {}],
  ['Muller^Ann', '', { PatientID: '19700315' }],
  ['Strauß-Łukasz^Søren', '', { AccessionNumber: 'ACC10' }],
];

function filled(path = IN_MEMORY) {
  const catalog = new Catalog(path);
  studies.forEach(([PatientName, PatientBirthDate, more], i) => {
    const attributes = { study: i + 1, PatientName, PatientBirthDate, PatientID: `P${i + 1}`, ...more };
    const file = { path: `${i}`, size: 0, checksum: '' };
    catalog.add(describe(parseFile(encodeFile(ctSlice(1, attributes)))), file, i);
  });
  return catalog;
}
const catalog = filled();
const numbersOf = (rows) =>
  rows
    .map((row) => row.StudyInstanceUID.slice(5))
    .sort()
    .join('');

function found(filter, within = catalog) {
  const query = StudyQuery.parse({ source: 'library', ...filter });
  const rows = searchStudies(within, query);
  expect(countStudies(within, query)).toBe(rows.length);
  expect(numbersOf(searchStudies(within, { ...query, sort: 'patientName' }))).toBe(numbersOf(rows));
  return numbersOf(rows);
}

test.each([
  ['1970-03-15', '1'],
  ['19700315', '18'],
  ['doe 1970-03-15', '1'],
  ['Doe, Jane Mar 15, 1970', '1'],
  ['P2 19700315', ''],
  ['02/03/1970', '23'],
  ['2 March 2023', '2'],
  ['doe 1970', '12'],
  ['1970-03', '13'],
  ['knee', '12'],
  ['mr knee left', '1'],
  ['john knee', '2'],
  ['sag', '3'],
  ['c spine', '4'],
  ['doe k', ''],
  ['ann', '8'],
  ['12', ''],
  ['obrien', '345'],
  ['o’brien', '345'],
  ["O'Brien, P", '34'],
  ['o brien sam', '4'],
  ['müller', '678'],
  ['mu\u0308ller jörg', '67'],
  ['MUELLER', '67'],
  ['muller', '68'],
  ['lukasz-strauss soeren', '9'],
  ['ACC1\r\nacc3\r\n', '13'],
  ['Accession number\tACC2, ACC10; P4', '249'],
  ['943 476 5919', '5'],
  ['\u200b"doe"\u00a0jane', '1'],
])('%j finds the studies %s', (text, numbers) => {
  expect(found({ text })).toBe(numbers);
  expect(numbersOf(listMatches(catalog, 'series', {}, text))).toBe(numbers);
});

test('a list of thousands is narrowed by the other filters', () => {
  const text = range(3000)
    .map((n) => `ACC${n}`)
    .join('\n');
  expect(found({ text })).toBe('123456789');
  expect(found({ text, modalities: ['MR'] })).toBe('1');
  expect(found({ text, to: '20231231' })).toBe('2');
});

test('a date in the language of the window is found', () => {
  expect(found({ text: withIsoDates('doe 15 mars 1970', 'fr') })).toBe('1');
  expect(found({ text: withIsoDates('02.03.1970', 'de') })).toBe('3');
});

test('filters and listings are as loose, and one birth date is that day', () => {
  expect(found({ keys: { PatientName: '*mueller*' } })).toBe('67');
  expect(found({ keys: { PatientBirthDate: '19700302' } })).toBe('3');
  expect(numbersOf(listMatches(catalog, 'study', { PatientName: 'obrien*' }))).toBe('34');
  expect(numbersOf(listMatches(catalog, 'study', { StudyDescription: '*knee*' }))).toBe('1');
});

test('a patient is not found by a description', () => {
  expect(searchPatients(catalog, 'knee')).toEqual([]);
  expect(searchPatients(catalog, 'doe 1970-02-03')).toMatchObject([{ patientId: 'P2' }]);
});

test('other spellings are neither priors nor answers to a peer', () => {
  expect(relatedStudies(catalog, catalog.study('2.25.6'))).toEqual([]);
  const served = (PatientName) =>
    numbersOf(selectMatches(catalog, 'study', { PatientName }, ['StudyInstanceUID']));
  expect([served('mueller*'), served('obrien*')]).toEqual(['7', '']);
});

test('an older index gets its search texts again', () => {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-search-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [now, old] = [join(folder, 'now.db'), join(folder, 'old.db')];
  filled(now).db.close();
  const older = new Database(old, indexMigrations.slice(0, indexMigrations.indexOf(remakeSearchTexts)));
  older.run('ATTACH ? AS now', now);
  for (const table of ['studies', 'series']) {
    const columns = older
      .all(`SELECT name FROM pragma_table_info('${table}', 'main')`)
      .map(({ name }) => name);
    older.run(`INSERT INTO main.${table} SELECT ${columns.join()} FROM now.${table}`);
  }
  older.run('UPDATE main.studies SET searchText = nameKey');
  older.close();
  const upgraded = new Catalog(old);
  expect(['knee', 'mueller', '1970-03-15'].map((text) => found({ text }, upgraded))).toEqual([
    '12',
    '67',
    '1',
  ]);
  upgraded.db.run(`INSERT INTO study_search (study_search, rank) VALUES ('integrity-check', 1)`);
  upgraded.db.close();
});
