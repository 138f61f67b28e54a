import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { FailureNotices } from './failure-notices';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function setUp() {
  const told = [];
  const notices = new FailureNotices((subject, message) => told.push(`${subject}: ${message}`));
  const fail = (id, more = {}) => notices.add({ id, kind: 'send', peer: 'PACS', message: 'Down.', ...more });
  return { told, notices, fail };
}

test('each node’s first failure is told at once, and the rest in one notice', () => {
  const { told, fail } = setUp();
  for (let id = 1; id <= 219; id++) fail(id);
  fail(220, { message: 'Refused.', owed: true });
  fail(221, { peer: 'Other' });
  expect(told).toEqual(['Job 1 (send, PACS) failed: Down.', 'Job 221 (send, Other) failed: Down.']);
  vi.runAllTimers();
  fail(222);
  expect(told.slice(2)).toEqual([
    '219 more jobs for PACS failed: Down. Refused. 1 is still owed.',
    'Job 222 (send, PACS) failed: Down.',
  ]);
});

test('jobs that time out one after another give few notices, and closing tells of the last', () => {
  const { told, notices, fail } = setUp();
  for (let id = 1; id <= 220; id++) {
    vi.advanceTimersByTime(25_000);
    fail(id);
  }
  notices.close();
  expect(told.map((text) => Number(/^\d+/.exec(text) ?? 1))).toEqual([1, 2, 5, 9, 19, 39, 77, 68]);
  expect(vi.getTimerCount()).toBe(0);
});
