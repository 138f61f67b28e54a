import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { PeerError } from '../dimse/peer-error';
import { MAX_CRASHES, MAX_FINISHED_KEPT } from './job-queue';
import { forever, job, pending, sendAll, setUp, untilStopped } from './testing/queue';

test('each attempt takes up only what is left, and one that gets somewhere counts as the first', async () => {
  const { open, failures } = setUp();
  const offered = [];
  const queue = open(async (work) => {
    offered.push(
      pending(work)
        .map(({ key }) => key)
        .join(''),
    );
    if (offered.length < 4 || offered.length > 5) work.settle(pending(work)[0], 'done');
    if (pending(work).length > 0) throw new PeerError('It hung up.', true);
    return '';
  });
  const [{ id }] = queue.add([job([...'abcde'])], false);
  expect(await queue.wait(id, forever)).toMatchObject({
    state: 'failed',
    done: 3,
    total: 5,
    attempt: 3,
    message: 'It hung up.',
  });
  expect(failures).toEqual([id]);
  queue.retry([id], false);
  expect(await queue.wait(id, forever)).toMatchObject({ state: 'done', done: 5, attempt: 2, message: '' });
  expect(offered).toEqual(['abcde', 'bcde', 'cde', 'de', 'de', 'de', 'e']);
});

test.each([
  ['a permanent failure', new PeerError('No.', false), false],
  ['an internal fault', new Error('No.'), false],
  ['a job that is to run once', new PeerError('No.', true), true],
])('%s gets one attempt', async (_, error, once) => {
  const queue = setUp().open(() => Promise.reject(error));
  const [{ id }] = queue.add([job()], once);
  expect(await queue.wait(id, forever)).toMatchObject({ state: 'failed', attempt: 1, message: 'No.' });
});

test('a failed item fails the job, and a retry tries it again unless it never could be tried', async () => {
  let refuse = true;
  const queue = setUp().open(async (work) => {
    for (const item of pending(work)) {
      if (item.key === 'a' && refuse) work.settle(item, 'failed', 'Refused.');
      else work.settle(item, item.key === 'b' ? 'warned' : 'done', item.key === 'b' ? 'Coerced.' : '');
    }
    return '';
  });
  const wanted = job();
  wanted.items.push({ key: 'd', label: 'd', failure: 'Truncated.' });
  const [{ id }] = queue.add([wanted], false);
  expect(await queue.wait(id, forever)).toMatchObject({
    state: 'failed',
    done: 2,
    failed: 2,
    warned: 1,
    message: '2 of 4 objects failed. The first: Refused.',
  });
  refuse = false;
  queue.retry([id], false);
  expect(await queue.wait(id, forever)).toMatchObject({ state: 'failed', done: 3, failed: 1, warned: 1 });
  expect(queue.problems(id).map(({ key, message }) => key + message)).toEqual(['dTruncated.', 'bCoerced.']);
});

test('jobs run in order within a lane, lanes run side by side, and cancelling frees a place', async () => {
  const queue = setUp().open(untilStopped, { width: 2 });
  const ids = queue
    .add(
      ['x', 'x', 'x', 'x', 'y'].map((lane) => job(['a'], { plan: { lane } })),
      false,
    )
    .map(({ id }) => id);
  const states = () => ids.map((id) => queue.get(id).state).join();
  expect(states()).toBe('queued,queued,queued,queued,queued');
  queue.keepRunning(forever);
  await Promise.resolve();
  expect(states()).toBe('running,running,queued,queued,running');
  await queue.cancel([ids[0], ids[3]]);
  expect(states()).toBe('cancelled,running,running,cancelled,running');
  queue.remove(ids);
  expect(queue.list().map(({ id }) => id)).toEqual([ids[4], ids[2], ids[1]]);
});

test('asking again gives the same job, and ends its pause', async () => {
  let attempts = 0;
  const queue = setUp().open(
    (work) => (attempts++ ? sendAll(work) : Promise.reject(new PeerError('Busy.', true))),
    { retrySeconds: 3600 },
  );
  queue.keepRunning(forever);
  const [{ id }] = queue.add([job(['a'], { name: 'n' })], false);
  await vi.waitFor(() => expect(queue.get(id)).toMatchObject({ state: 'waiting', message: 'Busy.' }));
  expect(queue.add([job(['a'], { name: 'n' })], false)[0].id).toBe(id);
  expect((await queue.wait(id, forever)).state).toBe('done');
  expect(queue.add([job(['a'], { name: 'n' })], false)[0].id).not.toBe(id);
});

