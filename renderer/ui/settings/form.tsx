import './settings.css';
import type { ReactElement, ReactNode } from 'react';
import type { Control } from './control';
import { SettingControl } from './controls';

interface RowProps {
  /** Of the control. */
  id: string;
  label: string;
  help?: string | undefined;
  problem?: string | undefined;
  children: ReactNode;
}

export function FormRow({ id, label, help, problem, children }: RowProps): ReactElement {
  return (
    <div className="setting">
      <div>
        <label htmlFor={id}>{label}</label>
        {help && <p className="muted">{help}</p>}
      </div>
      <div className="setting-control">{children}</div>
      {problem && (
        <p className="setting-note problem" role="alert">
          {problem}.
        </p>
      )}
    </div>
  );
}

/** A control of a form that holds its values until they are saved together. */
export function FormControl({
  set,
  ...rest
}: {
  id: string;
  control: Control;
  value: unknown;
  set(value: unknown): void;
}): ReactElement {
  const save = (value: unknown): Promise<boolean> => {
    set(value);
    return Promise.resolve(true);
  };
  // Eager, since a message that vanished on blur would move the button that is being clicked.
  return <SettingControl eager save={save} {...rest} />;
}

/** Rows that are folded away, until one of them is `faulty`. */
export function Fold({
  title,
  faulty,
  children,
}: {
  title: string;
  faulty: boolean;
  children: ReactNode;
}): ReactElement {
  return (
    <details ref={(fold) => void (fold && faulty && (fold.open = true))}>
      <summary>{title}</summary>
      {children}
    </details>
  );
}
