import { FileUp, FolderOpen, Keyboard } from 'lucide-react';
import type { Command } from '../commands/command';
import { showPalette } from '../commands/palette';
import { showShortcuts } from '../commands/shortcuts';
import { commands, isOffered, runCommand } from '../commands/table';
import { inBrowser } from '../platform/in-browser';
import { shell } from '../platform/shell';
import { closeTab, stepTab, useNavigation } from '../ui/navigation';
import { withViewerChoices } from '../viewer/commands';
import { addDemoPatient } from '../worklist/demo';
import { chooseAndOpen } from '../worklist/open';
import { focusSearch } from '../worklist/search-box';

const activeTab = (): string | null => useNavigation.getState().activeTab;
const hasTabs = (): boolean => useNavigation.getState().tabs.length > 0;

export const openCommands = {
  openFiles: {
    section: 'File',
    label: 'Open files…',
    keys: ['Ctrl+O'],
    icon: FileUp,
    only: 'window',
    needs: 'sources.open',
    run: () => chooseAndOpen('files'),
  },
  openFolder: {
    section: 'File',
    label: 'Open folder…',
    keys: ['Ctrl+Shift+O'],
    icon: FolderOpen,
    only: 'window',
    needs: 'sources.open',
    run: () => chooseAndOpen('folder'),
  },
} satisfies Record<string, Command>;

export const closeCommands = {
  closeTab: {
    section: 'File',
    label: 'Close study',
    // A browser keeps Ctrl+W and Ctrl+Tab for its own tabs.
    keys: [inBrowser ? 'Alt+W' : 'Ctrl+W'],
    enabled: () => activeTab() !== null,
    run: () => closeTab(activeTab()!),
  },
} satisfies Record<string, Command>;

export const quitCommands = {
  quit: {
    section: 'File',
    startsGroup: true,
    label: 'Quit',
    keys: ['Ctrl+Q'],
    only: 'window',
    run: () => shell.request('shell.quit', {}),
  },
} satisfies Record<string, Command>;

export const searchCommands = {
  search: { section: 'Go', label: 'Search studies', keys: ['Ctrl+F'], run: focusSearch },
} satisfies Record<string, Command>;

export const windowCommands = {
  nextTab: {
    section: 'Go',
    startsGroup: true,
    label: 'Next tab',
    keys: [inBrowser ? 'Alt+PageDown' : 'Ctrl+Tab'],
    enabled: hasTabs,
    run: () => stepTab(1),
  },
  previousTab: {
    section: 'Go',
    label: 'Previous tab',
    keys: [inBrowser ? 'Alt+PageUp' : 'Ctrl+Shift+Tab'],
    enabled: hasTabs,
    run: () => stepTab(-1),
  },
  fullScreen: {
    section: 'Go',
    label: 'Full screen',
    keys: ['F11'],
    run: () => shell.request('shell.toggleFullScreen', {}),
  },
  largerText: {
    section: 'Go',
    label: 'Larger text',
    keys: ['Ctrl+Plus', 'Ctrl+='],
    only: 'window',
    run: () => shell.request('shell.scaleInterface', { step: 1 }),
  },
  smallerText: {
    section: 'Go',
    label: 'Smaller text',
    keys: ['Ctrl+-'],
    only: 'window',
    run: () => shell.request('shell.scaleInterface', { step: -1 }),
  },
} satisfies Record<string, Command>;

export const helpCommands = {
  palette: {
    section: 'Help',
    label: 'Find a command…',
    keys: ['Ctrl+K'],
    run: (): void =>
      showPalette(
        withViewerChoices(commands).filter((command) => command !== commands.palette && isOffered(command)),
        runCommand,
      ),
  },
  demo: {
    section: 'Help',
    label: 'Load demo patient',
    needs: 'library.demo',
    run: () => addDemoPatient('Demo, Synthetic'),
  },
  shortcuts: {
    section: 'Help',
    label: 'Mouse and keys',
    keys: ['?', 'F1'],
    icon: Keyboard,
    run: (): void => showShortcuts(Object.values(commands).filter(isOffered)),
  },
} satisfies Record<string, Command>;

declare module '../commands/table' {
  interface CommandTables {
    shell: typeof openCommands &
      typeof closeCommands &
      typeof quitCommands &
      typeof searchCommands &
      typeof windowCommands &
      typeof helpCommands;
  }
}
