import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SortColumn, StudyQuery } from '#app/contract/studies';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { Catalog } from './catalog';
import { IN_MEMORY } from './database';
import { describe } from './description';
import { listMatches } from './list';
import { countStudies, listModalities, relatedStudies, searchStudies } from './search';
import { ctSlice, range } from './testing/harness';

function catalogOf(objects) {
  const catalog = new Catalog(IN_MEMORY);
  objects.forEach((attributes, i) =>
    catalog.add(describe(parseFile(encodeFile(attributes))), { path: `${i}`, size: 0, checksum: '' }, i),
  );
  return catalog;
}

test('every search gives what going through all studies would', () => {
  const names = ['anna', 'hannah', 'bo', 'oboe', 'lee'];
  // Enough studies that both ways of sorting are taken.
  const studies = range(4000).map((n) => ({
    study: n,
    size: 1,
    PatientName: `${names[n % 5]}^${names[(n * n) % 3]}`,
    PatientID: `id${(n * 7) % 1000}`,
    StudyDate: n % 50 === 0 ? '' : `2024010${1 + (n % 9)}`,
    StudyTime: ['000000', '235959', '1200'][n % 3 ? n % 2 : 2],
    Modality: ['CT', 'MR', 'CT', 'OCT'][n % 4],
  }));
  const catalog = catalogOf(studies.map((study) => ctSlice(1, study)));
  const orders = {};
  const all = (sort, descending) =>
    (orders[[sort, descending]] ??= searchStudies(catalog, {
      source: '',
      text: '',
      modalities: [],
      sort,
      descending,
      offset: 0,
      limit: 4000,
    }));
  const stamps = all('date', true).map(
    (study) => study.StudyDate && study.StudyDate + study.StudyTime.padEnd(6, '0'),
  );
  expect(stamps).toEqual(stamps.toSorted().reverse());

  const day = fc.option(fc.constantFrom('20240102', '20240105'), { nil: undefined });
  const queries = fc.record({
    text: fc
      .subarray(['ANN', 'bo', 'l', 'i', 'id42', 'acc7', '('], { maxLength: 2 })
      .map((words) => words.join(' ')),
    from: day,
    to: day,
    modalities: fc.subarray(['CT', 'MR']),
    sort: fc.constantFrom(...SortColumn.options),
    descending: fc.boolean(),
    offset: fc.constantFrom(0, 30),
  });
  const property = fc.property(queries, (asked) => {
    const query = StudyQuery.parse({ ...asked, source: 'library', limit: 20 });
    const expected = all(query.sort, query.descending).filter((study) => {
      const words = `${study.PatientName}^${study.PatientID}^${study.AccessionNumber}`
        .toLowerCase()
        .split('^');
      const found = (term) =>
        words.some((word) => (term.length < 3 ? word.startsWith(term) : word.includes(term)));
      const dated =
        (!query.from && !query.to) ||
        (study.StudyDate >= (query.from ?? '1') && study.StudyDate <= (query.to ?? '9'));
      return (
        query.text.toLowerCase().split(' ').every(found) &&
        dated &&
        (query.modalities.length === 0 || query.modalities.includes(study.ModalitiesInStudy))
      );
    });
    expect(countStudies(catalog, query)).toBe(expected.length);
    expect(searchStudies(catalog, query)).toEqual(expected.slice(query.offset, query.offset + 20));
  });
  fc.assert(property, { seed: 7, numRuns: 80 });
  expect(listModalities(catalog)).toEqual(['CT', 'MR', 'OCT']);
}, 120_000);

test('a study learns from later objects, and forgets a series that is removed', () => {
  const catalog = catalogOf([
    ctSlice(1, { StudyDate: '', PatientName: '' }),
    ctSlice(1, { series: 2, Modality: 'PT' }),
  ]);
  const count = (filter) => countStudies(catalog, { source: '', text: '', modalities: [], ...filter });
  expect(count({ text: 'alpha', from: '20240131', modalities: ['PT'] })).toBe(1);
  catalog.remove('1');
  expect([count({ modalities: ['PT'] }), count({ modalities: ['CT'] })]).toEqual([0, 1]);
});

