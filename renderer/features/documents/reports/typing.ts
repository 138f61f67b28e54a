import type { KeyboardEvent } from 'react';
import { BLANK } from '#app/objects/report/draft';
import { macroEnding, type Macro } from '#app/objects/report/templates';
import { chordOf } from '../../../commands/chord';

/** Selects the first blank in a field from `from` on, and before `to`. */
function selectBlank(field: HTMLTextAreaElement, from: number, to = Infinity): boolean {
  const at = field.value.indexOf(BLANK, from);
  if (at < 0 || at >= to) return false;
  field.focus();
  field.setSelectionRange(at, at + BLANK.length);
  return true;
}

/** In this field from `from` on, or else in a later one. */
export function selectNextBlank(field: HTMLTextAreaElement, from: number): boolean {
  const fields = [...field.closest('.report-editor')!.querySelectorAll('textarea')];
  return fields.slice(fields.indexOf(field)).some((one) => selectBlank(one, one === field ? from : 0));
}

/** In place of the selection, and as if typed, so that Ctrl+Z takes it back. True if it has a blank, which is then selected. */
export function typeText(field: HTMLTextAreaElement, text: string): boolean {
  const from = field.selectionStart;
  field.focus();
  // Nothing else keeps a text box's undo history.
  field.ownerDocument.execCommand('insertText', false, text);
  return selectBlank(field, from, from + text.length);
}

/** Tab goes to the next blank. After a macro's name, it, Space and Enter expand the macro. */
export function onFieldKey(event: KeyboardEvent<HTMLTextAreaElement>, macros: readonly Macro[]): void {
  const field = event.currentTarget;
  const chord = chordOf(event);
  if (field.readOnly || event.nativeEvent.isComposing || !['Tab', 'Space', 'Enter'].includes(chord)) return;
  const { selectionStart: start, selectionEnd: end } = field;
  const macro = start === end ? macroEnding(field.value.slice(0, start), macros) : undefined;
  if (macro) {
    field.setSelectionRange(start - macro.name.length - 1, end);
    if (typeText(field, macro.text) || chord === 'Tab') event.preventDefault();
  } else if (chord === 'Tab' && selectNextBlank(field, end)) event.preventDefault();
}

/** These edit text, whatever command has them on the images. */
export const isEditingChord = (chord: string): boolean =>
  /^Ctrl\+([ACVXYZ]|Shift\+[VZ]|(Shift\+)?(Left|Right|Up|Down|Home|End|Backspace|Delete|Insert))$/.test(
    chord,
  );
