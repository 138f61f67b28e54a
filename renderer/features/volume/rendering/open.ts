import type { ViewerStack } from '#app/view/stack';
import { recipeOf } from '#app/volume/image-name';
import { renderingOf, type Rendering } from '#app/volume/rendering/rendering';
import { transferPresets } from '#app/volume/rendering/transfer';
import { baseOf, requireLayout, volumeNameOf } from '../../../pixels/stacks';
import { rearrange } from '../../../viewer/arranging';
import { renderingCamera } from '../../../viewer/looks';
import { chosenPointOf } from '../../../viewer/positions';
import { joinOthers } from '../../../viewer/showing';
import { tabState } from '../../../viewer/store';
import { AS_FILED, type View } from '../../../viewer/view';
import { ofKind, shownIn, viewOf, volumeCells, type VolumeCell } from '../cells';
import { addViews } from '../layouts';
import { builtFrom, isInPlanes } from '../mpr/open';
import { showIn } from '../viewport-look';

export const RENDERING_PANEL = 'rendering';

/** The active viewport if it shows a rendering, or else the first that does. */
export function renderingCell(tabId: string, cells = volumeCells(tabId)): VolumeCell<Rendering> | undefined {
  const all = ofKind(cells, 'rendering');
  return all.find(({ cell }) => cell === tabState(tabId).active) ?? all[0];
}

/** A stored stack from the front. PET or SPECT is a rotating MIP unless told otherwise. */
export function renderingView(
  from: View,
  stack: ViewerStack,
  mip = ['PT', 'NM'].includes(stack.series.modality),
): View {
  const transfer = mip ? undefined : Object.values(transferPresets(stack.series.modality))[0];
  const recipe = renderingOf(volumeNameOf(stack), requireLayout(stack), transfer);
  return { ...viewOf({ ...from, ...AS_FILED }, recipe), camera: renderingCamera(stack) };
}

/** The active viewport's own, or one of its series that stands beside its planes. */
export function activeRendering(tabId: string): VolumeCell | undefined {
  const [active] = shownIn(tabId);
  const all = ofKind(volumeCells(tabId), 'rendering').filter(
    ({ base }) => active && base === baseOf(active.stack),
  );
  return all.find(({ cell }) => cell === active!.cell) ?? (isInPlanes(tabId) ? all[0] : undefined);
}

/** Beside three planes it comes and goes as a viewport of its own. Otherwise the active viewport turns into it. */
export function toggleRendering(tabId: string): void {
  const [active, present, beside] = [shownIn(tabId)[0]!, activeRendering(tabId), isInPlanes(tabId)];
  if (present)
    return beside ? addViews(tabId, [], ({ cell }) => cell === present.cell) : showIn(present, 'acquired');
  const base = baseOf(active.stack);
  const [fresh, [earlier]] = [renderingView(active.view, base), builtFrom(tabId, base, 'rendering')];
  const fieldOf = ({ image }: View): number => {
    const { size, spacing } = recipeOf(image) as Rendering;
    return size * spacing;
  };
  const view = earlier && fieldOf(earlier) >= fieldOf(fresh) - 1e-3 ? earlier : fresh;
  if (beside) return addViews(tabId, [view], () => false);
  rearrange(tabId, {
    cells: tabState(tabId).cells.with(active.cell, { view, focus: chosenPointOf(active) }),
  });
  joinOthers(active);
}
