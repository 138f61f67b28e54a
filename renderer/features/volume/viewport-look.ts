import { nearestPlane, unit, type Orientation, type Plane } from '#app/imaging/geometry';
import { areAlike, toPlane } from '#app/imaging/planes';
import { planeAt } from '#app/view/space';
import type { StoredStack } from '#app/view/stack';
import { FITTED } from '#app/view/transform';
import { centreOf } from '#app/volume/layout';
import { planeNear, planesThrough, standardOrientations } from '#app/volume/planes';
import type { Slab } from '#app/volume/sheet';
import { baseOf, requireLayout, volumeNameOf } from '../../pixels/stacks';
import { rearrange, viewOfStack } from '../../viewer/arranging';
import { chosenPointOf, movedTo } from '../../viewer/positions';
import { joinOthers } from '../../viewer/showing';
import { placeIn, tabState, withLinkedLooks, type ViewportId } from '../../viewer/store';
import type { Cell, View } from '../../viewer/view';
import { changeRecipe, shownIn, viewOf, type Shown } from './cells';
import { cutLike, isInPlanes } from './mpr/open';

export type Way = Plane | 'acquired';

export const shownAt = ({ tabId, cell }: ViewportId): Shown | undefined =>
  shownIn(tabId).find((one) => one.cell === cell);

/** Undefined for a rendering or a curved view. */
export function wayOf({ stack }: Shown): Way | undefined {
  const recipe = stack.derived?.recipe;
  return !recipe ? 'acquired' : recipe.kind === 'planes' ? nearestPlane(recipe.orientation) : undefined;
}

function acquiredOrientation(base: StoredStack): Orientation {
  const { across, down } = requireLayout(base);
  return [...unit(across), ...unit(down)];
}

export const slabIn = ({ stack }: Shown): Slab | undefined => {
  const recipe = stack.derived?.recipe;
  return recipe?.kind === 'rendering' ? undefined : recipe?.slab;
};

/** The viewport's series in planes, or with no orientation as acquired, at the same point and as far zoomed in. */
function recut(shown: Shown, orientation: Orientation | undefined, slab: Slab | undefined): Cell {
  const tab = tabState(shown.tabId);
  const [base, like, point] = [baseOf(shown.stack), cutLike(shown), chosenPointOf(shown)];
  const inPlanes = (): View => {
    const layout = requireLayout(base);
    const recipe = planesThrough(volumeNameOf(base), layout, orientation!, { slab });
    return viewOf(like, recipe, planeNear(recipe, centreOf(layout)));
  };
  const stored = viewOfStack(tab, like.studyUid, base);
  const { voi, invert, fusion, overlays } = like;
  const view = orientation
    ? inPlanes()
    : { ...stored, invert, fusion, overlays, voi: voi.kind === 'window' ? voi : stored.voi };
  const fresh: Cell = { tiles: tab.cells[shown.cell]!.tiles, view: { ...view, camera: FITTED } };
  if (!point) return fresh;
  const cell = { ...movedTo(tab, fresh, point), unmatched: false };
  const [from, to] = [planeAt(shown), planeAt(placeIn(tab.studies, cell.view)!)];
  const { zoom } = shown.view.camera;
  if (!from || !to || zoom <= 1) return cell;
  const [x, y] = toPlane(to, point.point);
  const basis = areAlike(from, to) ? shown.view.camera.basis : undefined;
  return { ...cell, view: { ...cell.view!, camera: { zoom, basis, centre: [x / to.columns, y / to.rows] } } };
}

/** Remakes a viewport, and those that are linked to it as far as they allow. */
function remake(id: ViewportId, make: (shown: Shown) => Cell | undefined): void {
  const cells = [...tabState(id.tabId).cells];
  const changed = withLinkedLooks(id).filter((one) => {
    try {
      const cell = make(shownAt(one)!);
      return cell && (cells[one.cell] = cell);
    } catch (error) {
      if (one.cell === id.cell) throw error;
      return false;
    }
  });
  if (changed.length === 0) return;
  rearrange(id.tabId, { cells });
  for (const one of changed.reverse()) joinOthers(one);
}

export function showAlong(id: ViewportId, orientation: Orientation): void {
  remake(id, (shown) => (shown.cell === id.cell ? recut(shown, orientation, slabIn(shown)) : undefined));
}

export function showIn(id: ViewportId, way: Way): void {
  const from = planeAt(shownAt(id)!);
  remake(id, (shown) => {
    const plane = planeAt(shown);
    if (shown.cell !== id.cell && !(from && plane && areAlike(from, plane))) return undefined;
    return recut(shown, way === 'acquired' ? undefined : standardOrientations[way], slabIn(shown));
  });
}

/** From the slices as acquired through the two other planes, and back. */
export function showNextPlane(id: ViewportId): void {
  const shown = shownAt(id)!;
  const own = nearestPlane(acquiredOrientation(baseOf(shown.stack)));
  const first: Way = slabIn(shown) || isInPlanes(id.tabId) ? own : 'acquired';
  const ways = [first, ...(Object.keys(standardOrientations) as Plane[]).filter((plane) => plane !== own)];
  const way = wayOf(shown);
  showIn(id, ways[way === undefined ? 0 : (Math.max(0, ways.indexOf(way)) + 1) % ways.length]!);
}

/** A MIP keeps what is removed from it, and takes nothing over from another. */
export function setSlab(id: ViewportId, given: Slab | undefined): void {
  const slab = given && { mode: given.mode, thickness: given.thickness };
  for (const shown of withLinkedLooks(id).map((one) => shownAt(one)!)) {
    const recipe = shown.stack.derived?.recipe;
    if (!recipe || recipe.kind === 'rendering') continue;
    const removed = slab?.mode === 'max' ? recipe.slab?.removed : undefined;
    changeRecipe(shown, { ...recipe, slab: slab && removed ? { ...slab, removed } : slab });
  }
  // Slices as acquired become planes that lie as they do.
  if (slab)
    remake(id, (shown) =>
      shown.stack.derived ? undefined : recut(shown, acquiredOrientation(baseOf(shown.stack)), slab),
    );
}
