import '../nodes/nodes.css';
import './printers.css';
import { useState, type ReactElement } from 'react';
import { Preset } from '#app/contract/printers';
import { wording } from '#app/contract/wording';
import { boxesOf, LayoutError } from '#app/print/boxes';
import { Button } from '../components/Button';
import { Dialog, showDialog } from '../components/Dialog';
import { Fold, FormControl, FormRow } from '../settings/form';
import { presetFields, type PresetField } from './fields';
import { LayoutControl } from './LayoutControl';
import { Annotations, FilmAreas, OwnLayouts } from './tables';

export type Problems = Map<PropertyKey | undefined, string>;

/** What is wrong with a preset as it has been typed, by field. */
export function problemsOf(draft: Preset): Problems {
  const { data, error } = Preset.safeParse(draft, { error: wording });
  const problems: Problems = new Map(
    error?.issues.map(({ path, message }) => [
      path[0],
      // The boxes of a layout are typed in per cent, and held as fractions.
      path[2] === 'boxes'
        ? 'A layout needs boxes that lie on the film, each 2 to 100 per cent wide and high'
        : message,
    ]),
  );
  try {
    if (data) boxesOf(data);
  } catch (failure) {
    if (!(failure instanceof LayoutError)) throw failure;
    problems.set('layout', failure.message.replace(/\.$/, ''));
  }
  return problems;
}

interface Props {
  /** As it is being typed, so not yet a valid one. */
  draft: Preset;
  problems: Problems;
  change(part: Partial<Preset>): void;
}

export function PresetFields({ draft, problems, change }: Props): ReactElement[] {
  const own: Partial<Record<keyof Preset, ReactElement>> = {
    layout: (
      <LayoutControl
        id="preset-layout"
        value={draft.layout}
        own={draft.ownLayouts}
        set={(layout) => change({ layout })}
      />
    ),
    annotations: <Annotations value={draft.annotations} set={(annotations) => change({ annotations })} />,
    films: <FilmAreas value={draft.films} first={draft.filmSize} set={(films) => change({ films })} />,
    ownLayouts: <OwnLayouts value={draft.ownLayouts} set={(ownLayouts) => change({ ownLayouts })} />,
  };
  const row = ({ name, label, help, control }: PresetField): ReactElement => (
    <FormRow key={name} id={`preset-${name}`} label={label} help={help} problem={problems.get(name)}>
      {control ? (
        <FormControl
          id={`preset-${name}`}
          control={control}
          value={draft[name]}
          set={(value) => change({ [name]: value })}
        />
      ) : (
        own[name]
      )}
    </FormRow>
  );
  return Object.entries(presetFields).map(([title, fields]) => (
    <Fold key={title} title={title} faulty={fields.some(({ name }) => problems.has(name))}>
      {fields.filter(({ name, when }) => problems.has(name) || (when?.(draft) ?? true)).map(row)}
    </Fold>
  ));
}

function PresetForm({
  preset,
  onSaved,
  onClose,
}: {
  preset: Preset;
  onSaved(preset: Preset): void;
  onClose(): void;
}): ReactElement {
  const [draft, setDraft] = useState(preset);
  const [tried, setTried] = useState(false);
  const problems = problemsOf(draft);
  const buttons = (
    <>
      <Button onClick={onClose}>Cancel</Button>
      <Button variant="primary" type="submit" form="preset-form">
        Apply
      </Button>
    </>
  );
  return (
    <Dialog
      wide
      title="Settings for this film"
      description="The printer’s presets stay as they are."
      onClose={onClose}
      footer={buttons}
    >
      <form
        id="preset-form"
        className="node-form"
        onSubmit={(event) => {
          event.preventDefault();
          setTried(true);
          if (problems.size > 0) return;
          onClose();
          onSaved(Preset.parse(draft));
        }}
      >
        <PresetFields
          draft={draft}
          problems={tried ? problems : new Map()}
          change={(part) => setDraft((last) => ({ ...last, ...part }))}
        />
      </form>
    </Dialog>
  );
}

/** Opens the form for a film's own copy of a preset. */
export function editPreset(preset: Preset, onSaved: (preset: Preset) => void): void {
  showDialog((close) => <PresetForm preset={preset} onSaved={onSaved} onClose={close} />);
}
