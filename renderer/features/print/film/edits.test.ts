import fc from 'fast-check';
import { expect, test } from 'vitest';
import { everyNth, imagesIn, linesOf, moved, removed, withBefore, withGap } from './edits';

/** A capital starts a sheet, and a dot is an empty cell. */
const read = (text) =>
  [...text].map((letter) => {
    const id = letter.toLowerCase();
    const view = { studyUid: '1', image: { uid: id, frame: 1 } };
    return letter === '.' ? null : { id, view, newSheet: letter !== id };
  });
const write = (cells) =>
  cells.map((cell) => (!cell ? '.' : cell.newSheet ? cell.id.toUpperCase() : cell.id)).join('');

test.each([
  ['abcd', 'a', { index: 2 }, 'bcad'],
  ['abcd', 'd', { index: 0 }, 'dabc'],
  ['abcd', 'ac', { index: 3 }, 'bdac'],
  ['abcd', 'ab', { index: 1 }, 'abcd'],
  ['abCd', 'd', { index: 2 }, 'abDc'],
  ['abCd', 'c', { index: 3 }, 'abDc'],
  ['abCd', 'c', { index: 0 }, 'cabD'],
  ['a.bc', 'c', { index: 1 }, 'acb'],
  ['ab.c', 'a', { index: 2 }, '.bac'],
  ['abc', 'a', { index: 2, beyond: 2 }, '.bc.a'],
  ['abc', 'c', { index: 2, beyond: 1 }, 'ab.c'],
])('%s with %s moved to %o is %s', (before, ids, target, after) => {
  expect(write(moved(read(before), new Set(ids), target))).toBe(after);
});

test('moving never loses or repeats an image', () => {
  const cells = read('ab.CdeF.g');
  const target = fc.record({ index: fc.nat(9), beyond: fc.nat(3) });
  fc.assert(
    fc.property(fc.subarray([...'abcdefg']), target, (ids, to) => {
      const after = imagesIn(moved(cells, new Set(ids), to)).map(({ id }) => id);
      expect(after.sort().join('')).toBe('abcdefg');
    }),
    { seed: 1 },
  );
});

test('removing keeps sheets apart, and takes lines off the scout', () => {
  expect(write(removed(read('abC.d.e'), new Set('ce')))).toBe('abD');
  const [scout, ...slices] = read('sab');
  const [after] = removed([{ ...scout, scoutOf: linesOf(slices) }, ...slices], new Set('a'));
  expect(after.scoutOf).toEqual([{ studyUid: '1', uid: 'b', frame: 1 }]);
});

test('gaps and scouts stay on the sheet of their image', () => {
  expect(write(withGap(read('ab'), 'b'))).toBe('a.b');
  expect(write(withGap(read('aBc'), 'b'))).toBe('aB.c');
  expect(write(withBefore(read('aB'), 'b', read('s')[0]))).toBe('aSb');
});

test('every nth image starts with the first of the range', () => {
  expect(everyNth(2, 9, 3)).toEqual([1, 4, 7]);
  expect(everyNth(5, 4, 1)).toEqual([]);
});
