import './rendering.css';
import type { ReactElement } from 'react';
import type { Vector } from '#app/imaging/geometry';
import { VolumeError } from '#app/volume/layout';
import { boxOf, type Rendering } from '#app/volume/rendering/rendering';
import { useLoadingProgress, volumes } from '../../../pixels/frames';
import { layoutOf } from '../../../pixels/stacks';
import { Button } from '../../../ui/components/Button';
import type { TabProps } from '../../../viewer/extensions';
import { changeRecipe, useVolumeCells, type VolumeCell } from '../cells';
import { renderingCell } from './open';
import { TransferEditor } from './TransferEditor';

/** By axis, the side at its low end and at its high end. */
const SIDES = [
  ['right', 'left'],
  ['front', 'back'],
  ['feet', 'head'],
];

function Cropping({ cell }: { cell: VolumeCell<Rendering> }): ReactElement | undefined {
  const layout = layoutOf(cell.base);
  if (layout instanceof VolumeError) return undefined;
  const { recipe } = cell;
  const whole = boxOf(layout);
  const crop = recipe.crop ?? whole;
  const slider = (axis: number, end: number): ReactElement => {
    const inwards = end === 0 ? 1 : -1;
    const cutOf = (side: number): number => Math.abs(crop[side]![axis]! - whole[side]![axis]!);
    const length = whole[1][axis]! - whole[0][axis]!;
    const cut = (millimetres: number): void => {
      const at =
        whole[end]![axis]! + inwards * Math.max(0, Math.min(millimetres, length - cutOf(1 - end) - 1));
      const corners = crop.with(end, crop[end]!.with(axis, at) as Vector) as [Vector, Vector];
      changeRecipe(cell, { ...recipe, crop: corners.join() === whole.join() ? undefined : corners });
    };
    return (
      <label key={`${axis} ${end}`}>
        <span>From the {SIDES[axis]![end]}</span>
        <input
          type="range"
          max={Math.floor(length)}
          value={Math.round(cutOf(end))}
          onChange={({ target }) => cut(Number(target.value))}
        />
        <span className="muted" aria-hidden>{`${Math.round(cutOf(end))} mm`}</span>
      </label>
    );
  };
  return (
    <fieldset className="cropping">
      <legend>Crop</legend>
      {SIDES.flatMap((_, axis) => [slider(axis, 0), slider(axis, 1)])}
      <Button
        variant="quiet"
        disabled={!recipe.crop}
        onClick={() => changeRecipe(cell, { ...recipe, crop: undefined })}
      >
        Show all
      </Button>
    </fieldset>
  );
}

export function RenderingPanel({ tabId }: TabProps): ReactElement | undefined {
  useLoadingProgress();
  const cell = renderingCell(tabId, useVolumeCells(tabId));
  if (!cell) return undefined;
  const { recipe, base } = cell;
  return (
    <div className="rendering-panel">
      {recipe.transfer ? (
        <TransferEditor
          transfer={recipe.transfer}
          volume={volumes.peek(base)?.volume}
          onChange={(transfer) => changeRecipe(cell, { ...recipe, transfer })}
        />
      ) : (
        <p className="muted">A MIP has a window in place of a transfer function: drag it with Shift.</p>
      )}
      <Cropping cell={cell} />
    </div>
  );
}
