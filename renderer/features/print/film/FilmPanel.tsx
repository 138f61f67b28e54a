import { Plus, SlidersHorizontal } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import { captionFields, type FilmLook } from '#app/contract/print/film';
import { Preset, type Printer } from '#app/contract/print/printers';
import { commands, runCommand } from '../../../commands/table';
import { count } from '../../../platform/count';
import { Button } from '../../../ui/components/Button';
import { Select } from '../../../ui/components/Select';
import { Tooltip } from '../../../ui/components/Tooltip';
import { text } from '../../../ui/settings/control';
import { SettingControl } from '../../../ui/settings/controls';
import { LayoutControl } from '../printers/LayoutControl';
import { editPreset } from '../printers/PresetForm';
import { editPrinter } from '../printers/PrinterForm';
import { LiveStatus } from '../printers/Status';
import { orientations, pixelKinds, sizeNames } from '../printers/fields';
import { usePrinters } from '../printers/store';
import { FilmTick } from './FilmTick';
import { imagesIn } from './edits';
import { useOutput } from './output';
import { changeFilm, useFilm } from './store';

const FIELD_HELP = Object.entries(captionFields)
  .map(([name, meaning]) => `{${name}}  ${meaning}`)
  .join('\n');
const copyCounts = Object.fromEntries(Array.from({ length: 99 }, (_, i) => [i + 1, String(i + 1)]));

const choosePrinter = ({ id, presets }: Printer): void => changeFilm({ printerId: id, preset: presets[0]! });

function Field({ id, label, children }: { id: string; label: string; children: ReactNode }): ReactElement {
  return (
    <div className="film-field">
      <label htmlFor={id}>{label}</label>
      {children}
    </div>
  );
}

function Pick({
  label,
  value,
  options,
  set,
}: {
  label: string;
  value: string;
  options: Record<string, string>;
  set(value: string): void;
}): ReactElement {
  const id = `film-${label.replace(' ', '-')}`;
  return (
    <Field id={id} label={label}>
      <Select id={id} value={value} options={options} onChange={set} />
    </Field>
  );
}

function Caption({ name, label }: { name: 'header' | 'footer'; label: string }): ReactElement {
  const caption = useFilm((state) => state.composition[name]);
  const save = (typed: unknown): Promise<boolean> => {
    changeFilm({ [name]: { ...caption, text: String(typed).slice(0, 256) } });
    return Promise.resolve(true);
  };
  return (
    <div className="film-field" title={FIELD_HELP}>
      <FilmTick
        label={label}
        value={caption.shown}
        set={(shown) => changeFilm({ [name]: { ...caption, shown } })}
      />
      <label htmlFor={`film-${name}`} className="unseen">
        {label} text
      </label>
      <SettingControl id={`film-${name}`} control={text} value={caption.text} save={save} />
    </div>
  );
}

function PrinterChoice({ printer }: { printer: Printer | undefined }): ReactElement {
  const printers = usePrinters();
  const preset = useFilm((state) => state.composition.preset);
  if (printers.length === 0)
    return (
      <Button needs="nodes.save" icon={Plus} onClick={() => editPrinter(undefined, choosePrinter)}>
        Add a film printer…
      </Button>
    );
  const unchanged = printer?.presets.some(
    (one) => JSON.stringify(Preset.parse(one)) === JSON.stringify(Preset.parse(preset)),
  );
  return (
    <>
      <Pick
        label="Printer"
        value={printer?.id ?? ''}
        options={{
          ...(!printer && { '': 'Choose…' }),
          ...Object.fromEntries(printers.map(({ id, name }) => [id, name])),
        }}
        set={(id) => choosePrinter(printers.find((one) => one.id === id)!)}
      />
      {printer && (
        <>
          <LiveStatus printer={printer} />
          <Pick
            label="Preset"
            value={unchanged ? preset.name : ''}
            options={{
              ...(!unchanged && { '': `${preset.name}, changed` }),
              ...Object.fromEntries(printer.presets.map(({ name }) => [name, name])),
            }}
            set={(name) => changeFilm({ preset: printer.presets.find((one) => one.name === name)! })}
          />
        </>
      )}
    </>
  );
}

export function FilmPanel({ sheets, blocked }: { sheets: number; blocked: boolean }): ReactElement {
  const { preset, look, printerId, cells } = useFilm((state) => state.settled);
  const printer = usePrinters((printers) => printers.find(({ id }) => id === printerId));
  const busy = useOutput();
  const set = (change: Partial<Record<keyof Preset, unknown>>): void =>
    changeFilm({ preset: Preset.parse({ ...preset, ...change }) });
  const tick = (name: keyof FilmLook, label: string): ReactElement => (
    <FilmTick label={label} value={look[name]} set={(on) => changeFilm({ look: { ...look, [name]: on } })} />
  );
  const outlet = (id: 'filmPrint' | 'filmPaper' | 'filmPdf', label: string, able = true): ReactElement => (
    <Tooltip label={commands[id].label} shortcut={commands[id].keys?.[0]}>
      <Button
        variant={id === 'filmPrint' ? 'primary' : 'plain'}
        icon={commands[id].icon}
        disabled={!able || blocked || sheets === 0 || busy !== ''}
        onClick={() => runCommand(commands[id])}
      >
        {label}
      </Button>
    </Tooltip>
  );
  const total = `${count(imagesIn(cells).length, 'image')} on ${count(sheets, 'sheet')}`;
  return (
    <aside className="film-panel" aria-label="Film settings">
      <div className="film-settings">
        <PrinterChoice printer={printer} />
        <hr />
        <Pick
          label="Film size"
          value={preset.filmSize}
          options={sizeNames}
          set={(filmSize) => set({ filmSize })}
        />
        <Pick
          label="Orientation"
          value={preset.orientation}
          options={orientations}
          set={(orientation) => set({ orientation })}
        />
        <Field id="film-layout" label="Layout">
          <LayoutControl
            id="film-layout"
            value={preset.layout}
            own={preset.ownLayouts}
            set={(layout) => set({ layout })}
          />
        </Field>
        <Pick label="Pixels" value={preset.pixels} options={pixelKinds} set={(pixels) => set({ pixels })} />
        <Pick
          label="Copies"
          value={String(preset.copies)}
          options={copyCounts}
          set={(copies) => set({ copies: Number(copies) })}
        />
        <Button
          variant="quiet"
          icon={SlidersHorizontal}
          onClick={() => editPreset(preset, (next) => changeFilm({ preset: next }))}
        >
          More for this film…
        </Button>
        <hr />
        <div className="film-ticks">
          {tick('markup', 'Markup')}
          {tick('cornerText', 'Corner text')}
          {tick('orientation', 'Side letters')}
          {tick('trueSize', 'True size')}
        </div>
        <Caption name="header" label="Header" />
        <Caption name="footer" label="Footer" />
      </div>
      <footer>
        <p className="muted" role="status">
          {busy || (sheets > 0 && total + (preset.copies > 1 ? `, ${preset.copies} copies` : ''))}
        </p>
        {outlet('filmPrint', 'Print', printer !== undefined)}
        {outlet('filmPaper', 'Office printer…')}
        {outlet('filmPdf', 'PDF…')}
      </footer>
    </aside>
  );
}
