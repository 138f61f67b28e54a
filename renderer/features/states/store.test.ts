import { expect, test, vi } from 'vitest';
import { encodeFile } from '#app/dicom/write-file';
import { GRAYSCALE_STATE } from '#app/objects/presentation/state';
import { foreignState } from '#app/objects/presentation/testing/states';
import { answers } from '../../platform/testing/engine';
import { setsOf, setWith, sopUidOf, stateFor, states } from './store';

vi.mock('../../platform/port', () => import('../../platform/testing/engine'));

const files = {
  '2.25.11': foreignState({ SOPInstanceUID: '2.25.11', PresentationCreationDate: '20240101' }, ['2.25.1']),
  '2.25.12': foreignState({ SOPInstanceUID: '2.25.12', PresentationCreationDate: '20240101' }, ['2.25.2']),
  '2.25.13': foreignState({ SOPInstanceUID: '2.25.13', PresentationCreationDate: '20240202' }, ['2.25.1']),
};

const studyOf = (uid, revisions) => ({
  row: { source: 'library', uid },
  others: [
    {
      instances: Object.entries(revisions).map(([uid, revision]) => ({
        uid,
        revision,
        sopClassUid: GRAYSCALE_STATE,
      })),
    },
  ],
});

function serve() {
  const read = [];
  answers['objects.read'] = ({ uid }) => {
    read.push(uid);
    if (!files[uid]) throw new Error('The file is gone.');
    return encodeFile(files[uid]);
  };
  return read;
}

test('offers states that were saved together as one, newest first, and gives each image its own', async () => {
  serve();
  const loaded = await states.load(studyOf('1', { '2.25.11': 'a', '2.25.12': 'a', '2.25.13': 'a' }));
  expect(setsOf(loaded).map(({ uids }) => uids)).toEqual([['2.25.13'], ['2.25.11', '2.25.12']]);
  const set = setWith(loaded, '2.25.11');
  const uidFor = (sopInstanceUid) => stateFor(set, { sopInstanceUid, frameNumber: 1 })?.uid;
  expect(['2.25.1', '2.25.2', '2.25.3'].map(uidFor)).toEqual(['2.25.11', '2.25.12', undefined]);
});

test('a state that cannot be read keeps its cause, and hides no other', async () => {
  serve();
  const loaded = await states.load(studyOf('2', { '2.25.10': 'a', '2.25.11': 'a' }));
  expect(loaded[0].error).toBe('The file is gone.');
  expect(setsOf(loaded).map(({ uids }) => uids)).toEqual([['2.25.11']]);
});

test('when a study changes, reads only the states that are new or corrected', async () => {
  const read = serve();
  await states.load(studyOf('3', { '2.25.11': 'a', '2.25.12': 'a' }));
  read.length = 0;
  await states.load(studyOf('3', { '2.25.11': 'a', '2.25.12': 'b', '2.25.13': 'a' }));
  expect(read).toEqual(['2.25.12', '2.25.13']);
});

test('an opened file whose UID clashes is referenced by its own UID', () =>
  expect(['2.25.1#2', '2.25.1'].map(sopUidOf)).toEqual(['2.25.1', '2.25.1']));
