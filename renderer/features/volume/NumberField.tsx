import { useState, type ReactElement } from 'react';

interface Props {
  label: string;
  unit?: string;
  value: number;
  min: number;
  max: number;
  onChange(value: number): void;
}

/** Takes effect as it is typed. What is out of range is marked and not taken. */
export function NumberField({ label, unit = 'mm', value, min, max, onChange }: Props): ReactElement {
  const [typed, setTyped] = useState<string>();
  const fits = (text: string): boolean => text !== '' && Number(text) >= min && Number(text) <= max;
  return (
    <label title={`${min} to ${max} ${unit}`}>
      {label}
      <input
        type="number"
        step="any"
        min={min}
        max={max}
        value={typed ?? Number(value.toFixed(1))}
        aria-invalid={typed !== undefined && !fits(typed)}
        onChange={({ target }) => {
          setTyped(target.value);
          if (fits(target.value)) onChange(Number(target.value));
        }}
        onKeyDown={({ key, currentTarget }) => (key === 'Enter' || key === 'Escape') && currentTarget.blur()}
        onBlur={() => setTyped(undefined)}
      />
      {unit}
    </label>
  );
}
