type KeyPress = Pick<KeyboardEvent, 'key' | 'code' | 'ctrlKey' | 'metaKey' | 'altKey' | 'shiftKey'>;

const names: Record<string, string> = {
  ArrowUp: 'Up',
  ArrowDown: 'Down',
  ArrowLeft: 'Left',
  ArrowRight: 'Right',
  Escape: 'Esc',
  ' ': 'Space',
  '+': 'Plus',
};

/** A key press as text, such as `Ctrl+Shift+O`, `PageUp` or `?`. Command counts as Ctrl. */
export function chordOf(press: KeyPress): string {
  // On a Cyrillic or Greek layout, a letter key is named by its position on the keyboard.
  const byPlace = /^[^\x20-\x7e]$/u.test(press.key) ? /^(?:Key|Digit)(.)$/.exec(press.code)?.[1] : undefined;
  const typed = byPlace ?? press.key;
  const key = names[typed] ?? (typed.length === 1 ? typed.toUpperCase() : typed);
  // Shift is part of typing a sign or, on some layouts, a digit.
  const shiftCounts = typed.length > 1 || /^[a-z ]$/i.test(typed);
  return [
    (press.ctrlKey || press.metaKey) && 'Ctrl',
    press.altKey && 'Alt',
    press.shiftKey && shiftCounts && 'Shift',
    key,
  ]
    .filter(Boolean)
    .join('+');
}
