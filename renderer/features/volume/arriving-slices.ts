import { middleOf, planeOf } from '#app/imaging/planes';
import { planeAt } from '#app/view/space';
import type { ViewerStack } from '#app/view/stack';
import { FITTED } from '#app/view/transform';
import { VolumeError } from '#app/volume/layout';
import { placementAt, planeNear, planesThrough } from '#app/volume/planes';
import { renderingOf } from '#app/volume/rendering/rendering';
import { layoutOf } from '../../pixels/stacks';
import { placeIn, updateTab, useViewer, type TabState } from '../../viewer/store';
import type { View } from '../../viewer/view';
import { imageOf, volumeCells, type VolumeCell } from './cells';
import { carriedCamera } from './mpr/planes';
import { renderingView } from './rendering/open';

const sameImages = (a: ViewerStack, b: ViewerStack): boolean =>
  a.images.length === b.images.length && a.images.every(({ key }, i) => key === b.images[i]!.key);

/** The same plane or viewpoint, on a grid that holds the volume as it now is. A path keeps its own extent. */
function refitted(cell: VolumeCell): Partial<View> | undefined {
  const { recipe, base, view, index } = cell;
  const layout = layoutOf(base);
  if (layout instanceof VolumeError) return undefined;
  const { zoom, centre } = view.camera;
  const untouched = zoom === FITTED.zoom && centre.join() === FITTED.centre.join();
  if (recipe.kind === 'rendering') {
    const { centre, spacing, size } = renderingOf(recipe.volume, layout, undefined);
    const camera = untouched ? renderingView(view, base).camera : view.camera;
    return { image: imageOf({ ...recipe, centre, spacing, size }, index), camera };
  }
  if (recipe.kind !== 'planes') return undefined;
  const plane = planeAt(cell)!;
  const through = middleOf(plane);
  const next = planesThrough(recipe.volume, layout, recipe.orientation, { through, slab: recipe.slab });
  const nearest = planeNear(next, through);
  const camera = untouched
    ? view.camera
    : carriedCamera({ ...cell, recipe, plane }, planeOf(placementAt(next, nearest))!, next, through);
  return { image: imageOf(next, nearest), camera };
}

function refit(tabId: string, tab: TabState, earlier: TabState['studies']): void {
  const cells = [...tab.cells];
  for (const one of volumeCells(tabId, tab)) {
    const before = placeIn(earlier, one.view)?.stack.derived?.base;
    const change = before && !sameImages(before, one.base) && refitted(one);
    if (change) cells[one.cell] = { ...cells[one.cell], view: { ...one.view, ...change } };
  }
  if (cells.some((cell, i) => cell !== tab.cells[i])) updateTab(tabId, { cells });
}

/** Planes and renderings on show take in slices that arrive later. */
export function watchVolumeGrowth(): void {
  useViewer.subscribe(({ tabs }, before) => {
    for (const [tabId, tab] of Object.entries(tabs)) {
      const earlier = before.tabs[tabId]?.studies;
      if (earlier && earlier !== tab.studies) refit(tabId, tab, earlier);
    }
  });
}
