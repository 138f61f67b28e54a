import type { ReactElement } from 'react';

interface Props {
  label: string;
  note?: string;
  value: boolean;
  disabled?: boolean;
  set(value: boolean): void;
}

export function FilmTick({ label, note, value, disabled, set }: Props): ReactElement {
  return (
    <label className="film-tick" title={label}>
      <input
        type="checkbox"
        checked={value}
        disabled={disabled}
        onChange={({ target }) => set(target.checked)}
      />
      <span className="ellipsis spacer">{label}</span>
      {note && <span className="muted">{note}</span>}
    </label>
  );
}
