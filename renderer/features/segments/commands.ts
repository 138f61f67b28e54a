import { Eraser, Paintbrush, Redo2, Scissors, Undo2, WandSparkles, type LucideIcon } from 'lucide-react';
import { chordOf } from '../../commands/chord';
import type { Command } from '../../commands/command';
import { runCommand } from '../../commands/table';
import { draftKeyOf } from '../../platform/draft-key';
import { activeViewport, showPanel } from '../../viewer/api';
import { onView } from '../../viewer/command-helpers';
import { setTool, useViewer } from '../../viewer/store';
import { PANEL } from './actions';
import { stepParts, useSegments } from './store';
import { isPartTool, type Tool } from './tool';

const draftKey = (): string => draftKeyOf(activeViewport()?.study.row);

const tool = (name: Tool, label: string, icon: LucideIcon, keys?: string[]): Command =>
  onView(
    {
      section: 'Measure',
      startsGroup: name === 'lesion',
      label,
      icon,
      keys,
      active: () => useViewer.getState().tool === name,
    },
    () => {
      setTool(name);
      showPanel(PANEL);
    },
  );

const step = (way: 'undo' | 'redo', label: string, icon: LucideIcon): Command =>
  onView(
    {
      section: 'Measure',
      label,
      icon,
      enabled: () => Boolean(useSegments.getState()[way][draftKey()]?.length),
      whyNot: `There is nothing to ${way}.`,
    },
    () => stepParts(draftKey(), way),
  );

export const segmentCommands = {
  lesionTool: tool('lesion', 'Segment a lesion', WandSparkles, ['Shift+Q']),
  brushTool: tool('brush', 'Brush', Paintbrush, ['Alt+Q']),
  eraserTool: tool('eraser', 'Eraser', Eraser),
  scissorsTool: tool('scissors', 'Scissors', Scissors),
  undoPart: step('undo', 'Undo the change to a part', Undo2),
  redoPart: step('redo', 'Redo the change to a part', Redo2),
} satisfies Record<string, Command>;

/** While one of these tools is in hand, the keys that undo are for parts and not for markup. */
export function watchUndoKeys(): void {
  const { undoPart, redoPart } = segmentCommands;
  const byChord = new Map([
    ['Ctrl+Z', undoPart],
    ['Ctrl+Shift+Z', redoPart],
    ['Ctrl+Y', redoPart],
  ]);
  const take = (event: KeyboardEvent): void => {
    const command = byChord.get(chordOf(event) ?? '');
    const isBusy = document.querySelector(
      '[role=dialog], [role=menu], :is(textarea, input:not([type=checkbox], [type=range])):focus',
    );
    if (!command || isBusy || !activeViewport() || !isPartTool(useViewer.getState().tool)) return;
    event.preventDefault();
    event.stopPropagation();
    runCommand(command);
  };
  addEventListener('keydown', take, true);
}

declare module '../../commands/table' {
  interface CommandTables {
    segments: typeof segmentCommands;
  }
}
