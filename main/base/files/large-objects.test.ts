import { expect, test } from 'vitest';
import { ctSlice, openLibrary, range } from '../../library/testing/harness';
import { ORDINARY_ELEMENTS } from './large-objects';

test('large objects are taken in one at a time, and an ordinary one passes them', async () => {
  const { receive, library } = await openLibrary();
  const ContentSequence = range(ORDINARY_ELEMENTS).map(() => ({}));
  const { pool } = library;
  const examineLarge = pool.examineLarge.bind(pool);
  let [kept, most] = [0, 0];
  pool.examineLarge = (task) => ((most = Math.max(most, ++kept)), examineLarge(task));
  library.observer.objectStored = (studyUid) => void (studyUid === '2.25.1' && kept--);
  const order = [];
  const send = async (object) => order.push((await receive(object)).studyUid);
  await Promise.all([
    ...range(6).map((n) => send(ctSlice(n, { ContentSequence }))),
    send(ctSlice(1, { study: 2 })),
  ]);
  expect(most).toBe(1);
  expect(order.toSorted()).toEqual([...Array(6).fill('2.25.1'), '2.25.2']);
  expect(order.at(-1)).toBe('2.25.1');
});
