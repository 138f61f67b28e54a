import type { ComponentProps, ReactElement } from 'react';

interface Props<Value> extends Omit<ComponentProps<'select'>, 'value' | 'onChange' | 'children'> {
  value: Value | undefined;
  /** Labels by value; or in a list, each a value with its label, or a value that is its own label. */
  options: Readonly<Record<string, string>> | readonly (Value | readonly [Value, string])[];
  /** The label of a first option, whose value is empty. */
  none?: string | undefined;
  onChange(value: NoInfer<Value>): unknown;
}

export function Select<Value extends string | number>({
  options,
  none,
  onChange,
  ...rest
}: Props<Value>): ReactElement {
  const listed: unknown[] = Array.isArray(options) ? options : Object.entries(options);
  const pairs = listed.map((one) => (Array.isArray(one) ? one : [one, one]) as [Value, string]);
  if (none !== undefined) pairs.unshift(['' as Value, none]);
  return (
    <select {...rest} onChange={({ target }) => onChange(pairs[target.selectedIndex]![0])}>
      {pairs.map(([value, label], i) => (
        <option key={i} value={value}>
          {label}
        </option>
      ))}
    </select>
  );
}
