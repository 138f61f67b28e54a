import { groupKeyOf, listedStacks } from '#app/view/second-axis';
import { viewportsIn } from '#app/view/grid';
import type { StoredStack } from '#app/view/stack';
import type { ViewerStudy } from '#app/view/study';
import { recipeOf } from '#app/volume/image-name';
import { baseOf } from '../pixels/stacks';
import {
  align,
  placeIn,
  showingIn,
  tabState,
  updateTab,
  useViewer,
  type PastLayout,
  type TabState,
} from './store';
import { openingView, type Cell, type View, type ViewportGrid } from './view';

const MOST_EARLIER = 50;

/** A curved view and its cross-sections are one piece of work. */
export const workIn = ({ image }: View): 'planes' | 'rendering' | 'path' => {
  const kind = recipeOf(image)?.kind;
  return kind === 'planes' || kind === 'rendering' ? kind : 'path';
};

/** What the tab remembers, with what is now on show. */
export function remembered({ studies, cells, ...tab }: TabState): Pick<TabState, 'left' | 'built'> {
  const [left, built] = [{ ...tab.left }, { ...tab.built }];
  const shown = cells.flatMap((cell) => showingIn(studies, cell) ?? []);
  for (const { view, place } of shown) left[place.stack.id] = view;
  for (const { view, place } of shown) if (!place.stack.derived) left[groupKeyOf(baseOf(place.stack))] = view;
  const derived = shown.filter(({ place }) => place.stack.derived);
  for (const [id, ofStack] of Map.groupBy(derived, ({ place }) => baseOf(place.stack).id))
    for (const [work, views] of Map.groupBy(
      ofStack.map(({ view }) => view),
      workIn,
    ))
      if (work !== 'planes' || views.length >= 3)
        built[id] = [...(built[id] ?? []).filter((view) => workIn(view) !== work), ...views];
  return { left, built };
}

const layoutOf = ({ grid, cells, active, flat, step }: TabState): PastLayout => ({
  grid,
  cells,
  active,
  flat,
  step,
});

/** Changes what the viewports hold, so that nothing of what they held is lost and the reader can go back. */
export function rearrange(tabId: string, change: Partial<PastLayout> = {}): void {
  const tab = tabState(tabId);
  const earlier = [...tab.earlier, layoutOf(tab)].slice(-MOST_EARLIER);
  updateTab(tabId, { ...remembered(tab), ...change, earlier, later: [], automatic: false });
  if (change.grid) useViewer.setState({ filled: false });
}

/** Leaves out what has since been deleted, or found to be another patient's. */
export const standingCells = (studies: TabState['studies'], cells: readonly Cell[]): Cell[] =>
  cells.map((cell) => {
    const { view, document } = cell;
    return (view ? placeIn(studies, view) : !document || studies[document.studyUid]) ? cell : {};
  });

export function stepLayout(tabId: string, way: 'earlier' | 'later'): void {
  const tab = tabState(tabId);
  const [next, back] = [tab[way].at(-1), way === 'earlier' ? 'later' : 'earlier'] as const;
  if (!next) return;
  const lists = { [way]: tab[way].slice(0, -1), [back]: [...tab[back], layoutOf(tab)] };
  updateTab(tabId, { ...remembered(tab), ...next, cells: standingCells(tab.studies, next.cells), ...lists });
  useViewer.setState({ filled: false });
}

/** A stack as it was left. */
export function viewOfStack({ studies, left }: TabState, studyUid: string, stack: StoredStack): View {
  const earlier = left[stack.id];
  return placeIn(studies, earlier)?.stack === stack ? earlier! : openingView(studyUid, stack);
}

/** Of a stack's phases, the one that is on show, or else that was last. */
export function latestPhase(tab: TabState, stack: StoredStack): StoredStack {
  const { studies, cells, active, left } = tab;
  const views = stack.axis
    ? [cells[active]!.view, ...cells.map(({ view }) => view), left[stack.axis.key]]
    : [];
  const bases = views.flatMap((view) => placeIn(studies, view) ?? []).map((place) => baseOf(place.stack));
  return bases.find(({ axis }) => axis?.key === stack.axis?.key) ?? stack;
}

/** Further phases come after every series. */
const inTurn = (study: ViewerStudy | undefined): StoredStack[] =>
  study ? [...new Set([...listedStacks(study), ...study.stacks])] : [];

/** Keeps what is on show, the active viewport first of all, and fills new viewports with stacks that are not. */
export function setGrid(tabId: string, ownUid: string, grid: ViewportGrid): void {
  const tab = { ...tabState(tabId), ...remembered(tabState(tabId)) };
  const length = viewportsIn(grid);
  const active = Math.min(tab.active, length - 1);
  const kept = tab.cells.slice(0, length).with(active, tab.cells[tab.active]!);
  const shown = new Set(
    kept.flatMap(({ view }) => placeIn(tab.studies, view) ?? []).map(({ stack }) => baseOf(stack)),
  );
  const spare = inTurn(tab.studies[ownUid]).filter((stack) => !shown.has(stack));
  const cells = Array.from({ length }, (_, i): Cell => {
    const stack = kept[i] ? undefined : spare.shift();
    return kept[i] ?? (stack ? { view: viewOfStack(tab, ownUid, stack) } : {});
  });
  rearrange(tabId, { grid, cells, active });
  align({ tabId, cell: active });
}
