import { expect, test, vi } from 'vitest';
import { answers } from '../../platform/testing/engine';
import { commonMarkups } from './store';

vi.mock('../../platform/port', () => import('../../platform/testing/engine'));
vi.mock('../../ui/components/toast');

test('a report has neither later markup, nor what was still a colleague’s own when it was signed', async () => {
  const entry = (id, createdAt, reportedFrom) => {
    const markup = { id, kind: 'probe', image: { uid: '2.25.1', frame: 1 }, points: [[1, 1]], createdAt };
    return [`markup:${id}`, { markup, saved: false, reportedFrom }];
  };
  answers['drafts.get'] = () =>
    Object.fromEntries([entry('signed', 1), entry('his', 2, 11), entry('later', 12)]);
  const idsAt = async (until) => (await commonMarkups('study', until)).map(({ id }) => id);
  expect([await idsAt(10), await idsAt(20)]).toEqual([['signed'], ['signed', 'his', 'later']]);
});
