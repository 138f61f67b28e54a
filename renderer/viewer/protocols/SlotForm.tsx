import type { ReactElement } from 'react';
import type { Slot, Step } from '#app/view/hanging/protocol';
import { SEQUENCES } from '#app/view/sequences';
import { USUAL_FUSION } from '#app/volume/fusion/fusion';
import { MAX_SLAB, slabNames, USUAL_SLAB, type Slab } from '#app/volume/sheet';
import { Select } from '../../ui/components/Select';
import { Tick } from '../../ui/components/Tick';
import { Field } from '../Field';
import { fromSource, SHOWN_AS, showingAs, shownAs, sourceOf, sourcesFor } from './slot-edits';

const MODALITIES = ['CT', 'MR', 'PT', 'NM', 'US', 'MG', 'DX', 'XA', 'RF'];

interface NumberProps {
  label: string;
  value: number | undefined;
  min?: number;
  max?: number;
  onChange(value: number | undefined): void;
}

const NumberBox = ({ label, value, onChange, ...range }: NumberProps): ReactElement => (
  <Field label={label}>
    <input
      type="number"
      step="any"
      {...range}
      defaultValue={value}
      onChange={({ target }) => onChange(target.value === '' ? undefined : target.valueAsNumber)}
    />
  </Field>
);

/** Words with commas between, which are kept in capitals as DICOM has them. */
export const ListBox = ({
  label,
  value,
  onChange,
}: {
  label: string;
  value: string[];
  onChange(value: string[]): void;
}): ReactElement => (
  <Field label={label}>
    <input
      placeholder="Any"
      defaultValue={value.filter(Boolean).join(', ')}
      onChange={({ target }) =>
        onChange(
          target.value
            .toUpperCase()
            .split(/[,;]/)
            .map((one) => one.trim())
            .filter(Boolean),
        )
      }
    />
  </Field>
);

interface FieldsProps {
  slot: Slot;
  modality: string;
  set(change: Partial<Slot>): void;
}

function SeriesFields({ slot, modality, set }: FieldsProps): ReactElement {
  const isRadiograph = ['MG', 'DX', 'CR'].includes(modality);
  return (
    <>
      <Field label="Modality">
        <Select
          none="Any"
          options={[...new Set([...MODALITIES, slot.modality ?? 'CT'])]}
          value={slot.modality ?? ''}
          onChange={(chosen) => set({ modality: chosen || undefined, sequence: undefined })}
        />
      </Field>
      <Field label="Description like">
        <input
          maxLength={256}
          placeholder="Any"
          value={slot.description ?? ''}
          onChange={({ target }) => set({ description: target.value || undefined })}
        />
      </Field>
      {isRadiograph ? (
        <>
          <Field label="Side">
            <Select
              none="Any"
              options={{ R: 'Right', L: 'Left' }}
              value={slot.laterality ?? ''}
              onChange={(side) => set({ laterality: side || undefined })}
            />
          </Field>
          <ListBox
            label="Views"
            value={slot.views ?? []}
            onChange={(views) => set({ views: views.length > 0 ? views : undefined })}
          />
        </>
      ) : (
        <>
          <Field label="Acquired plane">
            <Select<NonNullable<Slot['plane']> | ''>
              none="Any"
              options={['Axial', 'Coronal', 'Sagittal']}
              value={slot.plane ?? ''}
              onChange={(plane) => set({ plane: plane || undefined })}
            />
          </Field>
          <NumberBox label="Phase or echo" min={1} value={slot.phase} onChange={(phase) => set({ phase })} />
        </>
      )}
      {modality === 'MR' && (
        <>
          <Field label="Sequence">
            <Select<NonNullable<Slot['sequence']> | ''>
              none="Any"
              options={SEQUENCES}
              value={slot.sequence ?? ''}
              onChange={(sequence) => set({ sequence: sequence || undefined })}
            />
          </Field>
          <NumberBox label="b-value" min={0} value={slot.bValue} onChange={(bValue) => set({ bValue })} />
        </>
      )}
    </>
  );
}

function LookFields({ slot, modality, set }: FieldsProps): ReactElement {
  const { reformat, window, suvWindow } = slot;
  const setSlab = (slab: Slab | undefined): void => set({ reformat: { ...reformat!, slab } });
  return (
    <>
      <Field label="Shown">
        <Select
          options={SHOWN_AS}
          value={shownAs(slot)}
          onChange={(way) => set(showingAs(slot, way, modality))}
        />
      </Field>
      {reformat && (
        <Field label="Slab">
          <Select<Slab['mode'] | ''>
            none="None"
            options={slabNames}
            value={reformat.slab?.mode ?? ''}
            onChange={(mode) => setSlab(mode ? { thickness: USUAL_SLAB, ...reformat.slab, mode } : undefined)}
          />
        </Field>
      )}
      {reformat?.slab && (
        <NumberBox
          label="Thickness in mm"
          min={0.1}
          max={MAX_SLAB}
          value={reformat.slab.thickness}
          onChange={(thickness = 0) => setSlab({ ...reformat.slab!, thickness })}
        />
      )}
      {modality === 'CT' && (
        <NumberBox
          label="Window width in HU"
          min={1}
          value={window?.width}
          onChange={(width) =>
            set({ window: width === undefined ? undefined : { center: 40, ...window, width } })
          }
        />
      )}
      {modality === 'CT' && window && (
        <NumberBox
          label="Level in HU"
          value={window.center}
          onChange={(center = 0) => set({ window: { ...window, center } })}
        />
      )}
      {modality === 'PT' && (
        <NumberBox
          label="Top of the window in SUV"
          min={0.1}
          value={suvWindow && Number((suvWindow.center + suvWindow.width / 2).toFixed(2))}
          onChange={(top) =>
            set({ suvWindow: top === undefined ? undefined : { center: top / 2, width: top } })
          }
        />
      )}
    </>
  );
}

interface Props {
  step: Step;
  index: number;
  /** Of the series that fills it in the study on show, or else of the protocol. */
  modality: string;
  onChange(slot: Slot | null): void;
}

/** What one viewport of a step holds, and how it shows it. */
export function SlotForm({ step, index, modality, onChange }: Props): ReactElement {
  const slot = step.slots[index] ?? null;
  const set = (change: Partial<Slot>): void => onChange({ ...slot, ...change });
  const tick = (name: 'invert' | 'play' | 'optional' | 'unseen', label: string): ReactElement => (
    <Tick checked={slot?.[name] ?? false} onChange={(on) => set({ [name]: on || undefined })}>
      {label}
    </Tick>
  );
  return (
    <fieldset className="slot-form">
      <legend>Viewport {index + 1}</legend>
      <Field label="Holds">
        <Select
          options={sourcesFor(step, index)}
          value={sourceOf(slot)}
          onChange={(source) => onChange(fromSource(step, index, source))}
        />
      </Field>
      {slot && (
        <div key={sourceOf(slot)}>
          {slot.repeats === undefined && <SeriesFields slot={slot} modality={modality} set={set} />}
          <LookFields slot={slot} modality={modality} set={set} />
          <div className="slot-ticks">
            {['CT', 'MR'].includes(modality) && !slot.rendering && (
              <Tick checked={!!slot.fusion} onChange={(on) => set({ fusion: on ? USUAL_FUSION : undefined })}>
                With PET or SPECT over it
              </Tick>
            )}
            {tick('invert', 'Inverted')}
            {tick('play', 'Playing')}
            {tick('optional', 'May stay empty')}
            {slot.repeats === undefined && tick('unseen', 'Not in an earlier step')}
          </div>
        </div>
      )}
    </fieldset>
  );
}
