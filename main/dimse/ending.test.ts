import { expect, test } from 'vitest';
import { printable } from './ending';

test('a comment for a peer keeps its quotation marks, in ASCII', () => {
  expect(printable('The object’s “file”\\é\n')).toBe(`The object's "file"???`);
});
