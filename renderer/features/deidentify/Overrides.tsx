import { Plus, Trash2 } from 'lucide-react';
import { useId, useState, type ReactElement } from 'react';
import type { ActionName, Override } from '#app/contract/deidentify/profiles';
import { isKeyword, nameOf, tagOf } from '#app/dicom/dictionary';
import { listed } from '#app/features/deidentify/actions';
import { IconButton } from '../../ui/components/Button';
import { Select } from '../../ui/components/Select';

const actionWords: Record<ActionName, string> = {
  keep: 'Keep',
  remove: 'Remove',
  empty: 'Empty',
  dummy: 'Dummy value',
  value: 'My value',
  remap: 'New UID',
  shift: 'Shift the date',
};

/** From a keyword, or from a tag with or without its brackets and comma. */
function tagNamed(text: string): string | undefined {
  const [word, digits] = [text.trim(), text.replace(/[(), ]/g, '').toUpperCase()];
  if (isKeyword(word)) return tagOf(word).toString(16).toUpperCase().padStart(8, '0');
  return /^[0-9A-F]{8}$/.test(digits) ? digits : undefined;
}

export function Overrides({
  overrides,
  onChange,
}: {
  overrides: Override[];
  onChange(overrides: Override[]): void;
}): ReactElement {
  const [typed, setTyped] = useState('');
  const suggestions = useId();
  const tag = tagNamed(typed);
  const fresh = tag !== undefined && !overrides.some((one) => one.tag === tag);
  const add = (): void => {
    if (!fresh) return;
    onChange([...overrides, { tag, action: listed.has(parseInt(tag, 16)) ? 'keep' : 'remove' }]);
    setTyped('');
  };
  return (
    <fieldset className="overrides">
      <legend>Other actions for single attributes</legend>
      {overrides.map((one, i) => {
        const name = nameOf(parseInt(one.tag, 16));
        return (
          <div key={one.tag}>
            <span className="ellipsis" title={name}>
              {name}
            </span>
            <Select
              aria-label={`Action for ${name}`}
              value={one.action}
              options={actionWords}
              onChange={(action) => onChange(overrides.with(i, { tag: one.tag, action }))}
            />
            <IconButton
              icon={Trash2}
              label={`Use the stock action for ${name}`}
              onClick={() => onChange(overrides.toSpliced(i, 1))}
            />
            {one.action === 'value' && (
              <input
                aria-label={`Value for ${name}`}
                maxLength={1024}
                value={one.value ?? ''}
                onChange={({ target }) => onChange(overrides.with(i, { ...one, value: target.value }))}
              />
            )}
          </div>
        );
      })}
      <div>
        <input
          className="adding"
          aria-label="Attribute to add"
          placeholder="Keyword or tag, such as StudyDescription"
          list={suggestions}
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
          onKeyDown={({ key }) => key === 'Enter' && add()}
        />
        <IconButton icon={Plus} label="Add the attribute" disabled={!fresh} onClick={add} />
      </div>
      <datalist id={suggestions}>
        {[...listed.keys()].map((one) => (
          <option key={one} value={nameOf(one)} />
        ))}
      </datalist>
    </fieldset>
  );
}
