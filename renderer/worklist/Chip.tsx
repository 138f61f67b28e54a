import type { ReactElement } from 'react';

interface Props {
  label: string;
  pressed: boolean;
  onClick(): void;
}

export function Chip({ label, pressed, onClick }: Props): ReactElement {
  return (
    <button type="button" className="chip" aria-pressed={pressed} onClick={onClick}>
      {label}
    </button>
  );
}

/** The list with the item taken out, or else added. */
export const toggled = <T,>(list: readonly T[], item: T): T[] =>
  list.includes(item) ? list.filter((other) => other !== item) : [...list, item];
