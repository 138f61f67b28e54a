import { expect, test } from 'vitest';
import { Entries } from './entries';

test('the operator and physician may be typed with a comma', () => {
  expect(Entries.parse({ OperatorsName: 'Doe, Jane', PerformingPhysicianName: 'Roe^Ann' })).toMatchObject({
    OperatorsName: 'Doe^Jane',
    PerformingPhysicianName: 'Roe^Ann',
  });
  expect(Entries.parse({}).OperatorsName).toBe('');
  expect(Entries.safeParse({ OperatorsName: 'A\\B' }).success).toBe(false);
});
