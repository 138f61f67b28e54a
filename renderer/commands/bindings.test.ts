import { expect, test } from 'vitest';
import { keysOf, conflictsOf, withChord, withKeys } from './bindings';
import { searchCommands } from './search';

const defaults = { invert: ['I'], fit: ['F'], cancel: ['Esc'], leave: ['Esc'], bare: [] };

test('a chord moves from the command that had it, and only differences are kept', () => {
  const changed = withChord('bare', 'I', defaults, {}, {});
  expect(changed).toEqual({ invert: [], bare: ['I'] });
  expect(keysOf('fit', defaults, changed)).toEqual(['F']);
  expect(withChord('invert', 'I', defaults, changed, {})).toEqual({});
});

test('a reset can bring a conflict back, but keys shared as supplied are none', () => {
  const changed = withKeys('invert', ['I'], defaults, { invert: [], fit: ['I', 'F'] });
  expect(conflictsOf('invert', 'I', defaults, changed, {})).toEqual(['fit']);
  expect(conflictsOf('cancel', 'Esc', defaults, {}, {})).toEqual([]);
  expect(conflictsOf('fit', 'Esc', defaults, { gone: ['Esc'] }, {})).toEqual(['cancel', 'leave']);
});

test('a key is contested only by commands that can run on the same screen', () => {
  const keys = { invert: ['I'], negative: ['I'], marks: [], clear: [], quit: [] };
  const screens = { invert: 'viewer', marks: 'viewer', negative: 'film', clear: 'film' };
  expect(withChord('marks', 'I', keys, {}, screens)).toEqual({ invert: [], marks: ['I'] });
  expect(conflictsOf('negative', 'I', keys, { invert: [], marks: ['I'] }, screens)).toEqual([]);
  expect(conflictsOf('clear', 'I', keys, {}, screens)).toEqual(['negative']);
  expect(conflictsOf('quit', 'I', keys, {}, screens)).toEqual(['invert', 'negative']);
  expect(conflictsOf('invert', 'I', keys, { quit: ['I'] }, screens)).toEqual(['quit']);
});

test('a search wants every word, and puts labels that start with it first', () => {
  const commands = [
    { label: 'Preset 1', section: 'Window level' },
    { label: 'Fill the window', section: 'Image' },
    { label: 'Window', section: 'Tools' },
  ];
  const found = (text) => searchCommands(commands, text).map(({ label }) => label);
  expect(found('WIN')).toEqual(['Window', 'Fill the window', 'Preset 1']);
  expect(found(' window  fill')).toEqual(['Fill the window']);
  expect(found('(')).toEqual([]);
});
