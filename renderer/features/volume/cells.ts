import type { Place, StoredStack } from '#app/view/stack';
import { Recipe } from '#app/volume/recipe';
import {
  cellOf,
  changeView,
  currentPlace,
  placeIn,
  tabState,
  updateTab,
  useViewer,
  type Cell,
  type TabState,
  type ViewportId,
} from '../../viewer/store';
import { AS_FILED, type Arrangement, type Grid, type View } from '../../viewer/view';

export type RecipeOf<Kind extends Recipe['kind']> = Extract<Recipe, { kind: Kind }>;

/** A viewport that shows something made from a volume. */
export interface VolumeCell<R extends Recipe = Recipe> extends ViewportId, Place {
  view: View;
  recipe: R;
  base: StoredStack;
}

export function volumeCells(
  tabId: string,
  { studies, cells }: Pick<TabState, 'studies' | 'cells'> = tabState(tabId),
): VolumeCell[] {
  return cells.flatMap(({ view }, cell) => {
    const place = placeIn(studies, view);
    return place?.stack.derived ? [{ tabId, cell, view: view!, ...place, ...place.stack.derived }] : [];
  });
}

export const ofKind = <Kind extends Recipe['kind']>(
  cells: VolumeCell[],
  kind: Kind,
): VolumeCell<RecipeOf<Kind>>[] =>
  cells.filter((one): one is VolumeCell<RecipeOf<Kind>> => one.recipe.kind === kind);

/** Renders again when any viewport of the tab changes. */
export function useVolumeCells(tabId: string): VolumeCell[] {
  const cells = useViewer((state) => tabState(tabId, state).cells);
  const studies = useViewer((state) => tabState(tabId, state).studies);
  return volumeCells(tabId, { studies, cells });
}

/** The active viewport if it shows a volume, or else the first that does. */
export function leadingCell(tabId: string): VolumeCell | undefined {
  const cells = volumeCells(tabId);
  return cells.find(({ cell }) => cell === tabState(tabId).active) ?? cells[0];
}

/** Whether the active viewport shows a stored series, such as a prior, that no volume on show is made from. */
export function isOtherSeriesActive(tabId: string): boolean {
  const stack = currentPlace(tabState(tabId))?.stack;
  return !!stack && !stack.derived && !volumeCells(tabId).some(({ base }) => base === stack);
}

/** `index` counts from 0. */
export const imageOf = (recipe: Recipe, index: number): View['image'] => ({
  recipe: Recipe.parse(recipe),
  frame: index + 1,
});

/** A fresh view of a recipe, with the window, fusion and overlays of the view that it is made from. */
export const viewOf = (
  { studyUid, voi, invert, fusion, overlays }: View,
  recipe: Recipe,
  index = 0,
): View => ({
  ...AS_FILED,
  studyUid,
  voi: voi.kind === 'window' ? voi : AS_FILED.voi,
  invert,
  fusion,
  overlays,
  image: imageOf(recipe, index),
});

/** Gives a viewport another recipe, at the same index unless told. */
export function changeRecipe(id: ViewportId, recipe: Recipe, index = cellOf(id).view!.image.frame - 1): void {
  changeView(id, { image: imageOf(recipe, index) });
}

function gridFor(count: number): Grid {
  if (count <= 3) return { rows: 1, columns: count };
  return count === 4 ? { rows: 2, columns: 2 } : { rows: Math.ceil(count / 3), columns: 3 };
}

/** Lays the tab out with these views alone. The 2D arrangement is kept to go back to. */
export function showViews(tabId: string, views: View[], active = 0): void {
  const tab = tabState(tabId);
  const grid = gridFor(views.length);
  const cells = Array.from({ length: grid.rows * grid.columns }, (_, i): Cell =>
    views[i] ? { view: views[i] } : {},
  );
  const flat =
    volumeCells(tabId).length > 0 ? tab.flat : { grid: tab.grid, cells: tab.cells, active: tab.active };
  updateTab(tabId, { grid, cells, active, flat, automatic: false, protocol: undefined });
  useViewer.setState({ filled: false });
}

/** Lays the tab out as it was saved. A viewport whose images are gone stays empty, but the active one must stand. */
export function restoreArrangement(tabId: string, { grid, cells, active }: Arrangement): void {
  const { studies } = tabState(tabId);
  const standing = cells.map((cell): Cell => (placeIn(studies, cell.view) ? cell : {}));
  if (!standing[active]!.view)
    throw new Error('The series that it was made from was not found in this study.');
  showViews(tabId, [standing[active]!.view]);
  updateTab(tabId, { grid, cells: standing, active });
}

/** Adds views beside those of volumes that are on show, in place of the ones that are `outdone`. */
export function addViews(tabId: string, views: View[], outdone: (cell: VolumeCell) => boolean): void {
  const kept = volumeCells(tabId)
    .filter((cell) => !outdone(cell))
    .slice(0, 12 - views.length);
  showViews(
    tabId,
    [...kept.map(({ view }) => view), ...views],
    Math.min(kept.length, kept.length + views.length - 1),
  );
}

/** Goes back to the 2D arrangement, or without one to the series itself. */
export function leaveVolume(tabId: string): void {
  const { flat, studies } = tabState(tabId);
  const { base, view } = leadingCell(tabId)!;
  const { uid, frame } = base.images[base.images.length >> 1]!;
  const stands = flat?.cells.every((cell) => !cell.view || placeIn(studies, cell.view));
  const alone = {
    grid: gridFor(1),
    cells: [{ view: { ...AS_FILED, studyUid: view.studyUid, image: { uid, frame } } }],
    active: 0,
  };
  updateTab(tabId, { ...(stands ? flat : alone), flat: undefined });
  useViewer.setState({ filled: false });
}
