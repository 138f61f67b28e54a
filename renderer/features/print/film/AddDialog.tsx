import './film.css';
import { useState, type ReactElement } from 'react';
import { MAX_FILM_CELLS, type FilmCell } from '#app/contract/print/film';
import type { FramePlacement } from '#app/imaging/placement';
import { placementOf } from '#app/view/space';
import type { ViewerStack } from '#app/view/stack';
import { seriesName, type ViewerStudy } from '#app/view/study';
import type { StudyRef } from '#app/view/study-row';
import { count } from '../../../platform/count';
import { ActionDialog } from '../../../ui/components/ActionDialog';
import { showDialog } from '../../../ui/components/Dialog';
import { Problem } from '../../../ui/components/Problem';
import { attempt } from '../../../ui/components/toast';
import { studyLabel } from '../../../ui/labels';
import { FilmTick } from './FilmTick';
import { addCells, cellsOf, keyCells, type Look } from './adding';
import { everyNth } from './edits';
import { hungMammograms } from './mammograms';
import { scoutCell, scoutFor } from './scouts';
import { readStudy } from './studies';

interface Offer {
  study: ViewerStudy;
  stacks: ViewerStack[];
  keys?: FilmCell[];
  /** How the viewer shows the one stack. */
  look?: Look | undefined;
}

const whole = (text: string): number => (/^\s*\d+\s*$/.test(text) ? Number(text) : 0);

function AddDialog({ study, stacks, keys = [], look, onClose }: Offer & { onClose(): void }): ReactElement {
  const [unticked, setUnticked] = useState<ViewerStack[]>([]);
  const [numbers, setNumbers] = useState({ step: '1', first: '', last: '' });
  const [withKeys, setWithKeys] = useState(false);
  const [withScout, setWithScout] = useState(false);
  const [newSheet, setNewSheet] = useState(false);

  const chosen = stacks.filter((stack) => !unticked.includes(stack));
  const longest = Math.max(1, ...chosen.map(({ images }) => images.length));
  const step = whole(numbers.step);
  const [first, last] = [whole(numbers.first || '1'), whole(numbers.last || String(longest))];
  const valid = step >= 1 && first >= 1 && first <= Math.min(last, longest);
  const parts = (valid ? chosen : [])
    .map((stack) => ({ stack, indices: everyNth(first, Math.min(last, stack.images.length), step) }))
    .filter(({ indices }) => indices.length > 0)
    .map((part) => ({
      ...part,
      scout:
        part.indices.length > 1 ? scoutFor(study, { stack: part.stack, index: part.indices[0]! }) : undefined,
    }));
  const scouts = parts.filter(({ scout }) => scout).length;
  const total =
    parts.reduce((sum, { indices }) => sum + indices.length, 0) +
    (withScout ? scouts : 0) +
    (withKeys ? keys.length : 0);
  const problem = !valid
    ? `Give a step of 1 or more, and a range within 1 to ${longest.toLocaleString()}.`
    : total > MAX_FILM_CELLS && `A film holds at most ${count(MAX_FILM_CELLS, 'image')}.`;

  const add = async (): Promise<void> => {
    const cells = withKeys ? [...keys] : [];
    const unhung = new Map<FilmCell, FramePlacement>();
    for (const { stack, indices, scout } of parts) {
      const slices = await cellsOf(
        study.row,
        indices.map((index) => stack.images[index]!),
        look,
      );
      if (withScout && scout) cells.push(await scoutCell(study, scout, slices));
      cells.push(...slices);
      if (!look && stack.series.modality === 'MG')
        slices.forEach((cell, i) => unhung.set(cell, placementOf({ stack, index: indices[i]! })));
    }
    const placements = cells.map((cell) => unhung.get(cell));
    await addCells(study.row, hungMammograms(cells, placements), newSheet);
  };
  const box = (name: keyof typeof numbers, label: string, placeholder = ''): ReactElement => (
    <input
      aria-label={label}
      inputMode="numeric"
      placeholder={placeholder}
      value={numbers[name]}
      onChange={({ target }) => setNumbers({ ...numbers, [name]: target.value })}
    />
  );
  return (
    <ActionDialog
      title="Add to the film"
      description={studyLabel(study.row)}
      action={`Add ${count(total, 'image')}`}
      disabled={!!problem || total === 0}
      isForm
      className="stacked"
      onAction={() => {
        onClose();
        void attempt('Could not add to the film', add);
      }}
      onClose={onClose}
    >
      <div className="film-add-series" role="group" aria-label="Series">
        {stacks.length > 1 && (
          <FilmTick
            label="All series"
            value={unticked.length === 0}
            set={(on) => setUnticked(on ? [] : stacks)}
          />
        )}
        {stacks.map((stack) => (
          <FilmTick
            key={stack.id}
            label={[seriesName(stack.series), stack.title].filter(Boolean).join(' · ')}
            note={count(stack.images.length, 'image')}
            value={!unticked.includes(stack)}
            set={(on) => setUnticked(on ? unticked.filter((one) => one !== stack) : [...unticked, stack])}
          />
        ))}
        {keys.length > 0 && (
          <FilmTick
            label="Key images"
            note={count(keys.length, 'image')}
            value={withKeys}
            set={setWithKeys}
          />
        )}
      </div>
      <p className="film-line">
        One image in {box('step', 'One image in')} from {box('first', 'From image', '1')} to{' '}
        {box('last', 'To image', String(longest))}
      </p>
      <FilmTick
        label="Start with a scout, with reference lines"
        note={scouts === 0 && parts.length > 0 ? 'The study has none' : ''}
        disabled={scouts === 0}
        value={withScout && scouts > 0}
        set={setWithScout}
      />
      <FilmTick label="Start a new sheet" value={newSheet} set={setNewSheet} />
      <Problem text={problem} />
    </ActionDialog>
  );
}

export const offerStacks = (offer: Offer): void =>
  showDialog((close) => <AddDialog {...offer} onClose={close} />);

/** Offers a study's series and key images, or only the stack with this id. */
export function offerStudy(ref: StudyRef, stackId?: string): Promise<void> {
  return attempt('Could not add to the film', async () => {
    const study = await readStudy(ref);
    const stacks = study?.stacks.filter(({ id }) => id === (stackId ?? id)) ?? [];
    if (!study || stacks.length === 0) throw new Error('The study has no images.');
    offerStacks({ study, stacks, keys: stackId ? [] : await keyCells(study) });
  });
}
