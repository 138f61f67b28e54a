import { useState, type ReactElement } from 'react';
import { dateFault } from '#app/dicom/typed-dates';
import { nameFault } from '#app/dicom/typed-names';
import { DateInput } from '../components/DateInput';
import { NameInput } from '../components/NameInput';
import type { Control, ControlProps } from './control';

/** Why what was typed into a date or name control cannot be saved yet. */
export function typingFault({ kind }: Control, value: unknown): string | undefined {
  const explain = kind === 'date' ? dateFault : kind === 'name' || kind === 'names' ? nameFault : undefined;
  const fault = explain?.(String(value));
  return fault && `It ${fault}`;
}

/** Saves on Enter and on leaving, once it is clear which day it is, or which is the family name. */
export function SavedDateOrName({
  kind,
  id,
  value,
  save,
}: ControlProps & { kind: 'date' | 'name' }): ReactElement {
  const [draft, setDraft] = useState<string>();
  const commit = async (typed: string | undefined): Promise<void> => {
    if (typed !== undefined && !typingFault({ kind }, typed) && (await save(typed)))
      setDraft((latest) => (latest === typed ? undefined : latest));
  };
  const input = { id, value: draft ?? String(value), onChange: setDraft };
  return (
    <div onBlur={() => void commit(draft)} onKeyDown={({ key }) => key === 'Enter' && void commit(draft)}>
      {kind === 'date' ? <DateInput explains {...input} /> : <NameInput {...input} />}
    </div>
  );
}
