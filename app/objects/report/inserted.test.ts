import { expect, test } from 'vitest';
import { outdatedMeasurements, withMeasurements } from './inserted';

const draftOf = (findings) => ({ procedure: '', findings, impression: '', images: [] });
const quote = (name, value, more = '') => ({ line: `${name}: ${value}${more}`, value });

test('inserting again replaces a changed measurement, and never gives one lesion two sizes', () => {
  const { draft: first } = withMeasurements(draftOf('A nodule.'), { a: quote('Length', '58 mm') });
  expect(outdatedMeasurements(first, { a: quote('Length', '87 mm') })).toEqual(['Length: 58 mm']);
  const now = { a: quote('Length', '87 mm', ' $&'), b: quote('Angle', '9.0°') };
  const { draft: second } = withMeasurements(first, now);
  expect(second.findings).toBe('A nodule.\nLength: 87 mm $&\nAngle: 9.0°\n');
  expect(outdatedMeasurements(second, { a: now.a })).toEqual(['Angle: 9.0°']);
  expect(withMeasurements(second, now).draft.findings).toBe(second.findings);
});

test('lines go below the one with the caret', () => {
  const { draft, end } = withMeasurements(
    draftOf('Liver: A mass.\nSpleen: Normal.'),
    { a: quote('Mass', '12 mm') },
    3,
  );
  expect(draft.findings).toBe('Liver: A mass.\nMass: 12 mm\nSpleen: Normal.');
  expect(draft.findings.slice(end)).toBe('\nSpleen: Normal.');
});

test('a line goes when another takes in its measurement', () => {
  const { draft } = withMeasurements(draftOf(''), { a: quote('Mass', '42 mm'), b: quote('Length', '31 mm') });
  const joined = { a: quote('Mass', '42 × 31 mm'), b: { line: '', value: '' } };
  expect(withMeasurements(draft, joined).draft.findings).toBe('Mass: 42 × 31 mm\n');
});

test('a reworded measurement is not inserted twice, and is still found once it is out of date', () => {
  const quotes = { a: quote('Mass', '12 mm') };
  const reworded = { ...withMeasurements(draftOf(''), quotes).draft, findings: 'A 12 mm mass.' };
  expect(withMeasurements(reworded, quotes).draft.findings).toBe('A 12 mm mass.');
  expect(outdatedMeasurements(reworded, quotes)).toEqual([]);
  const changed = { a: quote('Mass', '19 mm') };
  expect(outdatedMeasurements(withMeasurements(reworded, changed).draft, changed)).toEqual(['12 mm']);
  expect(outdatedMeasurements({ ...reworded, findings: 'A 112 mm spleen.' }, changed)).toEqual([]);
});
