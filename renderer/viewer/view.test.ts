import { expect, test } from 'vitest';
import { MovedTab, openingView, SINGLE } from './view';

test('a moved tab takes the views of stacks that are not on show, and its way back to 2D', () => {
  const stack = { images: [{ uid: '2.25.2', frame: 1 }] };
  const view = { ...openingView('2.25.1', stack), invert: true };
  const flat = { grid: SINGLE, cells: [{ view }], active: 0 };
  const tab = { ...flat, flat, left: { other: view } };
  expect(MovedTab.parse(JSON.parse(JSON.stringify(MovedTab.parse({ ...tab, studies: {} }))))).toEqual(tab);
});
