import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { FrameReader } from './frame-reader';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());
const settle = (milliseconds = 0) => vi.advanceTimersByTimeAsync(milliseconds);

function setUp(threads = 1) {
  const [workers, orders, cancelled] = [[], [], []];
  let addresses = 0;
  const startWorker = () => {
    const worker = {
      terminate: () => (worker.ended = true),
      postMessage(message) {
        if (message.type === 'cancel') return cancelled.push(message.id);
        const say = (data) => worker.onmessage({ data: { id: message.id, ...data } });
        orders.push({
          ...message,
          worker,
          uids: message.order.frames.map(({ uid }) => uid).join(''),
          answer: (i, outcome = { kind: 'frame', frame: message.order.frames[i].uid }) =>
            say({ type: 'outcomes', outcomes: [[message.jobs[i], outcome]] }),
          decode: (i) => message.state.set([message.jobs[i], 3000]),
          breakOff: () => say({ type: 'broken', message: 'reset' }),
        });
      },
    };
    workers.push(worker);
    return worker;
  };
  const reader = new FrameReader({ threads, startWorker, address: async () => `address ${++addresses}` });
  const read = (uids, urgent = false) =>
    [...uids].map((uid) => {
      const reading = reader.read({ source: 'library', uid, frame: 1 }, urgent);
      return { ...reading, result: reading.frame.catch(({ message }) => message) };
    });
  return { read, workers, orders, cancelled };
}
const resultsOf = (readings) => Promise.all(readings.map(({ result }) => result));

test('shares frames among the cores, and gives a jump a worker of its own', async () => {
  const { read, orders, workers } = setUp(2);
  const readings = read('abcd');
  await settle();
  readings[3].hurry();
  await settle();
  expect(orders.map(({ uids, worker, order }) => [uids, workers.indexOf(worker), order.urgent])).toEqual([
    ['ab', 0, false],
    ['cd', 1, false],
    ['d', 2, true],
  ]);
  orders[2].answer(0);
  expect(await readings[3].result).toBe('d');
});

test('cancels an order once none of its frames is wanted', async () => {
  const { read, orders, cancelled } = setUp();
  const [a, b] = read('ab');
  await settle();
  a.cancel();
  await settle();
  expect(cancelled).toEqual([]);
  b.cancel();
  await settle();
  expect(cancelled).toEqual([orders[0].id]);
});

test('has the scanner read a file that the worker cannot', async () => {
  const { read, orders } = setUp();
  const readings = read('a');
  await settle();
  orders[0].answer(0, { kind: 'odd' });
  await settle();
  expect(orders[1].order.frames).toMatchObject([{ uid: 'a', scanned: true }]);
  orders[1].answer(0);
  expect(await resultsOf(readings)).toEqual(['a']);
});

test.each([
  ['hangs', () => settle(4000), /not decoded within 3 seconds/],
  ['crashes', (worker) => worker.onerror({ message: 'out of bounds' }), /decoder stopped.*out of bounds/],
])('a decoder that %s fails only its own frame', async (_, fail, words) => {
  const { read, orders, workers } = setUp();
  const readings = read('abc');
  await settle();
  orders[0].answer(0);
  orders[0].decode(1);
  await fail(workers[0]);
  await settle();
  expect([workers[0].ended, orders[1].uids]).toEqual([true, 'c']);
  orders[1].answer(0);
  expect(await resultsOf(readings)).toEqual(['a', expect.stringMatching(words), 'c']);
});

test('orders again at a new address when a stream breaks, but not for ever', async () => {
  const { read, orders } = setUp();
  const readings = read('ab');
  for (let i = 0; i < 3; i++) {
    await settle();
    orders[i].breakOff();
  }
  await settle();
  expect([orders[3].uids, orders[3].address]).toEqual(['b', 'address 4']);
  orders[3].answer(0);
  expect(await resultsOf(readings)).toEqual(['Its pixels did not arrive (reset).', 'b']);
});

test('ends idle workers, which would keep their frames, and has a fresh one ready', async () => {
  const { read, orders, workers } = setUp();
  read('a');
  await settle(60_000);
  expect(workers[0].ended).toBeUndefined();
  orders[0].answer(0);
  await settle(60_000);
  expect(workers.map(({ ended }) => ended)).toEqual([true, undefined]);
});
