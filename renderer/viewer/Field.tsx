import type { ReactElement, ReactNode } from 'react';

/** A control under its label. */
export const Field = ({ label, children }: { label: string; children: ReactNode }): ReactElement => (
  <label className="stacked-field">
    <span className="muted">{label}</span>
    {children}
  </label>
);
