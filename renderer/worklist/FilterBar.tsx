import { X } from 'lucide-react';
import type { ReactElement } from 'react';
import { IconButton } from '../ui/components/Button';
import { DateRangeInput } from '../ui/components/DateRangeInput';
import { Select } from '../ui/components/Select';
import { filters, type Filter } from './filters';
import { changeSearch, useWorklist } from './store';

const groups: Record<Filter['level'], string> = {
  study: 'Patient and study',
  series: 'In any series',
  instance: 'In any object',
};

function setFilter(key: string, value: string | undefined): void {
  const { keys, date } = useWorklist.getState().search;
  const { [key]: _, ...others } = keys ?? {};
  changeSearch({
    keys: value === undefined ? others : { ...keys, [key]: value },
    date: key === 'StudyDate' && value ? 'any' : date,
  });
}

export function AddFilter(): ReactElement {
  const keys = useWorklist(({ search }) => search.keys) ?? {};
  const add = (key: string): void => {
    setFilter(key, '');
    requestAnimationFrame(() => document.getElementById(`filter-${key}`)?.focus());
  };
  return (
    <select
      className="add-filter"
      aria-label="Add a filter"
      value=""
      onChange={({ target }) => add(target.value)}
    >
      <option value="">Filter…</option>
      {Object.entries(groups).map(([level, title]) => (
        <optgroup key={level} label={title}>
          {[...filters]
            .filter(([key, filter]) => filter.level === level && !(key in keys))
            .map(([key, { label }]) => (
              <option key={key} value={key}>
                {label}
              </option>
            ))}
        </optgroup>
      ))}
    </select>
  );
}

interface FieldProps {
  id: string;
  label: string;
  value: string;
  onChange(value: string): void;
}

function TimeRange({ id, label, value, onChange }: FieldProps): ReactElement {
  const bounds = value ? value.split('-') : ['', ''];
  const field = (end: number): ReactElement => (
    <input
      id={end === 0 ? id : undefined}
      type="time"
      aria-label={`${label} ${end === 0 ? 'from' : 'to'}`}
      value={bounds[end]?.replace(/^(\d\d)(\d\d)$/, '$1:$2') ?? ''}
      onChange={({ target }) => {
        const next = bounds.with(end, target.value.replace(/\D/g, ''));
        onChange(next.some(Boolean) ? next.join('-') : '');
      }}
    />
  );
  return (
    <>
      {field(0)} to {field(1)}
    </>
  );
}

function Field({ kind, ...props }: FieldProps & Pick<Filter, 'kind'>): ReactElement {
  const { id, value, onChange } = props;
  if (kind === 'date') return <DateRangeInput {...props} />;
  if (kind === 'time') return <TimeRange {...props} />;
  if (typeof kind === 'string')
    return (
      <input
        id={id}
        maxLength={64}
        spellCheck={false}
        value={value}
        onChange={({ target }) => onChange(target.value)}
      />
    );
  return <Select id={id} value={value} options={kind} none="Any" onChange={onChange} />;
}

/** The attributes that the search is narrowed by. Every one must match. */
export function FilterBar(): ReactElement | false {
  const keys = useWorklist(({ search }) => search.keys) ?? {};
  const shown = Object.entries(keys).filter(([key]) => filters.has(key));
  return (
    shown.length > 0 && (
      <div className="filter-bar" role="group" aria-label="Filters">
        {shown.map(([key, value]) => {
          const { label, kind } = filters.get(key)!;
          const id = `filter-${key}`;
          return (
            <div key={key}>
              <label htmlFor={id}>{label}</label>
              <Field {...{ id, label, kind, value }} onChange={(next) => setFilter(key, next)} />
              <IconButton icon={X} label="Remove this filter" onClick={() => setFilter(key, undefined)} />
            </div>
          );
        })}
      </div>
    )
  );
}
