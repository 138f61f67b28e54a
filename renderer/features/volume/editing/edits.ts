import { create } from 'zustand';
import { messageOf } from '#app/base/errors';
import { Recipe, removalsOf } from '#app/volume/recipe';
import { MOST_REMOVALS, type Removal, type Tissue } from '#app/volume/removal';
import { runTask } from '../../../pixels/analysis/tasks';
import { frames, volumes } from '../../../pixels/frames';
import { toast } from '../../../ui/components/toast';
import { slotOf } from '../../../viewer/displayed';
import { tabState } from '../../../viewer/store';
import { changeRecipe, volumeCells, type VolumeCell } from '../cells';

type Removals = readonly Removal[];

const isMipSlab = ({ recipe }: VolumeCell): boolean =>
  recipe.kind !== 'rendering' && recipe.slab?.mode === 'max';

/** The active viewport if it shows a rendering or a MIP slab, or else the first that does. */
export function editedCell(tabId: string, cells = volumeCells(tabId)): VolumeCell | undefined {
  const all = [...cells.filter(({ recipe }) => recipe.kind === 'rendering'), ...cells.filter(isMipSlab)];
  return all.find(({ cell }) => cell === tabState(tabId).active) ?? all[0];
}

function without(recipe: Recipe, removals: Removals): Recipe {
  const removed = removals.length > 0 ? removals : undefined;
  return Recipe.parse(
    recipe.kind === 'rendering' ? { ...recipe, removed } : { ...recipe, slab: { ...recipe.slab, removed } },
  );
}

interface History {
  /** The series and the removals that it leads up to, as text. */
  at: string;
  undo: Removals[];
  redo: Removals[];
}

/** By viewport. */
export const useHistories = create<Record<string, History>>(() => ({}));

/** The viewport whose edit is under way. */
export const useEditing = create<{ slot?: string | undefined }>(() => ({}));

const stateOf = ({ base, recipe }: VolumeCell, removals = removalsOf(recipe)): string =>
  JSON.stringify([base.id, removals]);

/** A view that came from elsewhere, such as a snapshot, has its removals undone from the last. */
export function historyOf(cell: VolumeCell): History {
  const [known, removals] = [useHistories.getState()[slotOf(cell)], removalsOf(cell.recipe)];
  if (known?.at === stateOf(cell)) return known;
  return { at: stateOf(cell), undo: removals.map((_, i) => removals.slice(0, i)), redo: [] };
}

/** The view changes only once the volume is ready, so a refusal or a cancel leaves it as it was. */
async function apply(
  cell: VolumeCell,
  label: string,
  wanted: Removals,
  history: Omit<History, 'at'>,
): Promise<void> {
  const { tabId, base } = cell;
  const removals = removalsOf(without(cell.recipe, wanted));
  const ready = await runTask(label, async (signal, progress) => {
    useEditing.setState({ slot: slotOf(cell) });
    const held = volumes.want(base, tabId, removals);
    const stop = frames.subscribe(() => progress(held.loaded / base.images.length));
    const cancelled = new Promise((_, reject) =>
      signal.addEventListener('abort', () => reject(signal.reason)),
    );
    try {
      return await Promise.race([held.done, cancelled]);
    } finally {
      stop();
      useEditing.setState({ slot: undefined });
      volumes.giveUp(base, removals);
    }
  });
  // The reader may have turned it meanwhile, or gone on to something else.
  const cells = volumeCells(tabId).filter((one) => one.base.id === base.id);
  const now = cells.find((one) => one.cell === cell.cell && one.recipe.kind === cell.recipe.kind);
  if (!ready || !now || stateOf(now) !== stateOf(cell)) return;
  for (const one of isMipSlab(cell) ? cells.filter(isMipSlab) : [now]) {
    useHistories.setState({ [slotOf(one)]: { ...history, at: stateOf(one, removals) } });
    changeRecipe(one, without(one.recipe, removals));
  }
}

/** A method that does not suit is no failure of the program, so its reason passes by itself. */
const sayWhy = (error: unknown): void => void toast(messageOf(error), { tone: 'warning' });

export async function changeRemovals(cell: VolumeCell, label: string, removals: Removals): Promise<void> {
  if (removals.length > MOST_REMOVALS)
    return sayWhy(new Error(`A rendering takes ${MOST_REMOVALS} edits. Undo some first.`));
  const undo = [...historyOf(cell).undo, removalsOf(cell.recipe)];
  await apply(cell, label, removals, { undo, redo: [] }).catch(sayWhy);
}

export const isRemoved = ({ recipe }: VolumeCell, tissue: Tissue['kind']): boolean =>
  removalsOf(recipe).some(({ kind }) => kind === tissue);

export function toggleTissue(cell: VolumeCell, tissue: Tissue['kind']): Promise<void> {
  const others = removalsOf(cell.recipe).filter(({ kind }) => kind !== tissue);
  return isRemoved(cell, tissue)
    ? changeRemovals(cell, `Restoring the ${tissue}`, others)
    : changeRemovals(cell, `Removing the ${tissue}`, [...others, { kind: tissue }]);
}

export async function stepEdits(cell: VolumeCell, way: 'undo' | 'redo'): Promise<void> {
  const [history, back] = [historyOf(cell), way === 'undo' ? 'redo' : 'undo'] as const;
  const next = {
    ...history,
    [way]: history[way].slice(0, -1),
    [back]: [...history[back], removalsOf(cell.recipe)],
  };
  await apply(cell, way === 'undo' ? 'Undoing' : 'Redoing', history[way].at(-1)!, next).catch(sayWhy);
}
