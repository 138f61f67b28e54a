import { create } from 'zustand';
import { emptyComposition, type Composition, type FilmCell } from '#app/contract/print/film';
import { useNavigation } from '../../../ui/navigation';
import { imagesIn, type Cells } from './edits';

const MOST_UNDOS = 100;

export type FilmTool = 'arrange' | 'window' | 'zoom' | 'pan';

interface FilmState {
  /** As it is shown, even in the middle of a drag. */
  composition: Composition;
  /** As of the last finished change. This is what is kept and checked. */
  settled: Composition;
  loaded: boolean;
  done: Composition[];
  undone: Composition[];
  /** Cells' IDs. */
  selected: ReadonlySet<string>;
  /** The cell that keys act from. */
  current: string | undefined;
  tool: FilmTool;
  /** Windowing, zooming and turning act on every image, and not only the selected ones. */
  all: boolean;
}

const EMPTY = emptyComposition();

export const useFilm = create<FilmState>(() => ({
  composition: EMPTY,
  settled: EMPTY,
  loaded: false,
  done: [],
  undone: [],
  selected: new Set(),
  current: undefined,
  tool: 'arrange',
  all: false,
}));

export function isFilmShown(): boolean {
  const { screen, activeTab } = useNavigation.getState();
  return screen === 'film' && activeTab === null;
}

export const filmCells = (): Cells => useFilm.getState().composition.cells;

/** Replaces the composition, without adding a step to undo. */
export function replaceFilm(composition: Composition, more: Partial<FilmState> = {}): void {
  const { selected, current } = useFilm.getState();
  const ids = new Set(imagesIn(composition.cells).map(({ id }) => id));
  useFilm.setState({
    composition,
    settled: composition,
    selected: new Set([...selected].filter((id) => ids.has(id))),
    current: current !== undefined && ids.has(current) ? current : undefined,
    ...more,
  });
}

/** Shows a change that `commitDraft` will finish. */
export const draft = (change: Partial<Composition>): void =>
  useFilm.setState(({ composition }) => ({ composition: { ...composition, ...change } }));

export function commitDraft(): void {
  const { composition, settled, done } = useFilm.getState();
  if (composition !== settled)
    replaceFilm(composition, { done: [...done, settled].slice(-MOST_UNDOS), undone: [] });
}

export function changeFilm(change: Partial<Composition>): void {
  draft(change);
  commitDraft();
}

export function undoFilm(): void {
  const { settled, done, undone } = useFilm.getState();
  if (done.length > 0) replaceFilm(done.at(-1)!, { done: done.slice(0, -1), undone: [...undone, settled] });
}

export function redoFilm(): void {
  const { settled, done, undone } = useFilm.getState();
  if (undone.length > 0)
    replaceFilm(undone.at(-1)!, { done: [...done, settled], undone: undone.slice(0, -1) });
}

export function select(id: string, how: 'only' | 'toggle' | 'range' = 'only'): void {
  const { selected, current } = useFilm.getState();
  const next = new Set(how === 'only' ? [] : selected);
  if (how === 'range') {
    const ids = imagesIn(filmCells()).map((cell) => cell.id);
    const ends = [ids.indexOf(current ?? id), ids.indexOf(id)];
    for (const one of ids.slice(Math.min(...ends), Math.max(...ends) + 1)) next.add(one);
  } else if (!next.delete(id)) next.add(id);
  useFilm.setState({ selected: next, current: id });
}

/** What a change of view acts on. A scout is unlike its slices, so it must be selected. */
export const targetCells = ({ composition, selected, all } = useFilm.getState()): FilmCell[] =>
  imagesIn(composition.cells).filter(({ id, scoutOf }) => selected.has(id) || (all && !scoutOf));

/** The cell whose window or zoom the other targets take. */
export function leadingCell(state = useFilm.getState()): FilmCell | undefined {
  const targets = targetCells(state);
  return targets.find(({ id }) => id === state.current) ?? targets[0];
}
