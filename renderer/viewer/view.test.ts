import { expect, test } from 'vitest';
import { carried } from '#app/view/matches';
import { KeptTab, openingView, SINGLE } from './view';

test('a moved tab takes the views of stacks that are not on show, and its way back to 2D', () => {
  const stack = { images: [{ uid: '2.25.2', frame: 1 }] };
  const view = { ...openingView('2.25.1', stack), invert: true };
  const flat = { grid: SINGLE, cells: [{ view }], active: 0 };
  const tab = { ...flat, flat, left: { other: view }, built: { other: [view] } };
  expect(KeptTab.parse(JSON.parse(JSON.stringify(KeptTab.parse({ ...tab, studies: {} }))))).toEqual(tab);
});

test('a match by hand that format 1 kept with its tab still holds', () => {
  const landmarks = [50, -200].map((z, i) => ({ space: `2.25.${i}`, point: [1, 2, z] }));
  const { matches } = KeptTab.parse({ grid: SINGLE, cells: [{}], active: 0, landmarks });
  expect(carried([0, 0, 0], '2.25.0', '2.25.1', matches)).toEqual([0, 0, -250]);
});
