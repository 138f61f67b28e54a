import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { JobQueue } from '../job-queue';
import { JobStore } from '../job-store';

export const forever = new AbortController().signal;
export const untilStopped = ({ signal }) =>
  new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
export const job = (keys = ['a', 'b', 'c'], more = {}) => ({
  kind: 'send',
  title: 'Test',
  peer: 'PACS',
  studyUids: ['1'],
  plan: {},
  items: keys.map((key) => ({ key, label: key, data: {} })),
  ...more,
});
export const pending = (work) => work.items().filter(({ state }) => state === 'pending');
export const sendAll = async (work) => (pending(work).forEach((item) => work.settle(item, 'done')), '');

export function setUp() {
  const spoolFolder = mkdtempSync(join(tmpdir(), 'viewbox-jobs-'));
  const store = new JobStore(':memory:');
  const queues = [];
  const [events, failures] = [[], []];
  onTestFinished(async () => {
    for (const queue of queues) await queue.stop();
    rmSync(spoolFolder, { recursive: true });
  });
  const open = (run, terms = {}) => {
    const runner = {
      run,
      labels: { unit: 'object' },
      lostItems: (count) => `${count} lost.`,
      terms: (plan) => ({ lane: plan.lane ?? '', width: 1, attempts: 3, retrySeconds: 0.01, ...terms }),
    };
    queues.push(
      new JobQueue({
        store,
        spoolFolder,
        runners: { send: runner },
        changed: (event) => events.push(event),
        failed: ({ id }) => failures.push(id),
      }),
    );
    return queues.at(-1);
  };
  return { open, store, spoolFolder, events, failures };
}
