import { ArrowUpToLine, CopyPlus, Trash2 } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import { Printer, type Preset } from '#app/contract/print/printers';
import { wording } from '#app/contract/wording';
import { Button, IconButton } from '../../../ui/components/Button';
import { showDialog } from '../../../ui/components/Dialog';
import { Select } from '../../../ui/components/Select';
import { FormFrame } from '../../../ui/settings/FormFrame';
import { text } from '../../../ui/settings/control';
import { FieldRow, Fold, FormRow } from '../../../ui/settings/form';
import { replaceItem } from '../../../ui/settings/replace-item';
import { PresetFields, problemsOf, type Problems } from './PresetForm';
import { LiveStatus } from './Status';
import { foldedPrinterFields, printerFields, type PrinterField } from './fields';
import { usePrinters } from './store';

const blank = (): Printer => ({
  ...Printer.parse({ id: crypto.randomUUID(), name: '-', aeTitle: '-', host: 'host' }),
  name: '',
  aeTitle: '',
  host: '',
});

const reveal = (element: HTMLElement | null): void => void element?.scrollIntoView({ block: 'nearest' });

const same = (a: string, b: string): boolean => a.trim().toLowerCase() === b.trim().toLowerCase();

function presetProblems(presets: Preset[], at: number): Problems {
  const problems = problemsOf(presets[at]!);
  if (presets.slice(0, at).some(({ name }) => same(name, presets[at]!.name)))
    problems.set('name', 'Another preset has this name');
  return problems;
}

interface Props {
  printer: Printer | undefined;
  onSaved: ((printer: Printer) => void) | undefined;
  onClose(): void;
}

function PrinterForm({ printer, onSaved, onClose }: Props): ReactElement {
  const others = usePrinters().filter(({ id }) => id !== printer?.id);
  const [draft, setDraft] = useState(printer ?? blank);
  // `serial` renews the text boxes when another preset comes to stand at the same place.
  const [{ at, serial }, setShown] = useState({ at: 0, serial: 0 });
  const show = (next: number): void => setShown({ at: next, serial: serial + 1 });
  const [tried, setTried] = useState(false);
  const [tested, setTested] = useState<{ draft: Printer; printer: Printer; serial: number }>();
  const [refusal, setRefusal] = useState('');

  const { presets } = draft;
  const name = draft.name.trim() || draft.aeTitle;
  const checked = Printer.safeParse({ ...draft, name }, { error: wording });
  const found: Problems = new Map(checked.error?.issues.map(({ path, message }) => [path[0], message]));
  if (!name) found.delete('name');
  if (others.some((other) => same(other.name, name))) found.set('name', 'Another printer has this name');
  const problems: Problems = tried ? found : new Map();

  const valid = (): Printer | undefined => {
    setTried(true);
    const faulty = presets.findIndex((_, i) => presetProblems(presets, i).size > 0);
    if (faulty >= 0 && faulty !== at) show(faulty);
    return faulty < 0 && found.size === 0 ? checked.data : undefined;
  };
  const test = (): void => {
    const ready = valid();
    if (ready) setTested({ draft, printer: ready, serial: (tested?.serial ?? 0) + 1 });
  };
  const save = async (): Promise<void> => {
    const ready = valid();
    if (!ready) return;
    try {
      await replaceItem('print.printers', printer, ready);
      onClose();
      onSaved?.(ready);
    } catch (error) {
      setRefusal(`Not saved. ${messageOf(error).replaceAll('print.printers: ', '')}`);
    }
  };

  const change = (part: Partial<Printer>): void =>
    setDraft((last) =>
      Object.entries(part).every(([key, value]) => last[key as keyof Printer] === value)
        ? last
        : { ...last, ...part },
    );
  const changePreset = (part: Partial<Preset>): void =>
    setDraft((last) => ({ ...last, presets: last.presets.with(at, { ...last.presets[at]!, ...part }) }));
  const rearrange = (next: Preset[], shown: number): void => {
    change({ presets: next });
    show(shown);
  };
  const row = ({ name: field, label, help, control }: PrinterField): ReactElement => (
    <FieldRow
      key={field}
      id={`printer-${field}`}
      label={label}
      help={help}
      problem={problems.get(field)}
      control={control!}
      value={draft[field]}
      set={(value) => change({ [field]: value })}
    />
  );
  const preset = presets[at]!;
  const ofPreset: Problems = tried ? presetProblems(presets, at) : new Map();
  return (
    <FormFrame
      title={printer ? `Edit ${printer.name}` : 'Add a film printer'}
      aside={<Button onClick={test}>Test</Button>}
      problem={refusal}
      onAction={save}
      onClose={onClose}
    >
      {printerFields.map(row)}
      {/* A status is shown only beside the values that it was reached with. */}
      {tested?.draft === draft && (
        <div className="node-checks" ref={reveal}>
          <LiveStatus key={tested.serial} printer={tested.printer} detailed />
        </div>
      )}
      {Object.entries(foldedPrinterFields).map(([title, fields]) => (
        <Fold key={title} title={title} faulty={fields.some((field) => problems.has(field.name))}>
          {fields.filter((field) => problems.has(field.name) || (field.when?.(draft) ?? true)).map(row)}
        </Fold>
      ))}
      <h3 className="printer-presets">Presets</h3>
      <FormRow id="printer-preset" label="Preset" help="A new film starts from the first.">
        <Select
          id="printer-preset"
          value={at}
          options={presets.map(({ name }, i) => [i, name])}
          onChange={show}
        />
        <IconButton
          icon={CopyPlus}
          label="Add a copy of this preset"
          disabled={presets.length >= 100}
          onClick={() =>
            rearrange([...presets, { ...preset, name: `Preset ${presets.length + 1}` }], presets.length)
          }
        />
        <IconButton
          icon={ArrowUpToLine}
          label="Make this preset the first"
          disabled={at === 0}
          onClick={() => rearrange([preset, ...presets.toSpliced(at, 1)], 0)}
        />
        <IconButton
          icon={Trash2}
          label="Remove this preset"
          disabled={presets.length === 1}
          onClick={() => rearrange(presets.toSpliced(at, 1), 0)}
        />
      </FormRow>
      <div key={serial}>
        <FieldRow
          id="preset-name"
          label="Preset name"
          problem={ofPreset.get('name')}
          control={text}
          value={preset.name}
          set={(value) => changePreset({ name: String(value) })}
        />
        <PresetFields draft={preset} problems={ofPreset} change={changePreset} />
      </div>
    </FormFrame>
  );
}

/** Opens the form for a printer, or for a new one. */
export function editPrinter(printer?: Printer, onSaved?: (printer: Printer) => void): void {
  showDialog((close) => <PrinterForm printer={printer} onSaved={onSaved} onClose={close} />);
}
