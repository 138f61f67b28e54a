import { expect, test } from 'vitest';
import { at, fillLists } from './ordered';

test('interleaves the items of several features by their order', () => {
  const lists = { layers: [], panels: [] };
  fillLists(lists, [
    { layers: [at(100, 'top'), at(10, 'bottom')] },
    undefined,
    { layers: [at(20, 'middle')] },
  ]);
  expect(lists).toEqual({ layers: ['bottom', 'middle', 'top'], panels: [] });
});
