import { rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ctSlice, openLibrary } from '../../library/testing/harness';
import { ReserveError } from '../../library/reserve';
import { IN_MEMORY } from '../../library/database';
import { correct } from '../corrections/testing/harness';
import { LibraryUpdates, MOST_TRIES } from './library-updates';
import { MessageLog } from './message-log';
import { OrderStore } from './order-store';

const from = { PatientID: 'A-1', PatientName: 'Test^Alpha', PatientBirthDate: '19700203' };

async function setUp() {
  const opened = await openLibrary();
  for (const study of [1, 2]) await opened.receive(ctSlice(1, { study }));
  const { db } = new OrderStore(IN_MEMORY);
  const notices = [];
  const log = new MessageLog(db, (_, text) => notices.push(text));
  const corrector = { correct: ({ changes }) => correct(opened, changes, { reason: 'COERCE' }) };
  const libraryUpdates = new LibraryUpdates({ library: opened.library, corrector }, db, log);
  const blank = { feed: '', sender: '', type: '', controlId: '', patientId: '', accession: '', outcome: '' };
  const entry = { ...blank, at: 0, code: 'AA', warning: '', text: '', acknowledgement: '' };
  return {
    ...opened,
    notices,
    corrector,
    libraryUpdates,
    add: (values) =>
      libraryUpdates.add(log.add(entry, ''), {
        kind: 'correct',
        from,
        known: [from],
        values: { ...from, ...values },
      }),
    waiting: () => db.all('SELECT id FROM library_updates').length,
    names: () => [1, 2].map((n) => opened.library.catalog.study(`2.25.${n}`).PatientName),
    warning: () => db.get('SELECT warning FROM messages ORDER BY id').warning,
    age: () => db.run('UPDATE library_updates SET failed = ? WHERE failed > 0', MOST_TRIES - 1),
    fileOf: (n) => join(opened.root, opened.library.catalog.instancesOfStudy(`2.25.${n}`)[0].path),
  };
}

test('a stored update that the correction refuses is dropped, and those behind it go on', async () => {
  const { add, libraryUpdates, waiting, names, notices, warning } = await setUp();
  add({ PatientBirthDate: '21700315' });
  add({ PatientName: 'Wed^Alpha' });
  await libraryUpdates.run(false);
  expect([waiting(), names(), notices.length]).toEqual([0, ['Wed^Alpha', 'Wed^Alpha'], 1]);
  for (const text of [notices[0], warning()]) expect(text).toMatch(/not tried again.*in the future/);
});

test.each([1, 2])('a damaged file in study %i does not keep the other from its correction', async (n) => {
  const { add, libraryUpdates, waiting, names, fileOf, warning } = await setUp();
  truncateSync(fileOf(n), 140);
  add({ PatientName: 'Wed^Alpha' });
  await libraryUpdates.run(false);
  expect([waiting(), names()[n - 1], names()[2 - n]]).toEqual([0, 'Test^Alpha', 'Wed^Alpha']);
  expect(warning()).toContain('not tried again');
});

test('a failure that may pass is tried for a day, and a full disk for as long as it lasts', async () => {
  const { add, libraryUpdates, corrector, waiting, fileOf, age, notices } = await setUp();
  const working = corrector.correct;
  corrector.correct = () => Promise.reject(new ReserveError('The disk is full.'));
  add({ PatientName: 'Wed^Alpha' });
  await libraryUpdates.run(false);
  age();
  await libraryUpdates.run(true);
  expect([waiting(), notices.length]).toEqual([1, 1]);
  corrector.correct = working;
  await libraryUpdates.run(true);
  expect([waiting(), notices.length]).toEqual([0, 1]);

  rmSync(fileOf(1));
  add({});
  await libraryUpdates.run(false);
  await libraryUpdates.run(true);
  expect([waiting(), notices.length]).toEqual([1, 2]);
  age();
  await libraryUpdates.run(true);
  expect([waiting(), notices[2]]).toEqual([0, expect.stringContaining('not tried again')]);
});
