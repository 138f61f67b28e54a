import './typed.css';
import { Ellipsis, Plus } from 'lucide-react';
import { useRef, useState, type ComponentProps, type ReactElement } from 'react';
import { formatPersonName } from '#app/dicom/format';
import {
  divisionsOf,
  NAME_PARTS,
  NAME_SCRIPTS,
  nameFromTyped,
  nameOfParts,
  partsOfName,
  typedName,
} from '#app/dicom/typed-names';
import { Button, IconButton } from './Button';
import { Choices } from './Choices';

interface Props extends Omit<ComponentProps<'input'>, 'value' | 'onChange'> {
  /** In DICOM's form. Words that have yet to be divided stay as typed, which `nameFault` explains. */
  value: string;
  onChange(value: string): void;
}

/** Every part in a box of its own, so that none is lost, or kept unseen. */
function NameParts({ value, onChange, ...first }: Props): ReactElement {
  const [draft, setDraft] = useState<{ groups: string[][]; value: string }>();
  const groups = draft?.value === value ? draft.groups : partsOfName(value);
  const isUsed = (parts: string[]): boolean => parts.some(Boolean);
  const [opened, setOpened] = useState(groups.findLastIndex(isUsed));
  const last = Math.max(0, opened, groups.findLastIndex(isUsed));
  const set = (script: number, part: number, text: string): void => {
    const next = groups.with(script, groups[script]!.with(part, text.replace(/[\^=\\]/g, ' ')));
    setDraft({ groups: next, value: nameOfParts(next) });
    onChange(nameOfParts(next));
  };
  return (
    <div className="typed-input name-parts">
      {groups.slice(0, last + 1).map((parts, script) => (
        <div key={script}>
          {NAME_PARTS.map((caption, part) => (
            <label key={caption}>
              <span>{script === 0 ? caption : `${NAME_SCRIPTS[script]} ${caption.toLowerCase()}`}</span>
              <input
                dir="auto"
                spellCheck={false}
                autoComplete="off"
                {...(script === 0 && part === 0 && first)}
                placeholder={undefined}
                value={parts[part]}
                onChange={({ target }) => set(script, part, target.value)}
              />
            </label>
          ))}
        </div>
      ))}
      {last < NAME_SCRIPTS.length - 1 && (
        <Button variant="quiet" icon={Plus} onClick={() => setOpened(last + 1)}>
          {NAME_SCRIPTS[last + 1]} spelling
        </Button>
      )}
    </div>
  );
}

/** A person's name, typed as `Family, Given`. It asks about `Jane Doe`, and unfolds for a name that has more parts. */
export function NameInput({ value, onChange, ...rest }: Props): ReactElement {
  const box = useRef<HTMLInputElement>(null);
  const [draft, setDraft] = useState<{ text: string; value: string }>();
  const [unfolded, setUnfolded] = useState<'asked' | 'edited'>();
  const typed = draft?.value === value ? draft.text : undefined;
  const text = typed ?? typedName(value);
  if (rest.readOnly) return <input dir="auto" {...rest} value={formatPersonName(value)} />;
  if (unfolded || text === undefined) {
    const edit = (next: string): void => {
      setUnfolded(unfolded ?? 'edited');
      onChange(next);
    };
    return (
      <NameParts {...rest} autoFocus={rest.autoFocus || unfolded === 'asked'} value={value} onChange={edit} />
    );
  }

  const divisions = typed === undefined ? [] : divisionsOf(value);
  const type = (next: string): void => {
    const name = nameFromTyped(next.replaceAll('\\', ' '));
    setDraft({ text: next, value: name });
    onChange(name);
  };
  return (
    <div className="typed-input">
      <div className="with-button">
        <input
          ref={box}
          dir="auto"
          spellCheck={false}
          autoComplete="off"
          placeholder="Family, Given"
          {...rest}
          aria-invalid={rest['aria-invalid'] || divisions.length > 0}
          value={text}
          onChange={({ target }) => type(target.value)}
        />
        <IconButton
          icon={Ellipsis}
          label="More parts and scripts"
          onClick={() => {
            // The words now stand in the box that is labelled as the family name.
            if (divisions.length > 0) onChange(nameOfParts(partsOfName(value)));
            setUnfolded('asked');
          }}
        />
      </div>
      {divisions.length > 0 && (
        <Choices
          question="Which is the family name?"
          labels={divisions.map((name) => partsOfName(name)[0]![0]!)}
          onChoose={(i) => {
            onChange(divisions[i]!);
            box.current?.focus();
          }}
        />
      )}
    </div>
  );
}

/** The values of an attribute that holds several names. */
export function NamesInput({ value, onChange, ...first }: Props): ReactElement {
  const joined = (names: string[]): string => names.filter(Boolean).join('\\');
  const [draft, setDraft] = useState<string[]>();
  const names = draft && joined(draft) === value ? draft : value.split('\\');
  // There is room for one more, once the last is filled.
  return (
    <div className="typed-input">
      {(names.at(-1) ? [...names, ''] : names).map((name, i) => (
        <NameInput
          key={i}
          {...(i === 0 ? first : { 'aria-label': `Person ${i + 1}` })}
          value={name}
          onChange={(next) => {
            const all = names.toSpliced(i, 1, next);
            setDraft(all);
            onChange(joined(all));
          }}
        />
      ))}
    </div>
  );
}
