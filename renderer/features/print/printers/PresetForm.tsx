import '../../../ui/settings/forms.css';
import './printers.css';
import type { ReactElement } from 'react';
import { Preset } from '#app/contract/print/printers';
import { wording } from '#app/contract/wording';
import { boxesOf, LayoutError } from '#app/features/print/boxes';
import { showDialog } from '../../../ui/components/Dialog';
import { FormDialog } from '../../../ui/settings/FormDialog';
import { Fold, FieldRow } from '../../../ui/settings/form';
import { LayoutControl } from './LayoutControl';
import { presetFields, type PresetField } from './fields';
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
    <FieldRow
      key={name}
      id={`preset-${name}`}
      label={label}
      help={help}
      problem={problems.get(name)}
      control={control ?? own[name]!}
      value={draft[name]}
      set={(value) => change({ [name]: value })}
    />
  );
  return Object.entries(presetFields).map(([title, fields]) => (
    <Fold key={title} title={title} faulty={fields.some(({ name }) => problems.has(name))}>
      {fields.filter(({ name, when }) => problems.has(name) || (when?.(draft) ?? true)).map(row)}
    </Fold>
  ));
}

/** Its layout must also fit its film. */
const UsablePreset = Preset.superRefine((preset, context) => {
  const message = problemsOf(preset).get('layout');
  if (message) context.addIssue({ code: 'custom', path: ['layout'], message });
});

/** Opens the form for a film's own copy of a preset. */
export function editPreset(preset: Preset, onSaved: (preset: Preset) => void): void {
  showDialog((close) => (
    <FormDialog
      title="Settings for this film"
      description="The printer’s presets stay as they are."
      action="Apply"
      schema={UsablePreset}
      initial={preset}
      fields={[]}
      submit={onSaved}
      onClose={close}
    >
      {(_, { draft, change, tried }) => (
        <PresetFields draft={draft} problems={tried ? problemsOf(draft) : new Map()} change={change} />
      )}
    </FormDialog>
  ));
}
