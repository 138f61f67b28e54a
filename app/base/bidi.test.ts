import { expect, test } from 'vitest';
import { dotted } from './bidi';

test('only right-to-left parts are isolated', () =>
  expect(dotted(['CT', '', 'صدر', false, '4 objects'])).toBe('CT · \u2068صدر\u2069 · 4 objects'));
