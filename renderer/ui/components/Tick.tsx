import type { ComponentProps, ReactElement } from 'react';

interface Props extends Omit<ComponentProps<'input'>, 'onChange'> {
  /** Makes it a radio button, in the group of this name. */
  group?: string;
  onChange(checked: boolean): unknown;
}

/** A check box or a radio button, with its children as its label. */
export function Tick({ group, className = 'tick', onChange, children, ...input }: Props): ReactElement {
  const type = group ? 'radio' : 'checkbox';
  return (
    <label className={className}>
      <input {...input} type={type} name={group} onChange={({ target }) => onChange(target.checked)} />
      {children}
    </label>
  );
}
