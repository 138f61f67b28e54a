import { expect, test, vi } from 'vitest';
import { answers } from '../../platform/testing/engine';
import { changePart, changeParts, partDrafts, partsOf, stepParts } from './store';

vi.mock('../../platform/port', () => import('../../platform/testing/engine'));
vi.mock('../../ui/components/toast');

test('undoing and redoing leave the parts that came with a colleague’s report', async () => {
  answers['drafts.get'] = () => ({});
  answers['drafts.put'] = () => undefined;
  const [own, renamed, theirs] = [{ id: 'a' }, { id: 'a', name: 'Liver' }, { id: 'b' }];
  await changeParts('study', () => [own]);
  await changePart('study', 'a', { name: 'Liver' });
  await partDrafts.change('study', (parts) => [...structuredClone(parts), theirs]);
  const after = (way) => stepParts('study', way).then(() => partsOf('study'));
  expect(await after('undo')).toEqual([own, theirs]);
  expect(await after('undo')).toEqual([theirs]);
  expect(await after('redo')).toEqual([own, theirs]);
  expect(await after('redo')).toEqual([renamed, theirs]);
});
