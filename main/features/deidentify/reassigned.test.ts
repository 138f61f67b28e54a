import { expect, test } from 'vitest';
import { Deidentification } from '#app/contract/deidentify/profiles';
import { ctSlice, openLibrary, task } from '../../library/testing/harness';
import { applyCorrection } from '../corrections/apply';
import { deidentifierFor } from './station';

const AUTHOR = { at: new Date(), author: 'Test', role: '', institution: '', stationName: '' };
const BOB = { PatientName: 'Other^Bob', PatientID: 'B-2' };
const UIDS = ['2.25.1', '2.25.1.1', '2.25.1.1.1', '2.25.1.2', '2.25.1.2.1', '2.25.2'];

test.each([
  ['a corrected description', { kind: 'study', studyUid: '2.25.1', values: { StudyDescription: 'New' } }, []],
  [
    'a study that is someone else’s',
    { kind: 'study', studyUid: '2.25.1', values: BOB, alone: true },
    UIDS.slice(0, 5),
  ],
  [
    'a series moved to another patient',
    { kind: 'move', seriesUid: '2.25.1.2', studyUid: '2.25.2' },
    UIDS.slice(3, 5),
  ],
])('after %s, copies have new UIDs only where they have another pseudonym', async (_, changes, renewed) => {
  const { library, receive } = await openLibrary();
  for (const more of [{}, { series: 2 }, { study: 2, ...BOB }]) await receive(ctSlice(1, more));
  const copies = () => {
    const deidentifier = deidentifierFor(library, Deidentification.parse({ profile: 'basic' }));
    return UIDS.map((uid) => deidentifier.uidOf('SOPInstanceUID', uid));
  };
  const before = copies();
  await applyCorrection(library, { changes, reason: 'CORRECT', who: 'Test' }, AUTHOR, task);
  const after = copies();
  expect(UIDS.filter((_, i) => after[i] !== before[i])).toEqual(renewed);
  expect(copies()).toEqual(after);
});
