import { Plus, X } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { IconButton } from '../components/Button';
import { Select } from '../components/Select';
import { Tick } from '../components/Tick';
import type { Control, ControlProps } from './control';

export function Rows({
  id,
  value,
  save,
  headings,
  fields,
  options,
  eager,
}: ControlProps & Extract<Control, { kind: 'rows' }> & { eager: boolean }): ReactElement {
  const rows = fields
    ? (value as Record<string, string>[]).map((item) => fields.map((field) => item[field]!))
    : Object.entries(value as Record<string, string>);
  const store = (next: string[][]): Promise<boolean> =>
    save(
      fields
        ? next.map((row) => Object.fromEntries(fields.map((field, i) => [field, row[i]])))
        : Object.fromEntries(next),
    );
  const last = headings.length - 1;
  const blank = headings.map(() => '');
  const [draft, setDraft] = useState(blank);
  const isWhole = draft.every((text) => text.trim() !== '');
  const isHalfFilled = !isWhole && draft.some((text) => text.trim() !== '');
  // A form is not saved around such a row, since a rule without one of its conditions does more than was meant.
  const required = eager && isHalfFilled;
  const add = (): void => {
    if (isWhole)
      void store([...rows, draft.map((text) => text.trim())]).then((saved) => saved && setDraft(blank));
  };
  return (
    <div className="pairs" data-columns={headings.length}>
      {rows.map((row, i) => (
        <div key={i}>
          {row.map((text, column) => (
            <span key={column}>{(column === last && options?.[text]) || text}</span>
          ))}
          <IconButton
            icon={X}
            label={`Remove ${row.join(' ')}`}
            onClick={() => void store(rows.toSpliced(i, 1))}
          />
        </div>
      ))}
      {/* In a form, a row that was typed but not added would be lost on saving. */}
      <div
        onBlur={({ currentTarget, relatedTarget }) =>
          eager && !currentTarget.contains(relatedTarget) && add()
        }
      >
        {headings.map((heading, i) =>
          i === last && options ? (
            <Select
              key={heading}
              aria-label={heading}
              required={required}
              value={draft[i]}
              options={options}
              none={`${heading}…`}
              onChange={(chosen) => setDraft(draft.with(i, chosen))}
            />
          ) : (
            <input
              key={heading}
              id={i === 0 ? id : undefined}
              aria-label={heading}
              placeholder={heading}
              required={required}
              pattern={required ? '.*\\S.*' : undefined}
              value={draft[i]}
              onChange={(event) => setDraft(draft.with(i, event.target.value))}
              onKeyDown={(event) => {
                if (event.key !== 'Enter') return;
                event.preventDefault();
                add();
              }}
            />
          ),
        )}
        <IconButton icon={Plus} label="Add" disabled={!isWhole} onClick={add} />
      </div>
      {isHalfFilled && <p className="muted">Fill in the whole row, or clear it.</p>}
    </div>
  );
}

export function Ticks({
  id,
  value,
  save,
  options,
}: ControlProps & { options: Record<string, string> }): ReactElement {
  const ticked = value as string[];
  const toggle = (option: string): void =>
    void save(Object.keys(options).filter((other) => ticked.includes(other) !== (other === option)));
  return (
    <div id={id} className="ticks" role="group">
      {Object.entries(options).map(([option, label]) => (
        <Tick key={option} checked={ticked.includes(option)} onChange={() => toggle(option)}>
          {label}
        </Tick>
      ))}
    </div>
  );
}

export function Picks({
  id,
  value,
  save,
  options,
  none,
}: ControlProps & Extract<Control, { kind: 'picks' }>): ReactElement {
  const picked = value as string[];
  return (
    <div className="pairs" data-columns={1}>
      {picked.map((option, i) => (
        <div key={option}>
          <span className="ellipsis" title={option}>
            {options[option] ?? option}
          </span>
          <IconButton
            icon={X}
            label={`Remove ${options[option] ?? option}`}
            onClick={() => void save(picked.toSpliced(i, 1))}
          />
        </div>
      ))}
      <Select
        id={id}
        value=""
        options={Object.entries(options).filter(([option]) => !picked.includes(option))}
        none={picked.length === 0 ? none : 'Add…'}
        onChange={(chosen) => save([...picked, chosen])}
      />
    </div>
  );
}
