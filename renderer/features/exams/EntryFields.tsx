import { useId, type ReactElement } from 'react';
import { bodyParts, Entries } from '#app/contract/exams/entries';
import { fromTyped } from '#app/dicom/typed-values';
import { choice, number, personName, text, type Control } from '../../ui/settings/control';
import { FieldRow } from '../../ui/settings/form';
import { typingFault } from '../../ui/settings/typed-controls';

const rf = ({ kind }: Entries): boolean => kind === 'rf';
const round = (entries: Entries): boolean => rf(entries) && ['circle', 'both'].includes(entries.shutter);
const square = (entries: Entries): boolean => rf(entries) && ['rectangle', 'both'].includes(entries.shutter);
const spines: Record<string, string> = {
  CSPINE: 'Cervical spine',
  TSPINE: 'Thoracic spine',
  LSPINE: 'Lumbar spine',
  SSPINE: 'Sacrum',
};
const parts = Object.fromEntries(
  bodyParts.map((part) => [part, spines[part] ?? part[0]! + part.slice(1).toLowerCase()]),
);

const fields: [name: keyof Entries, label: string, control: Control, when?: (entries: Entries) => boolean][] =
  [
    ['kind', 'Store as', choice({ rf: 'RF image', capture: 'Secondary capture' })],
    ['SeriesDescription', 'Series', text],
    ['ProtocolName', 'Protocol', text],
    ['BodyPartExamined', 'Body part', choice({ '': 'Not stated', ...parts })],
    ['Laterality', 'Side', choice({ '': 'Not stated', R: 'Right', L: 'Left' })],
    ['OperatorsName', 'Operator', personName],
    ['PerformingPhysicianName', 'Physician', personName],
    [
      'RadiationSetting',
      'Radiation',
      choice({ SC: 'Fluoroscopy (low dose)', GR: 'Acquisition (high dose)' }),
      rf,
    ],
    ['KVP', 'Tube voltage', number('kV'), rf],
    ['Exposure', 'Exposure', number('mAs'), rf],
    ['ContrastBolusAgent', 'Contrast', text, rf],
    ['overlayText', 'Overlay text', text],
    [
      'shutter',
      'Shutter',
      choice({ none: 'None', circle: 'Circular', rectangle: 'Rectangular', both: 'Both' }),
      rf,
    ],
    ['diameter', 'Diameter', number('%'), round],
    ['left', 'Left edge', number('%'), square],
    ['right', 'Right edge', number('%'), square],
    ['top', 'Top edge', number('%'), square],
    ['bottom', 'Bottom edge', number('%'), square],
  ];

/** A decimal comma counts as a point, as it does in a weight. */
function withPoint(value: unknown): unknown {
  const text = fromTyped('DS', String(value));
  return /^\d+\.\d+$/.test(text) ? Number(text) : value;
}

/** Whether a name that was typed has yet to say which is the family name. */
export const hasUndividedName = (entries: Entries, given: Entries): boolean =>
  fields.some(([name, , control]) => entries[name] !== given[name] && typingFault(control, entries[name]));

/** What the operator states of the next images. */
export function EntryFields({
  entries,
  given,
  change,
}: {
  entries: Entries;
  /** As the exam has them. */
  given: Entries;
  change(entries: Entries): void;
}): ReactElement {
  const id = useId();
  const issues = Entries.safeParse(entries).error?.issues;
  return (
    <aside className="exam-side exam-entries" aria-label="Next images">
      {fields.map(([name, label, control, when]) => {
        const problem =
          issues?.find(({ path }) => path[0] === name)?.message ??
          (entries[name] === given[name] ? undefined : typingFault(control, entries[name]));
        return (
          (problem ?? when?.(entries) ?? true) && (
            <FieldRow
              key={name}
              id={id + name}
              label={label}
              problem={problem}
              control={control}
              value={entries[name]}
              set={(value) =>
                change({ ...entries, [name]: control.kind === 'number' ? withPoint(value) : value })
              }
            />
          )
        );
      })}
    </aside>
  );
}