test('stopping costs no attempt, and tells a waiter to ask the next owner', async () => {
  const { open } = setUp();
  const first = open((work) => (work.settle(pending(work)[0], 'done'), untilStopped(work)));
  const [{ id }] = first.add([job()], true);
  const waiting = first.wait(id, forever).catch(({ kind }) => kind);
  await vi.waitFor(() => expect(first.get(id).done).toBe(1));
  await first.stop();
  expect(await waiting).toBe('disconnected');
  expect(await open(sendAll).wait(id, forever)).toMatchObject({ state: 'done', done: 3, attempt: 1 });
});

test('a job that keeps dying with its process is given up', () => {
  const { open, store } = setUp();
  const [{ id }] = open(sendAll).add([job()], false);
  const states = Array.from({ length: MAX_CRASHES }, () => {
    store.update(id, { state: 'running', attempt: 1 });
    return open(sendAll).get(id).state;
  });
  expect(states).toEqual([...Array(MAX_CRASHES - 1).fill('queued'), 'failed']);
});

test('an end that cannot be written is written later, and the job is not run twice', async () => {
  const { open, store } = setUp();
  const run = vi.fn(async (work) => {
    await sendAll(work);
    vi.spyOn(store, 'update').mockImplementationOnce(() => {
      throw new Error('The disk is full.');
    });
    return '';
  });
  const queue = open(run);
  queue.keepRunning(forever);
  const [{ id }] = queue.add([job()], false);
  await vi.waitFor(() => expect(store.update).toHaveBeenCalled());
  expect((await queue.wait(id, forever)).state).toBe('done');
  expect(run).toHaveBeenCalledOnce();
});

test('spooled files stay while a job can need them', async () => {
  const { open, spoolFolder } = setUp();
  const [own, orphan] = ['own', 'orphan'].map((name) => join(spoolFolder, name));
  const first = open(() => Promise.reject(new Error('No.')));
  for (const folder of [own, orphan]) mkdirSync(folder);
  const [{ id }] = first.add([job(['a'], { spool: own })], false);
  await first.wait(id, forever);
  const second = open(sendAll);
  expect([existsSync(own), existsSync(orphan)]).toEqual([true, false]);
  second.retry([id], false);
  await second.wait(id, forever);
  expect(existsSync(own)).toBe(false);
});

test('old finished jobs are forgotten, and failed ones are not', async () => {
  const { open, store, events } = setUp();
  const queue = open(sendAll);
  const jobs = queue.add(
    Array.from({ length: MAX_FINISHED_KEPT + 2 }, () => job([])),
    false,
  );
  for (const { id } of jobs) store.update(id, { state: id === 1 ? 'failed' : 'done' });
  queue.add([job()], false);
  expect(
    queue
      .list()
      .slice(-2)
      .map(({ id }) => id),
  ).toEqual([3, 1]);
  await vi.waitFor(() => expect(events.flatMap(({ removed }) => removed)).toEqual([2]));
});

test('work under way shows beside the counts, and goes with the attempt', async () => {
  const queue = setUp().open((work) => (work.report({ underWay: 1.5 }), untilStopped(work)));
  const [{ id }] = queue.add([job()], false);
  queue.keepRunning(forever);
  await vi.waitFor(() => expect(queue.list()).toMatchObject([{ done: 0, underWay: 1.5 }]));
  await queue.cancel([id]);
  expect(queue.get(id)).not.toHaveProperty('underWay');
});

test('a job is accepted, and an item staked, only once the disk has it', async () => {
  const { open, store } = setUp();
  const syncs = [];
  store.db.sync = () => syncs[syncs.push(Promise.withResolvers()) - 1].promise;
  const steps = [];
  const queue = open(async (work) => {
    await work.markUnanswered(work.items()[0]);
    steps.push('asked');
    return sendAll(work);
  });
  const submitted = queue.submit(job(), false).finally(() => steps.push('accepted'));
  queue.keepRunning(forever);
  await vi.waitFor(() => expect(syncs).toHaveLength(2));
  expect([steps, store.items(1)[0].state]).toEqual([[], 'unanswered']);
  for (const { resolve } of syncs) resolve();
  await queue.wait((await submitted).id, forever);
  expect(steps.sort()).toEqual(['accepted', 'asked']);
});

test('a job that the disk does not take is refused, and does not run', async () => {
  const { open, store } = setUp();
  store.db.sync = () => Promise.reject(new Error('EIO'));
  const queue = open(sendAll);
  await expect(queue.submit(job(), false)).rejects.toThrow('EIO');
  expect(queue.list()).toMatchObject([{ state: 'cancelled', done: 0 }]);
});
