import './typed.css';
import { useRef, useState, type ComponentProps, type ReactElement } from 'react';
import { dateFormat, formatDate } from '#app/dicom/format';
import { dateFault, datesIn, isoDate } from '#app/dicom/typed-dates';
import { Choices } from './Choices';

interface Props extends Omit<ComponentProps<'input'>, 'value' | 'onChange'> {
  /** A DA. While what is typed is not one date, it is that text, which `dateFault` explains. */
  value: string;
  onChange(value: string): void;
  /** Says what is wrong beneath the box, where no form does. */
  explains?: boolean;
}

const EXAMPLE = `e.g. ${formatDate('19701231', navigator.language)}`;

/** What cannot be typed back, such as a device's `00010101`, is shown as it is. */
function shown(value: string): string {
  const text = formatDate(value, navigator.language);
  return /^\d{8}$/.test(value) && datesIn(text, navigator.language)[0] === value ? text : value;
}

const inWords = (date: string): string =>
  dateFormat(navigator.language, { dateStyle: 'long' }).format(new Date(isoDate(date)));

/** A date, typed as it is displayed or in any other clear way. It asks about `02/03/1970`, and shows what it understood. */
export function DateInput({ value, onChange, explains, ...rest }: Props): ReactElement {
  const box = useRef<HTMLInputElement>(null);
  const [draft, setDraft] = useState<{ text: string; value: string }>();
  const typed = draft?.value === value ? draft.text : undefined;
  const readings = datesIn(typed ?? '', navigator.language);
  const fault = typed === undefined ? undefined : dateFault(value);
  const type = (text: string): void => {
    const dates = datesIn(text, navigator.language);
    const next = dates.length === 1 ? dates[0]! : text.trim();
    setDraft({ text, value: next });
    onChange(next);
  };
  return (
    <div className="typed-input date-input">
      <input
        ref={box}
        spellCheck={false}
        autoComplete="off"
        placeholder={EXAMPLE}
        {...rest}
        aria-invalid={rest['aria-invalid'] || fault !== undefined}
        value={typed ?? shown(value)}
        onChange={({ target }) => type(target.value)}
        onBlur={() => fault === undefined && setDraft(undefined)}
      />
      {readings.length > 1 ? (
        <Choices
          question="Which day?"
          labels={readings.map(inWords)}
          onChoose={(i) => {
            type(shown(readings[i]!));
            box.current?.focus();
          }}
        />
      ) : (
        explains && fault && <p className="problem">It {fault}.</p>
      )}
    </div>
  );
}
