import type { Command } from '../commands/command';
import { useNavigation } from '../navigation';
import { activeId, currentPlace, tabState, type ViewportId } from './store';

export const activeTab = (): string | null => useNavigation.getState().activeTab;

/** A command for the active viewport, while it holds images. */
export function onView(command: Omit<Command, 'run'>, run: (id: ViewportId) => unknown): Command {
  return {
    ...command,
    enabled: () => currentPlace(tabState(activeTab())) !== undefined && (command.enabled?.() ?? true),
    run: () => run(activeId(activeTab()!)),
  };
}
