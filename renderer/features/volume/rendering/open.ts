import type { ViewerStack } from '#app/view/stack';
import { FITTED } from '#app/view/transform';
import { extentAlong } from '#app/volume/layout';
import { renderingOf, type Rendering } from '#app/volume/rendering/rendering';
import { transferPresets } from '#app/volume/rendering/transfer';
import { baseOf, requireLayout, volumeNameOf } from '../../../pixels/stacks';
import { activeId, cellOf, placeAt, tabState } from '../../../viewer/store';
import { AS_FILED, type View } from '../../../viewer/view';
import {
  addViews,
  isOtherSeriesActive,
  leadingCell,
  leaveVolume,
  ofKind,
  viewOf,
  volumeCells,
  type VolumeCell,
} from '../cells';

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
  const layout = requireLayout(stack);
  const transfer = mip ? undefined : Object.values(transferPresets(stack.series.modality))[0];
  const [[left, right], [feet, head]] = [extentAlong(layout, [1, 0, 0]), extentAlong(layout, [0, 0, 1])];
  const size: [number, number] = [1.1 * (right - left) || 1, 1.1 * (head - feet) || 1];
  return {
    ...viewOf({ ...from, ...AS_FILED }, renderingOf(volumeNameOf(stack), layout, transfer)),
    camera: { ...FITTED, basis: { kind: 'field', size } },
  };
}

export function toggleRendering(tabId: string): void {
  const isRendering = ({ recipe }: VolumeCell): boolean => recipe.kind === 'rendering';
  const afresh = isOtherSeriesActive(tabId);
  if (!afresh && renderingCell(tabId))
    return volumeCells(tabId).every(isRendering) ? leaveVolume(tabId) : addViews(tabId, [], isRendering);
  const id = (afresh ? undefined : leadingCell(tabId)) ?? activeId(tabId);
  addViews(
    tabId,
    [renderingView(cellOf(id).view!, baseOf(placeAt(id)!.stack))],
    afresh ? () => true : isRendering,
  );
}
