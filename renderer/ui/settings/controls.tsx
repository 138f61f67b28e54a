import { FolderOpen } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { PatientField } from '#app/contract/settings';
import { inBrowser } from '../../platform/in-browser';
import { shell } from '../../platform/shell';
import { IconButton } from '../components/Button';
import { DateInput } from '../components/DateInput';
import { NameInput, NamesInput } from '../components/NameInput';
import { Select } from '../components/Select';
import { attempt } from '../components/toast';
import { Listeners } from './Listeners';
import { EVERY_ADDRESS, THIS_MACHINE } from './addresses';
import type { Control, ControlProps } from './control';
import { Picks, Rows, Ticks } from './lists';
import { SavedDateOrName } from './typed-controls';

/** Saves on Enter and on leaving. A value that is refused stays in the box, to be corrected. */
function TextBox({
  id,
  text,
  narrow,
  list,
  eager,
  save,
}: {
  id: string;
  text: string;
  narrow?: boolean;
  list?: string | undefined;
  eager: boolean;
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
      list={list}
      spellCheck={false}
      value={draft ?? text}
      onChange={({ target: { value } }) => {
        setDraft(value);
        if (eager) void save(value);
      }}
      onBlur={() => void commit()}
      onKeyDown={(event) => event.key === 'Enter' && void commit()}
    />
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
  addresses = [],
  eager = false,
  ...props
}: ControlProps & {
  control: Control;
  addresses?: string[];
  /** Saves text at each keystroke too, for a form that holds the values itself. */
  eager?: boolean;
}): ReactElement {
  const { id, value, save } = props;
  switch (control.kind) {
    case 'text': {
      const list = control.suggestions && `${id}-suggestions`;
      return (
        <>
          <TextBox id={id} eager={eager} list={list} text={String(value)} save={save} />
          {list && (
            <datalist id={list}>
              {control.suggestions?.map((one) => (
                <option key={one} value={one} />
              ))}
            </datalist>
          )}
        </>
      );
    }
    case 'date':
      return eager ? (
        <DateInput id={id} value={String(value)} onChange={(next) => void save(next)} />
      ) : (
        <SavedDateOrName {...props} kind="date" />
      );
    case 'name':
      return eager ? (
        <NameInput id={id} value={String(value)} onChange={(next) => void save(next)} />
      ) : (
        <SavedDateOrName {...props} kind="name" />
      );
    case 'names':
      return <NamesInput id={id} value={String(value)} onChange={(next) => void save(next)} />;
    case 'lines':
      return (
        <textarea
          id={id}
          rows={6}
          spellCheck={false}
          defaultValue={String(value)}
          key={String(value)}
          onBlur={({ target }) => void (target.value !== value && save(target.value))}
        />
      );
    case 'number':
      return (
        <>
          <TextBox
            id={id}
            eager={eager}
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
          eager={eager}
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
      return <Select id={id} value={String(value)} options={control.options} onChange={save} />;
    case 'host': {
      const general = { [THIS_MACHINE]: 'This machine only', [EVERY_ADDRESS]: 'Other machines too' };
      const single = [...addresses, String(value)]
        .filter((address) => !(address in general))
        .map((address) => [address, `Only through ${address}`]);
      const options = { ...general, ...Object.fromEntries(single) };
      return <Select id={id} value={String(value)} options={options} onChange={save} />;
    }
    case 'patient-fields': {
      const leftOut = PatientField.options.find((field) => !(value as string[]).includes(field));
      return (
        <Select
          id={id}
          value={leftOut}
          options={patientChoices}
          onChange={(field) => save(PatientField.options.filter((other) => other !== field))}
        />
      );
    }
    case 'flag':
      return (
        <input
          id={id}
          type="checkbox"
          checked={value === true}
          onChange={(event) => void save(event.target.checked)}
        />
      );
    case 'secret':
      return (
        <input
          id={id}
          type="password"
          autoComplete="new-password"
          value={String(value)}
          onChange={(event) => void save(event.target.value)}
        />
      );
    case 'file': {
      const choose = async (): Promise<void> => {
        const [path] = await shell.request('shell.choosePaths', { kind: 'pem' });
        if (path) await save(path);
      };
      return (
        <>
          {/* Windows copies a path with quotes around it. */}
          <TextBox
            id={id}
            eager={eager}
            text={String(value)}
            save={(text) => save(text.trim().replace(/^"(.*)"$/, '$1'))}
          />
          {!inBrowser && (
            <IconButton
              icon={FolderOpen}
              label="Choose a file…"
              onClick={() => void attempt('Could not show the dialog', choose)}
            />
          )}
        </>
      );
    }
    case 'rows':
      return <Rows {...props} {...control} eager={eager} />;
    case 'ticks':
      return <Ticks {...props} options={control.options} />;
    case 'picks':
      return <Picks {...props} {...control} />;
    case 'listeners':
      return <Listeners {...props} />;
  }
}
