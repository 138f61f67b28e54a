import { expect, test, vi } from 'vitest';
import { OF_INTEREST } from '#app/objects/key-objects/titles';
import { draftOf, names } from './key-images';

vi.mock('../../platform/port', () => import('../../platform/testing/engine'));

const CT = '1.2.840.10008.5.1.4.1.1.2';
const REPORT = '1.2.840.10008.5.1.4.1.1.88.11';
const evidence = [
  { studyUid: 'own', seriesUid: '1', sopClassUid: CT, uid: 'a' },
  { studyUid: 'prior', seriesUid: '2', sopClassUid: CT, uid: 'b' },
];
const reference = (uid, more = {}) => ({ uid, sopClassUid: CT, frames: [], stateUid: '', ...more });
const entryOf = (...references) => ({
  evidence,
  selection: { title: OF_INTEREST, description: '', references, copies: ['copy'], supersedes: ['older'] },
});

test('a selection is edited frame by frame, and its new version supersedes every copy', () => {
  const draft = draftOf(entryOf(reference('a'), reference('b', { frames: [2, 5] })), 'own');
  expect(draft.images.map(({ uid, frame }) => [uid, frame])).toEqual([
    ['a', undefined],
    ['b', 2],
    ['b', 5],
  ]);
  expect(draft.supersedes).toEqual(['older', 'copy']);
  expect(new Set(draft.formerStudies)).toEqual(new Set(['own', 'prior']));
});

test.each([
  ['a presentation state', reference('b', { stateUid: 'state' })],
  ['a report', reference('b', { sopClassUid: REPORT })],
  ['an image of unknown study', reference('c')],
])('a selection that names %s cannot be edited, as that would be lost', (_, other) =>
  expect(draftOf(entryOf(reference('a'), other), 'own')).toBeUndefined(),
);

test('a mark with no frame names every frame of its image', () => {
  const image = { uid: 'a', frame: 3 };
  const marks = [{ uid: 'a' }, { uid: 'a', frame: 3 }, { uid: 'a', frame: 2 }, { uid: 'b' }];
  expect(marks.map((mark) => names(mark, image))).toEqual([true, true, false, false]);
});
