import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../library/testing/harness';
import { JobStore } from './job-store';
import { forever, job, pending, sendAll, setUp } from './testing/queue';

test('a job awaits an answer whatever else failed and whatever its message, until it is retried', async () => {
  let run = async (work) => {
    const [first, second] = pending(work);
    work.settle(first, 'failed', 'Out of film.');
    work.settle(second, 'failed', 'Keine Antwort.', 'unanswered');
    throw new Error('Something else.');
  };
  const queue = setUp().open((work) => run(work));
  const [{ id }] = queue.add([job()], true);
  expect(await queue.wait(id, forever)).toMatchObject({ state: 'failed', awaiting: 'answer' });
  expect(queue.problems(id).map(({ code }) => code)).toEqual([undefined, 'unanswered']);

  run = () => Promise.reject(new Error('Something else.'));
  queue.retry([id], true);
  const again = await queue.wait(id, forever);
  expect([again.state, again.awaiting]).toEqual(['failed', undefined]);
});

test('a job awaits a disc until it says something else, or ends', async () => {
  const seen = [];
  const queue = setUp().open((work) => {
    const asking = { message: 'A disc, please.', awaiting: 'disc' };
    for (const progress of [asking, { underWay: 1 }, { message: 'Insert.' }, asking]) {
      work.report(progress);
      seen.push(queue.get(1).awaiting);
    }
    return sendAll(work);
  });
  queue.add([job()], true);
  seen.push((await queue.wait(1, forever)).awaiting);
  expect(seen).toEqual(['disc', 'disc', undefined, 'disc', undefined]);
});

test('a sheet that an earlier release left unanswered still awaits an answer', () => {
  const path = join(scratchFolder(), 'jobs.db');
  const first = new JobStore(path);
  for (const message of [
    'The printer did not answer the request to print, so the sheet may have printed. Look at the printer, and retry only if it has not.',
    'Out of film.',
  ]) {
    const id = first.add(job(['1'], { kind: 'print' }), 1, true);
    first.settle(id, first.items(id)[0], 'failed', message);
    first.update(id, { state: 'failed', message });
  }
  first.db.close();
  {
    using old = new DatabaseSync(path);
    old.exec('DROP INDEX items_unanswered; ALTER TABLE items DROP COLUMN code; PRAGMA user_version = 4');
  }
  const store = new JobStore(path);
  onTestFinished(() => store.db.close());
  expect([1, 2].map((id) => [store.get(id).awaiting, store.problems(id)[0].code])).toEqual([
    ['answer', 'unanswered'],
    [undefined, undefined],
  ]);
});
