import { expect, test } from 'vitest';
import { fromTyped, toTyped } from './typed-values';

test.each([
  ['TM', '09:05:00', '090500'],
  ['TM', '09:05:00.25', '090500.25'],
  ['AS', '54 y', '054Y'],
])('%s reads %s and is stored as %s', (vr, typed, stored) => {
  expect(fromTyped(vr, typed)).toBe(stored);
  expect(toTyped(vr, stored)).toBe(typed);
});

test.each([
  ['PN', 'Doe, Jane', 'Doe^Jane'],
  ['PN', 'Doe^Jane^Mary', 'Doe^Jane^Mary'],
  ['PN', 'Doe, Jr^John', 'Doe, Jr^John'],
  ['PN', 'Yamada^Tarou=山田', 'Yamada^Tarou=山田'],
  ['PN', 'Yamada, Tarou (山田, 太郎)', 'Yamada^Tarou=山田^太郎'],
  ['PN', 'Doe, Jane (Jenny)', 'Doe^Jane (Jenny)'],
  ['PN', 'van der Berg,', 'van der Berg^'],
  ['DA', 'Feb 3, 1970', '19700203'],
  ['PN', 'Doe,Jane, MD', 'Doe^Jane^^^MD'],
  ['PN', 'Doe,', 'Doe'],
  ['PN', 'Doe, Jane\\Roe', 'Doe^Jane\\Roe'],
  ['DA', '1970/2/3', '19700203'],
  ['DA', '02/03/1970', '02/03/1970'],
  ['TM', '9:05', '0905'],
  ['AS', '6 mo', '006M'],
  ['DS', '72,5', '72.5'],
  ['DS', '1,500', '1,500'],
  ['LO', 'Head, neck', 'Head, neck'],
])('%s typed as %s is %s', (vr, typed, stored) => expect(fromTyped(vr, typed)).toBe(stored));
