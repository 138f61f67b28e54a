import '../volume.css';
import { useRef, useState, type FormEvent, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import type { Frame } from '#app/imaging/frame';
import { classForValues } from '#app/objects/batch/classes';
import type { DocumentContext } from '#app/objects/sr/write';
import { derivationOf } from '#app/volume/recipe';
import { frames } from '../../../pixels/frames';
import { count } from '../../../platform/count';
import { Button } from '../../../ui/components/Button';
import { Dialog, showDialog } from '../../../ui/components/Dialog';
import { toast } from '../../../ui/components/toast';
import { prepareToSave } from '../../../ui/objects';
import { tabState } from '../../../viewer/store';
import { leadingCell, type VolumeCell } from '../cells';
import { Scout } from './Scout';
import { hasAdditions } from './additions';
import { buildBatch, countOf, storeBatch, type BatchChoices } from './save';

const MAX_IMAGES = 5000;

interface Props {
  cell: VolumeCell;
  frame: Frame;
  destination: DocumentContext;
  close(): void;
}

function BatchDialog({ cell, frame, destination, close }: Props): ReactElement {
  const { recipe, stack, base, view } = cell;
  const parallel = recipe.kind === 'planes';
  const last = stack.images.length;
  const [choices, setChoices] = useState<BatchChoices>({
    description: [derivationOf(recipe).title(recipe), base.series.description]
      .filter(Boolean)
      .join(' ')
      .slice(0, 64),
    from: 1,
    to: last,
    every: parallel ? (recipe.slab?.thickness ?? Math.abs(recipe.step)) : 1,
    captures: frame.kind !== 'grey' || !!frame.edited || hasAdditions(view),
  });
  const [made, setMade] = useState<number>();
  const [problem, setProblem] = useState('');
  const stopped = useRef(false);
  const total = countOf(recipe, choices);
  const sound = total >= 1 && total <= MAX_IMAGES;
  const storing = made === total;

  const save = async (): Promise<void> => {
    const files = await buildBatch(cell, choices, destination, () => !stopped.current, setMade);
    if (!files) return;
    await storeBatch(files);
    toast(`Saved ${count(files.length, 'image')} as series ${destination.seriesNumber}.`);
    close();
  };
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    if (made !== undefined || !sound) return;
    setMade(0);
    setProblem('');
    save().catch((error: unknown) => {
      setMade(undefined);
      setProblem(`Not saved. ${messageOf(error)}`);
    });
  };
  const cancel = (): void => {
    if (storing) return;
    stopped.current = true;
    close();
  };
  const number = (key: 'from' | 'to' | 'every', label: string, fractions = false): ReactElement => (
    <label>
      {label}
      <input
        type="number"
        required
        min={fractions ? 0.01 : 1}
        max={fractions ? 3000 : last}
        step={fractions ? 'any' : 1}
        {...(key === 'every'
          ? { defaultValue: Number(choices.every.toFixed(3)) }
          : { value: Number.isNaN(choices[key]) ? '' : choices[key] })}
        onChange={({ target }) => setChoices({ ...choices, [key]: target.valueAsNumber })}
      />
    </label>
  );

  return (
    <Dialog
      title="Save as a series"
      description={`Adds ${stack.title} to the study, as DICOM that can be sent.`}
      onClose={cancel}
      footer={
        <>
          <Button disabled={storing} onClick={cancel}>
            Cancel
          </Button>
          <Button variant="primary" type="submit" form="batch" disabled={made !== undefined || !sound}>
            Save
          </Button>
        </>
      }
    >
      <form id="batch" onSubmit={submit}>
        <fieldset className="batch-form" disabled={made !== undefined}>
          <label className="wide">
            Description
            <input
              value={choices.description}
              maxLength={64}
              onChange={({ target }) => setChoices({ ...choices, description: target.value })}
            />
          </label>
          {parallel && (
            <Scout
              cell={cell}
              recipe={recipe}
              choices={choices}
              onChange={made === undefined ? (range) => setChoices({ ...choices, ...range }) : undefined}
            />
          )}
          {number('from', 'From image')}
          {number('to', 'To image')}
          {number('every', parallel ? 'Spacing in mm' : 'Images in a step', parallel)}
          <label className="wide">
            Save as
            <select
              value={String(choices.captures)}
              onChange={({ target }) => setChoices({ ...choices, captures: target.value === 'true' })}
            >
              {frame.kind === 'grey' && !frame.edited && (
                <option value="false">
                  Values in 16 bits, as {classForValues(frame).name}
                  {hasAdditions(view) && ', without fusion or overlays'}
                </option>
              )}
              <option value="true">Pictures as displayed, as secondary capture</option>
            </select>
          </label>
          <p className="muted wide" role="status">
            {made !== undefined
              ? storing
                ? 'Storing…'
                : `Made ${made} of ${total}`
              : sound
                ? count(total, 'image')
                : `A series can have 1 to ${MAX_IMAGES} images.`}
          </p>
          {problem && (
            <p className="problem wide" role="alert">
              {problem}
            </p>
          )}
        </fieldset>
      </form>
    </Dialog>
  );
}

export async function askToSaveBatch(tabId: string): Promise<void> {
  const cell = leadingCell(tabId)!;
  const image = cell.stack.images[cell.index]!;
  const frame = frames.peek(image.key)?.frame ?? (await frames.load(image));
  const destination = await prepareToSave(tabState(tabId).studies[cell.view.studyUid]!.row);
  if (destination)
    showDialog((close) => <BatchDialog cell={cell} frame={frame} destination={destination} close={close} />);
}
