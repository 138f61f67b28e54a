import { afterEach, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { answers, emit } from '../platform/testing/engine';
import { toast } from './components/toast';
import { createDrafts } from './drafts';

vi.mock('../platform/port', () => import('../platform/testing/engine'));
vi.mock('./components/toast');

afterEach(() => void vi.useRealTimers());

function setUp(stored = {}) {
  vi.useFakeTimers();
  vi.mocked(toast).mockClear();
  answers['drafts.get'] = ({ draftKey }) => ({ report: stored[draftKey] });
  answers['drafts.put'] = ({ draftKey, values }) => void (stored[draftKey] = values.report);
  return { stored, drafts: createDrafts('report', z.string(), 'report') };
}

test('changes the stored draft of one study, and of no other', async () => {
  const { drafts, stored } = setUp({ a: 'No', b: 'Other' });
  await drafts.change('a', (text) => `${text} fracture`);
  await vi.runAllTimersAsync();
  expect(stored).toEqual({ a: 'No fracture', b: 'Other' });
});

test('warns once while a draft cannot be kept, and then keeps its latest text', async () => {
  const { drafts, stored } = setUp();
  const put = answers['drafts.put'];
  answers['drafts.put'] = () => Promise.reject(new Error('The disk is full.'));
  await drafts.change('a', () => 'One');
  await vi.advanceTimersByTimeAsync(10_000);
  await drafts.change('a', () => 'Two');
  answers['drafts.put'] = put;
  await vi.runAllTimersAsync();
  expect(stored).toEqual({ a: 'Two' });
  expect(toast).toHaveBeenCalledOnce();
});

test('takes the work of another window, but not the echo of an earlier keystroke', async () => {
  const { drafts } = setUp();
  await drafts.get('a');
  void drafts.change('a', () => 'Ab');
  emit('drafts.changed', { draftKey: 'a', values: { report: 'A' } });
  expect(drafts.peek('a')).toBe('Ab');
  await vi.runAllTimersAsync();
  emit('drafts.changed', { draftKey: 'a', values: { report: 'Elsewhere' } });
  expect(drafts.peek('a')).toBe('Elsewhere');
});

test('does not write over a draft that it could not read', async () => {
  const { drafts, stored } = setUp({ a: 'Kept' });
  answers['drafts.get'] = () => Promise.reject(new Error('No answer.'));
  await expect(drafts.change('a', () => 'New')).rejects.toThrow('No answer.');
  expect(stored).toEqual({ a: 'Kept' });
});
