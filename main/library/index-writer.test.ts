import { expect, test, vi } from 'vitest';
import { ctSlice, openLibrary, range, task } from './testing/harness';

const kinds = (outcomes) => outcomes.map(({ kind, cause }) => cause ?? kind);

/** Holds the library's lock until all the objects wait for it, in order, so that they make one batch. */
async function inOneBatch({ library, receive }, objects) {
  const write = vi.spyOn(library.writer, 'write');
  const outcomes = [];
  await library.exclusively(async () => {
    for (const object of objects) {
      outcomes.push(receive(object));
      await expect
        .poll(() => write.mock.calls.length, { interval: 2, timeout: 20_000 })
        .toBe(outcomes.length);
    }
  });
  return Promise.all(outcomes);
}

async function holdingOne(attributes = {}) {
  const subject = await openLibrary();
  await subject.receive(ctSlice(1, attributes));
  return subject;
}

test('objects that are ready together share one commit, which comes before any is announced', async () => {
  const subject = await holdingOne();
  const { catalog, observer } = subject.library;
  const run = vi.spyOn(catalog.db, 'run');
  const commits = () => run.mock.calls.filter(([sql]) => sql === 'COMMIT').length;
  const seen = [];
  observer.objectStored = () => seen.push(commits());
  await inOneBatch(
    subject,
    range(4, 2).map((n) => ctSlice(n)),
  );
  expect(seen).toEqual([1, 1, 1, 1]);
  expect(subject.row()).toMatchObject({ instanceCount: 5 });
});

test('each object of a batch is judged against those before it', async () => {
  const subject = await holdingOne({ PatientBirthDate: '' });
  const outcomes = await inOneBatch(subject, [
    ctSlice(2),
    ctSlice(2),
    ctSlice(2, { value: 9 }),
    ctSlice(3, { PatientBirthDate: '19990909' }),
    ctSlice(4),
    ctSlice(1, { study: 2 }),
    ctSlice(2, { study: 2, PatientName: 'Other^Beta' }),
  ]);
  expect(kinds(outcomes)).toEqual(['stored', 'duplicate', 'held', 'held', 'stored', 'stored', 'held']);
  expect(subject.row()).toMatchObject({ instanceCount: 3, heldCount: 2 });
  expect(subject.filesIn('files')).toHaveLength(4);
  expect((await subject.library.check(false, task)).problems).toEqual([]);
});

test('an object that cannot be indexed fails alone', async () => {
  const subject = await holdingOne();
  subject.library.catalog.db.connection.exec(`CREATE TEMP TRIGGER fail BEFORE INSERT ON instances
    WHEN new.SOPInstanceUID = '2.25.1.1.3' BEGIN SELECT raise(ABORT, 'Injected'); END`);
  const outcomes = await inOneBatch(subject, [ctSlice(2), ctSlice(3), ctSlice(4)]);
  expect(kinds(outcomes)).toEqual(['stored', 'fault', 'stored']);
  expect(subject.row()).toMatchObject({ instanceCount: 3 });
  expect(subject.filesIn('files')).toHaveLength(3);
});

test('a failure after the commit is only its own object’s, and removes no file', async () => {
  const subject = await holdingOne();
  subject.library.observer.objectStored = vi.fn().mockImplementationOnce(() => {
    throw new Error('Injected');
  });
  expect(kinds(await inOneBatch(subject, [ctSlice(2), ctSlice(3)]))).toEqual(['fault', 'stored']);
  expect((await subject.library.check(false, task)).problems).toEqual([]);
});

test('a new study is seen with one object first', async () => {
  const subject = await openLibrary();
  const counts = [];
  subject.library.observer.objectStored = () => counts.push(subject.row().instanceCount);
  await inOneBatch(subject, [ctSlice(1), ctSlice(2), ctSlice(3)]);
  expect(counts).toEqual([1, 2, 3]);
});
