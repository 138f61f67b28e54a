import { expect, test } from 'vitest';
import { dateRange } from './date-range';

test('the chips count calendar days, across a leap day', () => {
  const now = new Date(2024, 2, 1, 0, 5);
  expect(dateRange('any', now)).toEqual({});
  expect(dateRange('today', now)).toEqual({ from: '20240301', to: '20240301' });
  expect(dateRange('yesterday', now)).toEqual({ from: '20240229', to: '20240229' });
  expect(dateRange('week', now)).toEqual({ from: '20240224', to: '20240301' });
});
