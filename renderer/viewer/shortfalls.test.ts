import { expect, test } from 'vitest';
import { noticesOf } from './labels';
import { shortfallsOf } from './shortfalls';

const whole = { arriving: false, heldCount: 0, fault: '', instanceCount: 12 };
const textsOf = (row) =>
  shortfallsOf({ row: { ...whole, ...row }, stacks: [] }, () => false).map(({ text }) => text);

test('a whole study has no shortfall, and any other names each of its own', () => {
  expect(textsOf({})).toEqual([]);
  expect(textsOf({ arriving: true, heldCount: 2, fault: 'The transfer broke.' })).toEqual([
    'Images are still arriving: 12 so far.',
    '2 objects are held for a decision and not shown.',
    'Images may be missing. The transfer broke.',
  ]);
});

test('a synthetic study is labelled even where its image cannot be shown', () => {
  expect(noticesOf({ synthetic: true }, undefined)).toContain('Synthetic: not a real patient');
});
