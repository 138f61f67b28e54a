import type { Place, StoredStack } from '#app/view/stack';
import type { ViewerStudy } from '#app/view/study';
import type { Recipe } from '#app/volume/recipe';
import { imageOf } from '../../viewer/looks';
import {
  cellOf,
  changeView,
  placeIn,
  tabState,
  useViewer,
  type TabState,
  type ViewportId,
} from '../../viewer/store';
import { AS_FILED, type View } from '../../viewer/view';

export { imageOf };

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

/** A viewport that shows an image. */
export interface Shown extends ViewportId, Place {
  study: ViewerStudy;
  view: View;
}

/** The active viewport comes first. */
export function shownIn(tabId: string): Shown[] {
  const { cells, studies, active } = tabState(tabId);
  const all = cells.flatMap(({ view }, cell) => {
    const place = placeIn(studies, view);
    return view && place ? [{ tabId, cell, view, study: studies[view.studyUid]!, ...place }] : [];
  });
  return all.sort((a, b) => Number(b.cell === active) - Number(a.cell === active));
}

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
