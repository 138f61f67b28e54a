import { Plus, X } from 'lucide-react';
import { useState, type ReactElement, type ReactNode } from 'react';
import { FilmSize, type FilmArea, type OwnLayout, type Preset } from '#app/contract/print/printers';
import { filmSizes } from '#app/features/print/films';
import { Button, IconButton } from '../../../ui/components/Button';
import { sizeNames } from './fields';

interface Props<Value> {
  value: Value;
  set(value: Value): void;
}

/** Empty gives undefined, and any other text that is no number NaN, which the form then refuses. */
function NumberBox({ label, value, set }: Props<number | undefined> & { label: string }): ReactElement {
  const [typed, setTyped] = useState<string>();
  return (
    <input
      aria-label={label}
      inputMode="decimal"
      value={typed ?? (Number.isFinite(value) ? Number(value!.toFixed(4)) : '')}
      onChange={({ target: { value: text } }) => {
        setTyped(text);
        set(text.trim() === '' ? undefined : Number(text));
      }}
      onBlur={() => setTyped(undefined)}
    />
  );
}

interface TableProps<Row> extends Props<Row[]> {
  /** Such as "an annotation". */
  what: string;
  headings: string[];
  /** For `grid-template-columns`. */
  widths: string;
  /** Undefined where no more can be added. */
  blank: Row | undefined;
  children(row: Row, change: (part: Partial<Row>) => void): ReactNode;
}

function Table<Row>({ value, set, what, headings, widths, blank, children }: TableProps<Row>): ReactElement {
  const style = { gridTemplateColumns: `${widths} 28px` };
  return (
    <div className="preset-table">
      {value.length > 0 && (
        <div className="muted" style={style}>
          {headings.map((heading) => (
            <span key={heading}>{heading}</span>
          ))}
        </div>
      )}
      {value.map((row, i) => (
        <div key={i} style={style}>
          <IconButton icon={X} label={`Remove ${what}`} onClick={() => set(value.toSpliced(i, 1))} />
          {children(row, (part) => set(value.with(i, { ...row, ...part })))}
        </div>
      ))}
      <Button variant="quiet" icon={Plus} disabled={!blank} onClick={() => set([...value, blank!])}>
        Add {what}
      </Button>
    </div>
  );
}

export function Annotations({ value, set }: Props<Preset['annotations']>): ReactElement {
  const blank = { position: value.length + 1, text: '' };
  return (
    <Table {...{ value, set, blank }} what="an annotation" headings={['Position', 'Text']} widths="64px 1fr">
      {({ position, text }, change) => (
        <>
          <NumberBox label="Position" value={position} set={(next) => change({ position: next })} />
          <input aria-label="Text" value={text} onChange={({ target }) => change({ text: target.value })} />
        </>
      )}
    </Table>
  );
}

export function FilmAreas({ value, set, first }: Props<Preset['films']> & { first: FilmSize }): ReactElement {
  const rows = Object.entries(value).map(([size, area]) => ({ size: size as FilmSize, ...area }));
  const free = [first, ...FilmSize.options].find((size) => !value[size]);
  const inner = (length: number): number => Math.round(length - 10);
  return (
    <Table<FilmArea & { size: FilmSize }>
      value={rows}
      set={(next) => set(Object.fromEntries(next.map(({ size, ...area }) => [size, area])))}
      blank={
        free && { size: free, width: inner(filmSizes[free].width), height: inner(filmSizes[free].height) }
      }
      what="a film size"
      headings={['Film', 'Width', 'Height', 'Pitch']}
      widths="2fr 1fr 1fr 1fr"
    >
      {(row, change) => (
        <>
          <select
            aria-label="Film"
            value={row.size}
            onChange={({ target }) => change({ size: target.value as FilmSize })}
          >
            {FilmSize.options.map((size) => (
              <option key={size} value={size} disabled={size !== row.size && size in value}>
                {sizeNames[size]}
              </option>
            ))}
          </select>
          {(['width', 'height', 'pitch'] as const).map((name) => (
            <NumberBox
              key={name}
              label={`Printable ${name}`}
              value={row[name]}
              set={(next) => change({ [name]: next })}
            />
          ))}
        </>
      )}
    </Table>
  );
}

const sides = { x: 'Left', y: 'Top', width: 'Width', height: 'Height' } as const;
const WHOLE = { x: 0, y: 0, width: 1, height: 1 };

export function OwnLayouts({ value, set }: Props<OwnLayout[]>): ReactElement {
  const blank = { layout: `CUSTOM\\${value.length + 1}`, name: '', boxes: [WHOLE] };
  return (
    <Table {...{ value, set, blank }} what="a layout" headings={['Format', 'Name']} widths="1fr 1fr">
      {({ layout, name, boxes }, change) => (
        <>
          <input
            aria-label="Format"
            value={layout}
            onChange={({ target }) => change({ layout: target.value })}
          />
          <input
            aria-label="Layout name"
            value={name}
            onChange={({ target }) => change({ name: target.value })}
          />
          <Table
            value={boxes}
            set={(next) => change({ boxes: next })}
            blank={WHOLE}
            what="an image box"
            headings={Object.values(sides)}
            widths="1fr 1fr 1fr 1fr"
          >
            {(box, changeBox) =>
              (Object.keys(sides) as (keyof typeof sides)[]).map((side) => (
                <NumberBox
                  key={side}
                  label={`Box ${sides[side].toLowerCase()}`}
                  value={box[side] * 100}
                  set={(next) => changeBox({ [side]: (next ?? NaN) / 100 })}
                />
              ))
            }
          </Table>
        </>
      )}
    </Table>
  );
}
