import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { expect, onTestFinished, test, vi } from 'vitest';
import { AssociationError, transient } from '../dimse/ending';
import { PeerError } from '../dimse/peer-error';
import { scratchFolder } from '../library/testing/harness';
import { JobStore } from './job-store';
import { forever, job, sendAll, setUp, untilStopped } from './testing/queue';

const MINUTE = 60_000;
const owed = (more = {}) => job(['a', 'b'], { owed: true, ...more });
const unreachable = () => new AssociationError(transient('unreachable', 'It does not answer.'));

/** A queue whose node fails by `fault` until that is taken away, under a clock that the test moves. */
function outage(fault) {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const { open, ...rest } = setUp();
  const node = { fault, calls: 0 };
  const run = async (work) => (node.calls++, node.fault ? node.fault(work) : sendAll(work));
  const start = () => {
    const queue = open(run, { attempts: 5, retrySeconds: 60 });
    queue.keepRunning(forever);
    return queue;
  };
  return { ...rest, node, start };
}

test.each([
  ['out of reach', () => Promise.reject(unreachable())],
  ['rejecting the call', () => Promise.reject(new PeerError('No.', false))],
  ['refusing an object', (work) => (work.settle(work.items()[0], 'failed', 'No.'), sendAll(work))],
])('an owed job is delivered after its node has been %s for a day, with one notice', async (_, fault) => {
  const { start, node, failures } = outage(fault);
  const queue = start();
  const [{ id }] = queue.add([owed()], false);
  await vi.advanceTimersByTimeAsync(24 * 60 * MINUTE);
  expect(queue.get(id)).toMatchObject({ state: 'failed', owed: true });
  node.fault = undefined;
  await vi.advanceTimersByTimeAsync(61 * MINUTE);
  expect(queue.get(id)).toMatchObject({ state: 'done', done: 2, failed: 0 });
  expect(queue.get(id)).not.toHaveProperty('owed');
  expect(failures).toEqual([id]);
});

test('a backlog of owed jobs makes one call to a node that is out of reach', async () => {
  const { start, node } = outage(() => Promise.reject(unreachable()));
  const queue = start();
  queue.add(Array.from({ length: 50 }, owed), false);
  await vi.advanceTimersByTimeAsync(10.5 * MINUTE);
  expect(node.calls).toBe(50 + 10);
  node.fault = undefined;
  await vi.advanceTimersByTimeAsync(MINUTE);
  expect(new Set(queue.list().map(({ state }) => state))).toEqual(new Set(['done']));
});

test('an owed message that must follow a refused one goes once that has', async () => {
  const { start, node } = outage(() => Promise.reject(new PeerError('No.', false)));
  const queue = start();
  const order = { line: 'RIS', subject: 'step' };
  queue.add([owed({ order }), owed({ order })], false);
  await vi.advanceTimersByTimeAsync(MINUTE / 2);
  expect([node.calls, ...queue.list().map(({ state }) => state)]).toEqual([1, 'failed', 'failed']);
  node.fault = undefined;
  await vi.advanceTimersByTimeAsync(MINUTE);
  expect(queue.list().map(({ state }) => state)).toEqual(['done', 'done']);
});

test('a job that is waived while it runs is never tried again', async () => {
  const { start, node } = outage(untilStopped);
  const queue = start();
  const [{ id }] = queue.add([owed()], false);
  await vi.advanceTimersByTimeAsync(0);
  await queue.waive([id], 'Waived by ann.');
  await vi.advanceTimersByTimeAsync(120 * MINUTE);
  expect([node.calls, queue.get(id)]).toMatchObject([1, { state: 'cancelled', message: 'Waived by ann.' }]);
});

test.each([false, true])(
  'a clock set back does not delay the next attempt (restart: %s)',
  async (restart) => {
    const { start, node } = outage(() => Promise.reject(unreachable()));
    let queue = start();
    const [{ id }] = queue.add([job()], false);
    await vi.advanceTimersByTimeAsync(0);
    node.fault = undefined;
    vi.setSystemTime(Date.now() - 365 * 24 * 60 * MINUTE);
    if (restart) queue = (await queue.stop(), start());
    expect(queue.get(id).nextAt).toBe(Date.now() + MINUTE);
    await vi.advanceTimersByTimeAsync(MINUTE);
    expect(queue.get(id).state).toBe('done');
  },
);

test('what an earlier release left stranded is owed again, and a person’s failed send is not', () => {
  const path = join(scratchFolder(), 'jobs.db');
  const first = new JobStore(path);
  const plan = { awaitReport: false };
  for (const more of [{ name: 'f'.repeat(64) }, { name: '["letter","1","PACS"]' }, { kind: 'message' }, {}])
    first.update(first.add(job(['a'], { plan, ...more }), 5, false), { state: 'failed' });
  first.db.close();
  {
    using old = new DatabaseSync(path);
    old.exec('DROP INDEX items_unanswered; ALTER TABLE items DROP COLUMN code');
    old.exec('DROP INDEX jobs_by_subject; ALTER TABLE jobs DROP COLUMN owed; PRAGMA user_version = 2');
  }
  const store = new JobStore(path);
  onTestFinished(() => store.db.close());
  expect(store.toStart()).toEqual([1, 2, 3]);
});
