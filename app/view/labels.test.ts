import { expect, test } from 'vitest';
import { doubtfulPatient } from './labels';

test.each([
  [{ issuer: 'ELSE' }, /^Doe, Jane, ID P1, issued by ELSE, born .*1970$/],
  [{ issuer: '' }, /^Doe, Jane, ID P1, with no issuer, born /],
  [{ birthDate: '19710101' }, /^Doe, Jane, ID P1, born .*1971$/],
  [{ birthDate: '' }, /^Doe, Jane, ID P1, with no birth date$/],
])('a patient who may be another is named with what differs: %o', (difference, expected) => {
  const own = { patientName: 'Doe^Jane', patientId: 'P1', issuer: 'HERE', birthDate: '19700101', sex: 'F' };
  expect(doubtfulPatient({ ...own, ...difference }, own)).toMatch(expected);
});
