import { useState, type ReactElement } from 'react';
import { dateFault } from '#app/dicom/typed-dates';
import { nameFault } from '#app/dicom/typed-names';
import { NameInput } from '../components/NameInput';
import type { Control, ControlProps } from './control';

/** Why what was typed into a date or name control cannot be saved yet. */
export function typingFault({ kind }: Control, value: unknown): string | undefined {
  const explain = kind === 'date' ? dateFault : kind === 'name' || kind === 'names' ? nameFault : undefined;
  const fault = explain?.(String(value));
  return fault && `It ${fault}`;
}

/** Saves on Enter and on leaving, once it is clear which is the family name. */
export function SavedName({ id, value, save }: ControlProps): ReactElement {
  const [draft, setDraft] = useState<string>();
  const commit = async (name: string | undefined): Promise<void> => {
    if (name !== undefined && !nameFault(name) && (await save(name)))
      setDraft((latest) => (latest === name ? undefined : latest));
  };
  return (
    <div onBlur={() => void commit(draft)} onKeyDown={({ key }) => key === 'Enter' && void commit(draft)}>
      <NameInput id={id} value={draft ?? String(value)} onChange={setDraft} />
    </div>
  );
}
