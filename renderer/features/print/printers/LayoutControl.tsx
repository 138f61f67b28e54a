import './printers.css';
import { useState, type ReactElement } from 'react';
import { FilmLayout, type OwnLayout } from '#app/contract/print/printers';
import { Select } from '../../../ui/components/Select';

const kinds = { STANDARD: 'Grid', ROW: 'Rows of differing length', COL: 'Columns of differing length' };
const fixed = { SLIDE: '35 mm slides', SUPERSLIDE: '40 mm slides' };
const starts: Record<string, string> = { STANDARD: 'STANDARD\\2,3', ROW: 'ROW\\1,2', COL: 'COL\\1,2' };
const COUNTS = Array.from({ length: 20 }, (_, i) => i + 1);

interface Props {
  id: string;
  value: string;
  own: OwnLayout[];
  /** Is given only layouts that are well formed. */
  set(layout: string): void;
}

export function LayoutControl({ id, value, own, set }: Props): ReactElement {
  const [typed, setTyped] = useState<{ over: string; text: string }>();
  const [head = '', list = ''] = value.split('\\');
  const kind = Object.hasOwn(kinds, head) ? head : value;
  const options: Record<string, string> = {
    [kind]: value.replace('CUSTOM\\', 'The printer’s layout '),
    ...kinds,
    ...fixed,
    ...Object.fromEntries(
      own
        .filter(({ layout }) => FilmLayout.safeParse(layout).success)
        .map(({ layout, name }) => [layout, name || layout.replace('CUSTOM\\', 'The printer’s layout ')]),
    ),
  };
  const ordered = [...new Set([...Object.keys(kinds), ...Object.keys(fixed), ...Object.keys(options)])];
  const layoutOf = (text: string): string =>
    `${head}\\${text
      .trim()
      .split(/[\s,]+/)
      .filter(Boolean)
      .join(',')}`;
  const text = typed?.over === value ? typed.text : list;
  const valid = FilmLayout.safeParse(layoutOf(text)).success;
  const counter = (label: string, at: number): ReactElement => (
    <Select
      aria-label={label}
      title={label}
      value={list.split(',')[at]}
      options={COUNTS.map(String)}
      onChange={(chosen) => set(`${head}\\${list.split(',').with(at, chosen).join(',')}`)}
    />
  );
  return (
    <div className="layout-control">
      <Select
        id={id}
        value={kind}
        options={ordered.map((option) => [option, options[option]!])}
        onChange={(chosen) => set(starts[chosen] ?? chosen)}
      />
      {kind === 'STANDARD' && (
        <p className="muted">
          {counter('Columns', 0)} across {counter('Rows', 1)} down
        </p>
      )}
      {(kind === 'ROW' || kind === 'COL') && (
        <>
          <input
            aria-label={`Images in each ${kind === 'ROW' ? 'row' : 'column'}`}
            aria-invalid={!valid}
            value={text}
            onChange={({ target }) => {
              const layout = FilmLayout.safeParse(layoutOf(target.value)).data;
              setTyped({ over: layout ?? value, text: target.value });
              if (layout) set(layout);
            }}
          />
          <p className={valid ? 'muted' : 'problem'}>
            {valid
              ? `Images in each ${kind === 'ROW' ? 'row' : 'column'}`
              : 'Give 1 to 20 for each, as in 1,2,2'}
          </p>
        </>
      )}
    </div>
  );
}
