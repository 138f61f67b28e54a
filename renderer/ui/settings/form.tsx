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

interface FieldRowProps extends Omit<RowProps, 'children'> {
  /** An element is a control of the form's own, which should take `id`. */
  control: Control | ReactElement;
  value: unknown;
  set(value: unknown): void;
}

/** A row with its `FormControl`. */
export function FieldRow({ control, value, set, ...row }: FieldRowProps): ReactElement {
  return (
    <FormRow {...row}>
      {'kind' in control ? <FormControl id={row.id} control={control} value={value} set={set} /> : control}
    </FormRow>
  );
}

/** A row of a card that holds buttons, with a note beside them. */
export function ButtonRow({ note, children }: { note?: ReactNode; children: ReactNode }): ReactElement {
  return (
    <div className="setting">
      <span className="muted">{note}</span>
      <div className="setting-control">{children}</div>
    </div>
  );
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
