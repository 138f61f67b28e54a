import { expect, test } from 'vitest';
import { chordOf } from './chord';

test.each([
  [{ key: 'O', ctrlKey: true, shiftKey: true }, 'Ctrl+Shift+O'],
  [{ key: 'o', metaKey: true }, 'Ctrl+O'],
  [{ key: 'I' }, 'I'],
  [{ key: '?', shiftKey: true }, '?'],
  [{ key: '1', shiftKey: true }, '1'],
  [{ key: 'ш', code: 'KeyI' }, 'I'],
  [{ key: 'ArrowUp' }, 'Up'],
  [{ key: 'Tab', ctrlKey: true, shiftKey: true }, 'Ctrl+Shift+Tab'],
])('%o is %s', (press, chord) => expect(chordOf({ code: '', ...press })).toBe(chord));
