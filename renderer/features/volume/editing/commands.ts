import { Bone, BedSingle, Lasso, Redo2, RotateCcw, Slice, Undo2, type LucideIcon } from 'lucide-react';
import { removalsOf } from '#app/volume/recipe';
import type { Tissue } from '#app/volume/removal';
import { chordOf } from '../../../commands/chord';
import type { Command } from '../../../commands/command';
import { runCommand } from '../../../commands/table';
import { activeTab } from '../../../viewer/command-helpers';
import { setTool, tabState, useViewer } from '../../../viewer/store';
import type { VolumeCell } from '../cells';
import { renderingCell } from '../rendering/open';
import { changeRemovals, editedCell, historyOf, isRemoved, stepEdits, toggleTissue } from './edits';
import { CUT_INSIDE, isScalpel, KEEP_INSIDE } from './scalpel';

const target = (): VolumeCell | undefined => editedCell(activeTab() ?? '');

const scalpel = (tool: string, label: string, icon: LucideIcon, keys: string[]): Command => ({
  ...{ section: 'Volume', label, icon, keys, startsGroup: tool === CUT_INSIDE },
  enabled: () => renderingCell(activeTab() ?? '') !== undefined,
  whyNot: 'The scalpel cuts in a rendering. Open one first.',
  active: () => useViewer.getState().tool === tool,
  run: () => setTool(useViewer.getState().tool === tool ? 'window' : tool),
});

const tissue = (kind: Tissue['kind'], label: string, icon: LucideIcon): Command => ({
  ...{ section: 'Volume', label, icon },
  enabled: () => target()?.base.series.modality === 'CT',
  whyNot: () =>
    target()
      ? 'It is found by its density, so it needs a CT.'
      : 'It is for a rendering or a MIP slab. Open one first.',
  active: () => !!target() && isRemoved(target()!, kind),
  run: () => toggleTissue(target()!, kind),
});

const step = (way: 'undo' | 'redo', label: string, icon: LucideIcon): Command => ({
  ...{ section: 'Volume', label, icon },
  enabled: () => !!target() && historyOf(target()!)[way].length > 0,
  whyNot: `There is no edit to ${way}.`,
  run: () => stepEdits(target()!, way),
});

export const editingCommands = {
  cutInside: scalpel(CUT_INSIDE, 'Scalpel: cut inside', Slice, ['Alt+X']),
  keepInside: scalpel(KEEP_INSIDE, 'Scalpel: keep inside', Lasso, ['Alt+K']),
  removeTable: tissue('table', 'Remove the table', BedSingle),
  removeBone: tissue('bone', 'Remove the bone', Bone),
  undoEdit: step('undo', 'Undo the 3D edit', Undo2),
  redoEdit: step('redo', 'Redo the 3D edit', Redo2),
  restoreVolume: {
    section: 'Volume',
    label: 'Restore all that was cut away',
    icon: RotateCcw,
    enabled: () => !!target() && removalsOf(target()!.recipe).length > 0,
    whyNot: 'Nothing is cut away.',
    run: () => changeRemovals(target()!, 'Restoring', []),
  },
} satisfies Record<string, Command>;

/** In a rendering that has edits, the keys that undo are for those, unless a tool that draws markup is in hand. */
export function watchEditKeys(): void {
  const { undoEdit, redoEdit } = editingCommands;
  const take = (event: KeyboardEvent): void => {
    const chord = chordOf(event) ?? '';
    const command = chord === 'Ctrl+Z' ? undoEdit : ['Ctrl+Shift+Z', 'Ctrl+Y'].includes(chord) && redoEdit;
    if (!command || !command.enabled!()) return;
    const [{ tool }, { tabId, cell }] = [useViewer.getState(), target()!];
    const isBusy = document.querySelector(
      '[role=dialog], [role=menu], :is(textarea, input:not([type=checkbox], [type=range])):focus',
    );
    if (isBusy || cell !== tabState(tabId).active || !(tool === 'window' || isScalpel(tool))) return;
    event.preventDefault();
    event.stopPropagation();
    runCommand(command);
  };
  addEventListener('keydown', take, true);
}
