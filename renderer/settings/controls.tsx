import { Plus, X } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { PatientField } from '#app/contract/settings';
import { IconButton } from '../components/Button';
import { EVERY_ADDRESS, THIS_MACHINE } from './access';
import type { Control } from './sections';

export interface ControlProps {
  id: string;
  value: unknown;
  /** Resolves to whether the value was accepted. */
  save(value: unknown): Promise<boolean>;
}

/** Saves on Enter and on leaving. A value that is refused stays in the box, to be corrected. */
function TextBox({
  id,
  text,
  narrow,
  save,
}: {
  id: string;
  text: string;
  narrow?: boolean;
  save(text: string): Promise<boolean>;
}): ReactElement {
  const [draft, setDraft] = useState<string>();
  const commit = async (): Promise<void> => {
    if (draft !== undefined && (await save(draft)))
      setDraft((latest) => (latest === draft ? undefined : latest));
  };
  return (
    <input
      id={id}
      className={narrow ? 'narrow' : undefined}
      spellCheck={false}
      value={draft ?? text}
      onChange={(event) => setDraft(event.target.value)}
      onBlur={() => void commit()}
      onKeyDown={(event) => event.key === 'Enter' && void commit()}
    />
  );
}

function Choice({
  id,
  value,
  options,
  save,
}: ControlProps & { options: Record<string, string> }): ReactElement {
  return (
    <select id={id} value={String(value)} onChange={(event) => void save(event.target.value)}>
      {Object.entries(options).map(([option, label]) => (
        <option key={option} value={option}>
          {label}
        </option>
      ))}
    </select>
  );
}

function Pairs({
  id,
  value,
  save,
  headings,
  fields,
}: ControlProps & Extract<Control, { kind: 'pairs' }>): ReactElement {
  const pairs = fields
    ? (value as Record<string, string>[]).map((item) => fields.map((field) => item[field]!))
    : Object.entries(value as Record<string, string>);
  const store = (next: string[][]): Promise<boolean> =>
    save(fields ? next.map(([a, b]) => ({ [fields[0]]: a, [fields[1]]: b })) : Object.fromEntries(next));
  const [draft, setDraft] = useState(['', '']);
  return (
    <form
      className="pairs"
      onSubmit={(event) => {
        event.preventDefault();
        void store([...pairs, draft.map((text) => text.trim())]).then((saved) => saved && setDraft(['', '']));
      }}
    >
      {pairs.map((pair, i) => (
        <div key={i}>
          {pair.map((text, column) => (
            <span key={column} className="ellipsis" title={text}>
              {text}
            </span>
          ))}
          <IconButton
            icon={X}
            label={`Remove ${pair.join(' ')}`}
            onClick={() => void store(pairs.toSpliced(i, 1))}
          />
        </div>
      ))}
      <div>
        {headings.map((heading, i) => (
          <input
            key={heading}
            id={i === 0 ? id : undefined}
            aria-label={heading}
            placeholder={heading}
            value={draft[i]}
            onChange={(event) => setDraft(draft.with(i, event.target.value))}
          />
        ))}
        <IconButton
          icon={Plus}
          label="Add"
          type="submit"
          disabled={draft.some((text) => text.trim() === '')}
        />
      </div>
    </form>
  );
}

/** Each choice of three fields, by the one that it leaves out. */
const patientChoices: Record<PatientField, string> = {
  PatientSex: 'Name, ID and birth date',
  PatientBirthDate: 'Name, ID and sex',
  PatientID: 'Name, birth date and sex',
  PatientName: 'ID, birth date and sex',
};

export function SettingControl({
  control,
  addresses,
  ...props
}: ControlProps & { control: Control; addresses: string[] }): ReactElement {
  const { id, value, save } = props;
  switch (control.kind) {
    case 'text':
      return <TextBox id={id} text={String(value)} save={save} />;
    case 'number':
      return (
        <>
          <TextBox
            id={id}
            narrow
            text={String(value)}
            save={(text) => save(/^\s*-?\d+(\.\d+)?\s*$/.test(text) ? Number(text) : text)}
          />
          <span className="muted">{control.unit}</span>
        </>
      );
    case 'words':
      return (
        <TextBox
          id={id}
          text={(value as string[]).join(', ')}
          save={(text) =>
            save(
              text
                .split(',')
                .map((word) => word.trim())
                .filter(Boolean),
            )
          }
        />
      );
    case 'choice':
      return <Choice {...props} options={control.options} />;
    case 'host': {
      const general = { [THIS_MACHINE]: 'This machine only', [EVERY_ADDRESS]: 'Other machines too' };
      const single = [...addresses, String(value)]
        .filter((address) => !(address in general))
        .map((address) => [address, `Only through ${address}`]);
      return <Choice {...props} options={{ ...general, ...Object.fromEntries(single) }} />;
    }
    case 'patient-fields': {
      const leftOut = PatientField.options.find((field) => !(value as string[]).includes(field));
      return (
        <Choice
          id={id}
          value={leftOut}
          options={patientChoices}
          save={(field) => save(PatientField.options.filter((other) => other !== field))}
        />
      );
    }
    case 'pairs':
      return <Pairs {...props} {...control} />;
  }
}
