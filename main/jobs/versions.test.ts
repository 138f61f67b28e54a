import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { applyCorrection } from '../features/corrections/apply';
import { deleteStudies, eraseEntry, listBin, restore } from '../library/bin';
import { ctSlice, openLibrary, range, task } from '../library/testing/harness';
import { chosenNow, locate } from './selection';
import { chooseVersions, noteRefusals } from './versions';

const AUTHOR = { at: new Date(), author: 'Test', role: '', institution: '', stationName: '' };
const work = { settle: (item, state) => (item.state = state), save() {}, report() {} };

/** A job of three objects in these states, whose study is then edited. */
async function jobOf(...states) {
  const { library, receive } = await openLibrary();
  for (const n of range(3)) await receive(ctSlice(n, { StudyDescription: 'Old' }));
  await receive(ctSlice(1, { study: 2, StudyDescription: 'Other' }));
  const items = states.map((state, position) => {
    const key = `2.25.1.1.${position + 1}`;
    return { position, key, label: key, state, data: chosenNow(library, key) };
  });
  const correct = (changes) =>
    applyCorrection(library, { changes, reason: 'CORRECT', who: 'Test' }, AUTHOR, task);
  const edit = () =>
    correct({ kind: 'study', studyUid: '2.25.1', values: { StudyDescription: 'New' }, alone: true });
  const toGo = () =>
    items
      .filter(({ state }) => state === 'pending')
      .map(({ data }) =>
        parseFile(readFileSync(locate(library, data).path)).dataSet.string('StudyDescription'),
      );
  const nextAttempt = async () => {
    using _ = await chooseVersions(library, work, items);
    return toGo();
  };
  return { library, items, correct, edit, toGo, nextAttempt };
}

test('an attempt under way, such as an export, goes on reading the version that it began with', async () => {
  const { edit, toGo } = await jobOf('pending', 'pending', 'pending');
  await edit();
  expect(toGo()).toEqual(['Old', 'Old', 'Old']);
});

test('emptying the bin does not disturb an attempt under way, and leaves nothing once that ends', async () => {
  const { library, items, edit, toGo } = await jobOf('pending', 'pending', 'pending');
  {
    using _ = await chooseVersions(library, work, items);
    await edit();
    eraseEntry(library, listBin(library)[0].id);
    expect([listBin(library), toGo()]).toEqual([[], ['Old', 'Old', 'Old']]);
  }
  expect(readdirSync(library.store.absolute('scratch'))).toEqual([]);
});

test('a job that has delivered nothing takes the study as it now is', async () => {
  const { edit, nextAttempt } = await jobOf('pending', 'pending', 'pending');
  await edit();
  expect(await nextAttempt()).toEqual(['New', 'New', 'New']);
});

test('all goes afresh once the version that was begun has been erased', async () => {
  const { library, edit, nextAttempt } = await jobOf('done', 'pending', 'pending');
  await edit();
  expect(await nextAttempt()).toEqual(['Old', 'Old']);
  eraseEntry(library, listBin(library)[0].id);
  expect(await nextAttempt()).toEqual(['New', 'New', 'New']);
});

test('an object that was refused and then edited is tried as it now is', async () => {
  const { items, edit, nextAttempt } = await jobOf('done', 'done', 'failed');
  noteRefusals(work, items);
  await edit();
  items[2].state = 'pending';
  expect(await nextAttempt()).toEqual(['New', 'New', 'New']);
});

test('a series that was moved goes whole, in its new study', async () => {
  const { items, correct, nextAttempt } = await jobOf('done', 'pending', 'pending');
  await correct({ kind: 'move', seriesUid: '2.25.1.1', studyUid: '2.25.2' });
  expect(await nextAttempt()).toEqual(['Other', 'Other', 'Other']);
  expect(items.map(({ data }) => data.studyUid)).toEqual(['2.25.2', '2.25.2', '2.25.2']);
});

test('a later attempt sends nothing that was deleted, until it is restored', async () => {
  const { library, nextAttempt } = await jobOf('done', 'pending', 'pending');
  const [id] = await deleteStudies(library, ['2.25.1']);
  await expect(nextAttempt()).rejects.toThrow('It is no longer in the library.');
  await restore(library, id);
  expect(await nextAttempt()).toEqual(['Old', 'Old']);
});
