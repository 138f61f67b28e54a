import { expect, test, vi } from 'vitest';
import { NodeFields } from '#app/contract/nodes';
import { foldedFields, lastFields, mainFields } from './fields';
import { compareObjects, isWhole, mergeStudies, rowOf } from './matches';

vi.mock('../../../platform/port', () => import('../../../platform/testing/engine'));

const jane = {
  StudyInstanceUID: '1.1',
  PatientName: 'Doe^Jane',
  PatientID: 'P1',
  NumberOfStudyRelatedInstances: '5',
};
const on = (alias, more = {}) => ({
  node: { id: alias, alias, services: ['retrieve'] },
  match: { ...jane, ...more },
});
const places = (found) =>
  found.map(({ nodeMatches, local }) => [
    ...nodeMatches.map(({ node }) => node.alias),
    ...(local ? ['here'] : []),
  ]);

test('one study is one row despite case and empty values, with the fullest node first', () => {
  const found = mergeStudies(
    [on('A'), on('B', { PatientName: 'DOE^JANE^', PatientID: '', NumberOfStudyRelatedInstances: '7' })],
    [rowOf(jane)],
  );
  expect(places(found)).toEqual([['B', 'A', 'here']]);
  expect(found[0].conflict).toBe('');
});

test('a row shows what any of its nodes says', () => {
  const [{ study }] = mergeStudies(
    [
      on('A', { ModalitiesInStudy: '', StudyDescription: 'Chest' }),
      on('B', { ModalitiesInStudy: 'CT', StudyDescription: 'Thorax' }),
    ],
    [],
  );
  expect(study).toMatchObject({ modalities: ['CT'], description: 'Chest', instanceCount: 5 });
});

test('a place that names nobody does not join two patients', () => {
  const found = mergeStudies(
    [on('A', { PatientName: '', PatientID: '' }), on('B', { PatientID: 'P2' })],
    [rowOf(jane)],
  );
  expect(found.find(({ local }) => local).nodeMatches.map(({ node }) => node.alias)).not.toContain('B');
  expect(found[0].conflict).toBe('The library has this study under another patient: Doe, Jane, ID P1.');
  expect(new Set(found.map(({ key }) => key)).size).toBe(2);
});

test.each([
  [true, {}, {}],
  [false, { instanceCount: 4 }, {}],
  [false, { unreturned: 1 }, {}],
  [false, { fault: 'It broke off.' }, {}],
  [false, {}, { NumberOfStudyRelatedInstances: '' }],
])('whole is %s for a copy with %j and a match with %j', (whole, local, match) =>
  expect(isWhole(mergeStudies([on('A', match)], [{ ...rowOf(jane), ...local }])[0])).toBe(whole),
);

test('equal counts do not hide an object that the library lacks, and no node is asked needlessly', () => {
  const objects = (uids) => uids.split(' ').map((uid) => ({ uid, seriesUid: uid[0] }));
  const theirs = Object.entries({ A: 'a1 a2 b1', B: 'a1 a2', C: 'a1 b1 b2', D: 'a1 a2 a3' }).map(
    ([alias, uids]) => ({ nodeMatch: on(alias), objects: objects(uids) }),
  );
  const inventory = { own: objects('a1 a2 a9'), theirs };
  const from = (alias, listed, foreign) => ({ nodeMatch: on(alias), listed, foreign });
  expect(compareObjects(inventory)).toMatchObject({
    total: 5,
    here: 2,
    needed: [from('C', 3, 2), from('D', 3, 1)],
  });
  expect(compareObjects(inventory, 'a')).toMatchObject({ total: 3, here: 2, needed: [from('D', 3, 1)] });
});

test('the form reaches every field of a node', () => {
  const names = [mainFields, lastFields, ...Object.values(foldedFields)].flat().map(({ name }) => name);
  expect(['id', ...new Set(names)].sort()).toEqual(Object.keys(NodeFields.shape).sort());
});
