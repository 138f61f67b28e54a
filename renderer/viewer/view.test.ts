import { expect, test } from 'vitest';
import { KeptTab, openingView, SINGLE } from './view';

test('a moved tab takes the views of stacks that are not on show, and its way back to 2D', () => {
  const stack = { images: [{ uid: '2.25.2', frame: 1 }] };
  const view = { ...openingView('2.25.1', stack), invert: true };
  const flat = { grid: SINGLE, cells: [{ view }], active: 0 };
  const tab = { ...flat, flat, left: { other: view }, built: { other: [view] } };
  expect(KeptTab.parse(JSON.parse(JSON.stringify(KeptTab.parse({ ...tab, studies: {} }))))).toEqual(tab);
});
