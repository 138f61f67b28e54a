import type { ReactElement, ReactNode } from 'react';

/** A control under its label. */
export const Field = ({ label, children }: { label: string; children: ReactNode }): ReactElement => (
  <label className="stacked-field">
    <span className="muted">{label}</span>
    {children}
  </label>
);

interface NumberFieldsProps {
  labels: readonly string[];
  /** As typed. */
  texts: string[];
  onChange(texts: string[]): void;
}

export const NumberFields = ({ labels, texts, onChange }: NumberFieldsProps): ReactElement[] =>
  labels.map((label, i) => (
    <Field key={label} label={label}>
      <input
        inputMode="decimal"
        value={texts[i]}
        onFocus={({ target }) => target.select()}
        onChange={({ target }) => onChange(texts.with(i, target.value))}
      />
    </Field>
  ));
