import { expect, test } from 'vitest';
import { noticesOf } from '#app/view/labels';
import { shortfallsOf } from './shortfalls';

const whole = { arriving: false, heldCount: 0, fault: '', instanceCount: 12 };
const textsOf = (row) =>
  shortfallsOf({ row: { ...whole, ...row }, stacks: [] }, () => false).map(({ text }) => text);

test('a whole study has no shortfall, and any other names each of its own', () => {
  expect(textsOf({})).toEqual([]);
  expect(textsOf({ arriving: true, heldCount: 2, fault: 'The transfer broke.' })).toEqual([
    'Images are still arriving: 12 so far.',
    '2 objects are held for a decision and not shown.',
    'The transfer broke.',
  ]);
});

test('gaps are told of once the study has stopped arriving', () => {
  const stacks = [{ series: { number: 2 }, images: [], gaps: [{ after: 1, distance: 10 }] }];
  const kinds = (arriving) =>
    shortfallsOf({ row: { ...whole, arriving }, stacks }, () => false).map(({ kind }) => kind);
  expect(kinds(true)).toEqual(['arriving']);
  expect(kinds(false)).toEqual(['gaps']);
});

test('a synthetic study is labelled even where its image cannot be shown', () => {
  expect(noticesOf({ synthetic: true }, undefined)).toContain('Synthetic: not a real patient');
});

test('the first image that cannot be shown is named', () => {
  const stacks = [{ series: { number: 2 }, images: [{}, { bad: true }, { bad: true }], gaps: [] }];
  expect(shortfallsOf({ row: whole, stacks }, ({ bad }) => bad)[0].text).toBe(
    '2 images cannot be shown. The first is Series 2, image 2.',
  );
});
