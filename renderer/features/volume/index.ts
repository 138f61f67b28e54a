import { at } from '../../platform/ordered';
import { studiesOf } from '../../viewer/api';
import type { SeriesClick } from '../../viewer/extensions';
import type { Feature } from '../feature';
import { VolumeBar } from './VolumeBar';
import { VolumeToolbar } from './VolumeToolbar';
import { watchVolumeGrowth } from './arriving-slices';
import { volumeCommands } from './commands';
import { depthTool } from './depth-tool';
import { watchEditKeys } from './editing/commands';
import { useHistories } from './editing/edits';
import { ProgressLayer } from './editing/ProgressLayer';
import { ScalpelLayer, scalpelTool } from './editing/scalpel';
import { ColourBarLayer } from './fusion/ColourBarLayer';
import { FusionBar } from './fusion/FusionBar';
import { fusionMenu } from './fusion/menu';
import { CrosshairLayer } from './mpr/CrosshairLayer';
import { crosshairTool } from './mpr/crosshair-tool';
import { OutlineLayer } from './overlays/OutlineLayer';
import { OverlaysPanel } from './overlays/OverlaysPanel';
import { isPartSet, setsIn } from './overlays/sets';
import { OVERLAYS_PANEL, showSeries } from './overlays/show';
import { PathLayer } from './path/PathLayer';
import { watchPathKeys } from './path/path';
import { pathMenu, pathTool } from './path/path-tool';
import { MarkerLayer } from './rendering/MarkerLayer';
import { RenderingPanel } from './rendering/RenderingPanel';
import { RENDERING_PANEL, renderingCell } from './rendering/open';
import { turnTool } from './rendering/turn-tool';
import { useAdditions } from './use-additions';

export { ofKind, shownIn, useVolumeCells, type Shown } from './cells';
export { pointSeen } from './depth-tool';
export { changeViews, fusedPet } from './fusion/open';
export { restoreArrangement } from './layouts';
export { showPlane } from './mpr/open';
export { loadSet } from './overlays/sets';
export { NumberField } from './NumberField';
export { useAwaiting, useValuesOnCut } from './use-additions';
export { PATH_COLOUR, seenOnCanvas } from './path/PathLayer';
export { cellsOfPath, closePath, deletePath, showPath, stackOfPath, undoEdit } from './path/kept';
export { addPath, changePath, pathDrafts, useEarlierShapes, type Path } from './path/store';
export { showAlong } from './viewport-look';

function openPartSet({ tabId, study, series, instance, show }: SeriesClick): boolean {
  if (!(instance ? [instance] : series.instances).some(isPartSet)) return false;
  void showSeries(tabId, study, series, show);
  return true;
}

/** Reformatting, 3D rendering, fusion, segments and structures. */
export const volume: Feature = {
  commands: [at(210, volumeCommands)],
  commandStores: [at(21, useHistories)],
  onStart: [at(10, watchPathKeys), at(20, watchVolumeGrowth), at(22, watchEditKeys)],
  viewer: {
    layers: [
      at(10, OutlineLayer),
      at(20, ColourBarLayer),
      at(50, CrosshairLayer),
      at(60, PathLayer),
      at(70, MarkerLayer),
      at(86, ScalpelLayer),
      at(87, ProgressLayer),
    ],
    panels: [
      at(10, {
        id: OVERLAYS_PANEL,
        title: 'Segments and structures',
        Component: OverlaysPanel,
        applies: (tabId) => Object.values(studiesOf(tabId)).some((study) => setsIn(study).length > 0),
      }),
      at(20, {
        id: RENDERING_PANEL,
        title: '3D',
        Component: RenderingPanel,
        applies: (tabId) => renderingCell(tabId) !== undefined,
      }),
    ],
    toolbarGroups: [at(10, VolumeToolbar)],
    bars: [at(10, VolumeBar), at(20, FusionBar)],
    pointerTools: [
      at(6, scalpelTool),
      at(10, pathTool),
      at(25, depthTool),
      at(30, crosshairTool),
      at(40, turnTool),
    ],
    menuGroups: [at(10, pathMenu), at(30, fusionMenu)],
    seriesOpeners: [at(20, openPartSet)],
    additionHooks: [at(10, useAdditions)],
  },
};
