import { SlidersHorizontal } from 'lucide-react';
import type { ReactElement } from 'react';
import { standardViews } from '#app/volume/rendering/rendering';
import { transferPresets, type Transfer } from '#app/volume/rendering/transfer';
import { Button } from '../../../ui/components/Button';
import type { MenuEntry } from '../../../ui/components/Menu';
import { wordedMenu } from '../../../ui/components/worded-menu';
import type { TabProps } from '../../../viewer/extensions';
import { changeView, showPanel } from '../../../viewer/store';
import { AS_FILED } from '../../../viewer/view';
import { changeRecipe, imageOf, useVolumeCells } from '../cells';
import { RENDERING_PANEL, renderingCell } from './open';

export function RenderingControls({ tabId }: TabProps): ReactElement | undefined {
  const cell = renderingCell(tabId, useVolumeCells(tabId));
  if (!cell) return undefined;
  const { recipe, base, index } = cell;
  const presets: [string, Transfer | undefined][] = [
    ...Object.entries(transferPresets(base.series.modality)),
    ['MIP', undefined],
  ];
  const current = presets.find(
    ([, transfer]) => JSON.stringify(transfer) === JSON.stringify(recipe.transfer),
  )?.[0];
  const presetMenu = presets.map(([label, transfer]): MenuEntry => ({
    label,
    checked: label === current,
    run: () =>
      changeView(cell, { image: imageOf({ ...recipe, transfer }, index), voi: AS_FILED.voi, invert: false }),
  }));
  const viewMenu = Object.entries(standardViews).map(([side, orientation]): MenuEntry => ({
    label: `From the ${side.toLowerCase()}`,
    run: () => changeRecipe(cell, { ...recipe, orientation }, 0),
  }));
  return (
    <div className="volume-group">
      {wordedMenu(`3D: ${current ?? 'Edited'}`, presetMenu)}
      {wordedMenu('Viewpoint', viewMenu)}
      <Button variant="quiet" icon={SlidersHorizontal} onClick={() => showPanel(RENDERING_PANEL)}>
        Adjust
      </Button>
    </div>
  );
}