test('priors agree on ID, issuer, name and birth date', () => {
  const variants = [
    {},
    { PatientName: 'TEST^ALPHA' },
    { PatientName: 'Other' },
    { IssuerOfPatientID: 'X' },
    { PatientID: 'Z' },
    { PatientID: '' },
    { PatientID: 'Z', PatientName: 'Other' },
  ];
  const catalog = catalogOf(variants.map((variant, i) => ctSlice(1, { study: i + 1, ...variant })));
  const related = (uid) =>
    relatedStudies(catalog, catalog.study(uid)).map(
      ({ study, match }) => `${study.StudyInstanceUID} ${match}`,
    );
  expect(related('2.25.1')).toEqual(['2.25.2 same', '2.25.3 possible', '2.25.4 possible', '2.25.5 possible']);
  expect(related('2.25.6')).toEqual([]);
});

test.each([
  [{ PatientName: 'müller*' }, ['2']],
  [{ PatientName: 'Test' }, []],
  [{ PatientID: 'A-?' }, ['1']],
  [{ PatientID: "%' OR 1 --" }, []],
  [{ PatientID: '[A]_1' }, ['2']],
  [{ StudyDate: '20240201-' }, ['2']],
  [{ StudyDate: '-20240131', StudyTime: '1000-1015' }, ['1']],
  [{ StudyInstanceUID: '2.25.2\\2.25.1' }, ['2', '1']],
  [{ ModalitiesInStudy: 'PT' }, ['1']],
  [{ Modality: 'PT', InstanceNumber: '01' }, ['1']],
  [{ AccessionNumber: '' }, ['2', '1']],
])('listing by %o', (keys, found) => {
  const catalog = catalogOf([
    ctSlice(1),
    ctSlice(1, { series: 2, Modality: 'PT' }),
    ctSlice(1, { study: 2, PatientName: 'MÜLLER^Anna', PatientID: '[A]_1', StudyDate: '20240301' }),
  ]);
  expect(listMatches(catalog, 'study', keys).map((row) => row.StudyInstanceUID.slice(5))).toEqual(found);
});

test('attributes of any level narrow a search, whatever their case, and one series must meet them all', () => {
  const request = { RequestAttributesSequence: [{ RequestedProcedureID: 'RP1' }] };
  const catalog = catalogOf([
    ctSlice(1, { study: 1, StudyDescription: 'CRÂNE', SeriesDescription: 'Bone', BodyPartExamined: 'HEAD' }),
    ctSlice(1, {
      study: 2,
      StudyDescription: 'Crane',
      SeriesDescription: 'Bone',
      PatientName: 'Roe^R',
      ...request,
    }),
    ctSlice(1, { study: 2, series: 2, BodyPartExamined: 'HEAD', PatientName: 'Roe^R' }),
    ctSlice(1, { study: 3, PatientBirthDate: '19800101', size: 4 }),
  ]);
  const found = (keys, more = {}) => {
    const query = StudyQuery.parse({
      source: 'library',
      keys,
      sort: 'accessionNumber',
      descending: false,
      ...more,
    });
    const numbers = searchStudies(catalog, query).map((study) => study.AccessionNumber);
    expect(countStudies(catalog, query)).toBe(numbers.length);
    return numbers;
  };
  expect(found({ StudyDescription: '*crane*' })).toEqual(['ACC1', 'ACC2']);
  expect(found({ StudyDescription: '*crane*' }, { text: 'roe', sort: 'date' })).toEqual(['ACC2']);
  expect(found({ SeriesDescription: 'bone', BodyPartExamined: '*head*' })).toEqual(['ACC1']);
  expect(found({ 'RequestAttributesSequence.RequestedProcedureID': 'rp1' })).toEqual(['ACC2']);
  expect(found({ PatientBirthDate: '19750101-', Rows: '4' })).toEqual(['ACC3']);
});
