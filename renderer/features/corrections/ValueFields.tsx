import { useId, type ChangeEvent, type ReactElement } from 'react';
import { editable, entriesOf, typedFault, vrOf } from '#app/dicom/editable';
import type { EditableKeyword, EditedValues } from '#app/dicom/editable';
import { fromTyped, toTyped } from '#app/dicom/typed-values';
import { DateInput } from '../../ui/components/DateInput';
import { NameInput, NamesInput } from '../../ui/components/NameInput';

interface Props {
  legend: string;
  keywords: readonly EditableKeyword[];
  stored: EditedValues;
  typed: EditedValues;
  onChange(typed: EditedValues): void;
}

const hints: Record<string, string> = {
  AS: '54 y, 6 mo, 3 wk or 10 d',
  CS: 'HIGH, MED or LOW',
  TM: 'HH:MM:SS',
};

/** Only what the user has made different. */
export const changedValues = (stored: EditedValues | undefined, typed: EditedValues): EditedValues =>
  Object.fromEntries(
    entriesOf(typed)
      .filter(([keyword, value]) => value.trim() !== stored?.[keyword])
      .map(([keyword, value]) => [keyword, fromTyped(vrOf(keyword), value)] as const)
      .filter(([keyword, value]) => value !== stored?.[keyword]),
  );

export const firstFault = (values: EditedValues): string | undefined =>
  entriesOf(values)
    .map(([keyword, value]) => typedFault(keyword, value))
    .find(Boolean);

export function ValueFields({ legend, keywords, stored, typed, onChange }: Props): ReactElement {
  const prefix = useId();
  const changed = changedValues(stored, typed);
  const field = (keyword: EditableKeyword): ReactElement => {
    const { label, choices, several } = editable[keyword];
    const set = (value: string): void => onChange({ ...typed, [keyword]: value });
    const Typed =
      vrOf(keyword) === 'DA' ? DateInput : vrOf(keyword) === 'PN' && (several ? NamesInput : NameInput);
    const control = {
      id: prefix + keyword,
      autoFocus: keyword === 'PatientName',
      value: typed[keyword] ?? toTyped(vrOf(keyword), stored[keyword] ?? ''),
      'aria-invalid': typedFault(keyword, changed[keyword] ?? '') !== undefined,
      onChange: ({ target }: ChangeEvent<{ value: string }>) => set(target.value),
    };
    return (
      <div key={keyword} className="labelled" data-changed={keyword in changed}>
        <label htmlFor={control.id}>{label}</label>
        {Typed ? (
          <Typed {...control} onChange={set} />
        ) : choices ? (
          <select {...control}>
            {[...new Set(['', ...choices, stored[keyword] ?? ''])].map((choice) => (
              <option key={choice}>{choice}</option>
            ))}
          </select>
        ) : vrOf(keyword) === 'LT' ? (
          <textarea rows={1} {...control} />
        ) : (
          <input spellCheck={false} placeholder={hints[vrOf(keyword)]} {...control} />
        )}
      </div>
    );
  };
  return (
    <fieldset>
      <legend>{legend}</legend>
      <div className="value-fields">{keywords.map(field)}</div>
    </fieldset>
  );
}
