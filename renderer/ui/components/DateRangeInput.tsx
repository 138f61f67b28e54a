import { useState, type ReactElement } from 'react';
import { dateFault } from '#app/dicom/typed-dates';
import { DateInput } from './DateInput';
import { Select } from './Select';

const spans = { on: 'on', from: 'on or after', until: 'on or before', between: 'between' };

interface Range {
  span: keyof typeof spans;
  first: string;
  second: string;
}

function rangeOf(value: string): Range {
  const [from = '', to] = value.split('-');
  if (to === undefined) return { span: 'on', first: from, second: '' };
  if (from && to) return { span: 'between', first: from, second: to };
  return { span: from ? 'from' : 'until', first: from || to, second: '' };
}

const isDate = (text: string): boolean => text !== '' && dateFault(text) === undefined;
const isReversed = ({ span, first, second }: Range): boolean =>
  span === 'between' && isDate(first) && isDate(second) && first > second;

function valueOf(range: Range): string {
  const [first, second] = [range.first, range.second].map((text) => (isDate(text) ? text : ''));
  const between = isReversed(range) ? '' : `${first}-${second}`;
  return { on: first!, from: `${first}-`, until: `-${first}`, between }[range.span].replace(/^-$/, '');
}

interface Props {
  id?: string;
  label: string;
  /** A day or a range of days, as in a query. It leaves out what is not a date yet. */
  value: string;
  onChange(value: string): void;
}

/** The dates to search for: one day, unless the user says otherwise. */
export function DateRangeInput({ id, label, value, onChange }: Props): ReactElement {
  const [draft, setDraft] = useState<Range>();
  const range = draft && valueOf(draft) === value ? draft : rangeOf(value);
  const change = (part: Partial<Range>): void => {
    setDraft({ ...range, ...part });
    onChange(valueOf({ ...range, ...part }));
  };
  return (
    <div className="date-range">
      <Select
        aria-label={`${label} is`}
        value={range.span}
        options={spans}
        onChange={(span) => change({ span })}
      />
      <DateInput
        explains
        id={id}
        aria-label={label}
        value={range.first}
        onChange={(first) => change({ first })}
      />
      {range.span === 'between' && (
        <>
          <span>and</span>
          <DateInput
            explains
            aria-label={`${label} to`}
            value={range.second}
            onChange={(second) => change({ second })}
          />
        </>
      )}
      {isReversed(range) && <span className="problem">Put the earlier date first.</span>}
    </div>
  );
}
