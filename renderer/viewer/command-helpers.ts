import type { LucideIcon } from 'lucide-react';
import type { Command } from '../commands/command';
import { ownReasonOf } from '../commands/table';
import { useNavigation } from '../ui/navigation';
import { activeId, currentPlace, tabState, useViewer, type ViewportId } from './store';

export const activeTab = (): string | null => useNavigation.getState().activeTab;

/** A command for the active viewport, while it holds images. */
export function onView(command: Omit<Command, 'run'>, run: (id: ViewportId) => unknown): Command {
  return {
    ...command,
    enabled: () => currentPlace(tabState(activeTab())) !== undefined && (command.enabled?.() ?? true),
    whyNot: () =>
      !command.whyNot || currentPlace(tabState(activeTab()))
        ? ownReasonOf(command)
        : 'This viewport shows no image.',
    run: () => run(activeId(activeTab()!)),
  };
}

/** Chooses the tool that `PointerAt.tool` then names. */
export const toolCommand = (name: string, label: string, key: string, icon: LucideIcon): Command =>
  onView(
    { section: 'Tools', label, keys: [key], icon, active: () => useViewer.getState().tool === name },
    () => useViewer.setState({ tool: name }),
  );
