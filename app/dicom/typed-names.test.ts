import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatNameChange } from './format';
import { divisionsOf, nameFault, nameFromTyped, nameOfParts, partsOfName, typedName } from './typed-names';

test.each([
  ['Jane Doe', ['Doe^Jane', 'Jane^Doe', 'Jane Doe^']],
  ['Jan van der Berg', ['van der Berg^Jan', 'Jan^van der Berg', 'Jan van der Berg^']],
  ['de Vries Anna', ['de Vries Anna^', 'de Vries^Anna']],
  ['山田　太郎', ['太郎^山田', '山田^太郎', '山田 太郎^']],
  ['Doe', []],
  ['Subject 12', []],
  ['van der Berg^', []],
])('%s may be %j', (name, divisions) => {
  expect(divisionsOf(name)).toEqual(divisions);
  expect(nameFault(name) !== undefined).toBe(divisions.length > 0);
  expect(divisions.map(nameFault).filter(Boolean)).toEqual([]);
});

test('a name keeps every part, whether it is shown in one box or in many', () => {
  const part = fc.constantFrom('', '', 'Doe', 'van der Berg', 'Doe, Jr', '山田', 'M');
  const parts = fc.array(part, { minLength: 5, maxLength: 5 });
  const plain = fc.tuple(part, part).map((two) => partsOfName(two.join('^')));
  const property = fc.property(fc.oneof(fc.tuple(parts, parts, parts), plain), (groups) => {
    const name = nameOfParts(groups);
    expect(partsOfName(name)).toEqual(groups);
    expect(nameFromTyped(typedName(name) ?? name)).toBe(name);
    expect(nameFault(name)).toBeUndefined();
  });
  fc.assert(property, { seed: 5, numRuns: 500 });
});

test('two names that would look alike are shown by their parts', () => {
  expect(formatNameChange('DOE^JANE^M', 'Doe^Jane')).toEqual(['DOE, JANE M', 'Doe, Jane']);
  expect(formatNameChange('DOE^JANE M', 'DOE^JANE^M')).toEqual([
    'family DOE; given JANE M',
    'family DOE; given JANE; middle M',
  ]);
});
