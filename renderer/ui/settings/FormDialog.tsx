import { useId, useState, type ReactElement, type ReactNode } from 'react';
import type { z } from 'zod';
import { messageOf } from '#app/base/errors';
import { wording } from '#app/contract/wording';
import { FormFrame } from './FormFrame';
import type { Control } from './control';
import { FieldRow } from './form';
import { typingFault } from './typed-controls';

export interface FormField<Draft> {
  name: keyof Draft & string;
  label: string;
  help?: string;
  /** A function draws a control of its own, which should take `id`. */
  control: Control | ((props: { id: string; draft: Draft; change(part: Partial<Draft>): void }) => ReactNode);
  /** Left out, it always applies. */
  when?(draft: Draft): boolean;
}

interface Props<Draft, Value> {
  title: string;
  description?: string;
  /** The main button's label. */
  action?: string;
  schema: z.ZodType<Value>;
  initial: Draft;
  fields: FormField<Draft>[];
  /** Shown before the fields, where a long form cannot push it out of sight. */
  warning?: ReactNode;
  /** Shown beneath the fields, such as a preview. The value is undefined while the draft is not valid. */
  children?(
    value: Value | undefined,
    form: { draft: Draft; change(part: Partial<Draft>): void; tried: boolean },
  ): ReactNode;
  /** If it throws, the form stays open and says why. */
  submit(value: Value): unknown;
  onClose(): void;
}

/** A form whose values are checked by a schema and saved together. */
export function FormDialog<Draft extends object, Value>(props: Props<Draft, Value>): ReactElement {
  const { title, description, action, schema, initial, fields, warning, children, submit, onClose } = props;
  const form = useId();
  const [draft, setDraft] = useState(initial);
  const [{ tried, busy, refusal }, setOutcome] = useState({ tried: false, busy: false, refusal: '' });
  const change = (part: Partial<Draft>): void => setDraft((last) => ({ ...last, ...part }));
  const parsed = schema.safeParse(draft, { error: wording });
  const unclear = fields.flatMap(({ name, control }) => {
    const isTyped = typeof control !== 'function' && draft[name] !== initial[name];
    const message = isTyped && typingFault(control, draft[name]);
    return message ? [{ path: [name], message }] : [];
  });
  const data = unclear.length === 0 ? parsed.data : undefined;
  const issues = tried ? [...unclear, ...(parsed.error?.issues ?? [])] : [];
  const problemOf = (name: string): string | undefined =>
    issues.find(({ path }) => path[0] === name)?.message;
  const general = issues.find(({ path }) => !fields.some(({ name }) => name === path[0]))?.message;

  const save = async (): Promise<void> => {
    setOutcome({ tried: true, busy: data !== undefined, refusal: '' });
    if (data === undefined) return;
    try {
      await submit(data);
      onClose();
    } catch (failure) {
      setOutcome({ tried: true, busy: false, refusal: messageOf(failure) });
    }
  };
  const row = ({ name, label, help, control }: FormField<Draft>): ReactElement => {
    const id = `${form}-${name}`;
    return (
      <FieldRow
        key={name}
        id={id}
        label={label}
        help={help}
        problem={problemOf(name)}
        control={typeof control === 'function' ? <>{control({ id, draft, change })}</> : control}
        value={draft[name]}
        set={(value) => change({ [name]: value } as Partial<Draft>)}
      />
    );
  };
  return (
    <FormFrame
      {...{ title, description, action, onClose }}
      disabled={busy}
      problem={general ? `${general}.` : refusal}
      onAction={save}
    >
      {warning}
      {fields.filter(({ name, when }) => problemOf(name) ?? when?.(draft) ?? true).map(row)}
      {children?.(data, { draft, change, tried })}
    </FormFrame>
  );
}
