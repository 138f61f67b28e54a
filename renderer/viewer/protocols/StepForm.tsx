import { useState, type ReactElement } from 'react';
import { sameGrid, unevenGrids, type ViewportGrid } from '#app/view/grid';
import type { Step } from '#app/view/hanging/protocol';
import { formatDate } from '#app/dicom/format';
import { titleOf } from '#app/view/pet';
import { Select } from '../../ui/components/Select';
import { Tick } from '../../ui/components/Tick';
import type { Hangable } from '../hanging';
import { gridStyle } from '../Viewport';
import { inGrid, shownAs } from './slot-edits';
import { Field } from '../Field';
import { SlotForm } from './SlotForm';

const SIDES = [1, 2, 3, 4];
const GRIDS: [string, ViewportGrid][] = [
  ...SIDES.flatMap((rows) =>
    SIDES.map((columns): [string, ViewportGrid] => [`${columns} × ${rows}`, { rows, columns }]),
  ),
  ...Object.entries(unevenGrids),
];

interface Props {
  step: Step;
  /** What each viewport would hold of the study on show. */
  filled: readonly (Hangable | undefined)[];
  modality: string;
  onChange(step: Step): void;
}

export function StepForm({ step, filled, modality, onChange }: Props): ReactElement {
  const [chosen, setChosen] = useState(0);
  const index = Math.min(chosen, step.slots.length - 1);
  const slot = step.slots[index];
  const named = GRIDS.find(([, grid]) => sameGrid(grid, step.grid))?.[0];
  return (
    <>
      <div className="step-form">
        <Field label="Title of the step">
          <input
            maxLength={64}
            value={step.title ?? ''}
            onChange={({ target }) => onChange({ ...step, title: target.value })}
          />
        </Field>
        <Field label="Viewports">
          <Select
            none={named ? undefined : 'As saved'}
            options={GRIDS.map(([name]) => name)}
            value={named}
            onChange={(name) => onChange(inGrid(step, new Map(GRIDS).get(name) ?? step.grid))}
          />
        </Field>
        <div
          className="step-preview"
          role="group"
          aria-label="Viewports in this study"
          style={gridStyle(step.grid)}
        >
          {step.slots.map((one, i) => {
            const found = filled[i];
            return (
              <button key={i} type="button" aria-pressed={i === index} onClick={() => setChosen(i)}>
                <b>{i + 1}</b> {one && [shownAs(one), one.fusion && 'fused'].filter(Boolean).join(', ')}{' '}
                <span className={found || !one || one.optional ? 'muted' : 'doubt'}>
                  {found
                    ? `${titleOf(found.stack)}, ${formatDate(found.study.row.date)}`
                    : one
                      ? 'None in this study'
                      : 'Empty'}
                </span>
              </button>
            );
          })}
        </div>
        <Tick
          checked={step.actualPixels ?? false}
          onChange={(on) => onChange({ ...step, actualPixels: on || undefined })}
        >
          Go through the images at 1:1, part by part
        </Tick>
      </div>
      <SlotForm
        key={index}
        step={step}
        index={index}
        modality={step.slots[slot?.repeats ?? index]?.modality ?? filled[index]?.modality ?? modality}
        onChange={(next) => onChange({ ...step, slots: step.slots.with(index, next) })}
      />
    </>
  );
}
