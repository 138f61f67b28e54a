import { expect, test, vi } from 'vitest';
import { PeerError } from '../dimse/peer-error';
import { forever, job, sendAll, setUp } from './testing/queue';

const many = (count, more = {}) => Array.from({ length: count }, () => job(['a'], more));

test.each([
  ['apart', {}],
  ['in one line', { order: { line: 'mpps', subject: '' } }],
])('ten times the jobs, %s, cost ten times the reads', async (_, more) => {
  const reads = async (count) => {
    const { open, store } = setUp();
    let attempts = 0;
    const queue = open(
      (work) => (attempts++ % 2 ? sendAll(work) : Promise.reject(new PeerError('Busy.', true))),
      {
        attempts: 100,
        retrySeconds: 0.001,
      },
    );
    queue.keepRunning(forever);
    const [get, all] = [vi.spyOn(store.db, 'get'), vi.spyOn(store.db, 'all')];
    const ids = many(count, more).map((one) => queue.add([one], false)[0].id);
    for (const { state } of await Promise.all(ids.map((id) => queue.wait(id, forever))))
      expect(state).toBe('done');
    return get.mock.calls.length + all.mock.results.reduce((sum, { value }) => sum + value.length, 0);
  };
  expect((await reads(300)) / (await reads(30))).toBeLessThan(12);
});

test('a backlog for one node does not keep another node’s job waiting in the same lane', async () => {
  const started = [];
  const queue = setUp().open((work) => (started.push(work.plan.name), sendAll(work)));
  queue.add(many(50, { peer: 'Down', plan: { name: 'old' } }), false);
  const [{ id }] = queue.add([job(['a'], { peer: 'Up', plan: { name: 'new' } })], false);
  queue.keepRunning(forever);
  await queue.wait(id, forever);
  expect(started.indexOf('new')).toBe(1);
});

test('a new job does not wait for the repeats of old ones', async () => {
  const started = [];
  const queue = setUp().open(
    async (work) => {
      started.push(work.plan.name);
      await new Promise(setImmediate);
      if (work.plan.name === 'old') throw new PeerError('Busy.', true);
      return sendAll(work);
    },
    { attempts: 1000, retrySeconds: 0.001 },
  );
  queue.keepRunning(forever);
  queue.add(many(50, { plan: { name: 'old' } }), false);
  await vi.waitFor(() => expect(started.length).toBeGreaterThan(60));
  const before = started.length;
  await queue.wait(queue.add([job(['a'], { plan: { name: 'new' } })], false)[0].id, forever);
  expect(started.indexOf('new') - before).toBeLessThanOrEqual(1);
});

test('a study’s jobs are found as they come, change and go', async () => {
  const queue = setUp().open(async (work) => (work.report({ studyUids: ['2'] }), sendAll(work)));
  const of = (uid) => queue.ofStudy(uid).map(({ id }) => id);
  queue.add(many(1), false);
  expect(of('1')).toEqual([1]);
  queue.add(many(1), false);
  await queue.wait(1, forever);
  expect([of('1'), of('2')]).toEqual([[2], [1]]);
  queue.remove([1]);
  expect(of('2')).toEqual([]);
});

test('a send that has lost some of its rows is not done, and no longer stands for what is owed', async () => {
  const { open, store } = setUp();
  const queue = open(sendAll);
  const [{ id }] = queue.add([job(['a', 'b'], { name: 'route', owed: true })], false);
  store.db.run("DELETE FROM items WHERE key = 'b'");
  expect(await queue.wait(id, forever)).toMatchObject({ state: 'failed', done: 1, total: 2, nextAt: 0 });
  expect(store.owedByName().has('route')).toBe(false);
});
