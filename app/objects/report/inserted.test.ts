import { expect, test } from 'vitest';
import { outdatedLines, withMeasurements } from './report';

const blank = { procedure: '', findings: 'A nodule.', impression: '', images: [] };

test('inserting again replaces a changed measurement, and never gives one lesion two sizes', () => {
  const first = withMeasurements(blank, { a: 'Length: 57.9 mm' });
  expect(outdatedLines(first, { a: 'Length: 86.8 mm' })).toEqual(['Length: 57.9 mm']);
  const second = withMeasurements(first, { a: 'Length: 86.8 mm $&', b: 'Angle: 9.0°' });
  expect(second.findings).toBe('A nodule.\nLength: 86.8 mm $&\nAngle: 9.0°\n');
  expect(outdatedLines(second, { a: 'Length: 86.8 mm $&' })).toEqual(['Angle: 9.0°']);
});
