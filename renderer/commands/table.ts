import { FileUp, FolderOpen, Keyboard } from 'lucide-react';
import { inBrowser } from '../browser/in-browser';
import { cadCommands } from '../cad/commands';
import type { MenuAction } from '../components/Menu';
import { attempt } from '../components/toast';
import { documentCommands } from '../documents/commands';
import { filmCommands } from '../film/commands';
import { markupCommands } from '../markup/commands';
import { closeTab, offeredScreens, showScreen, stepTab, useNavigation } from '../navigation';
import { chooseAndOpen } from '../open';
import { sendCommands } from '../send/commands';
import { shell } from '../shell';
import { stateCommands } from '../states/commands';
import { userCommands } from '../users/commands';
import { may } from '../users/store';
import { viewerCommands, withViewerChoices } from '../viewer/commands';
import { volumeCommands } from '../volume/commands';
import { addDemoPatient } from '../worklist/demo';
import { focusSearch } from '../worklist/search-box';
import { keysOf, type Bindings, type Screens } from './bindings';
import { screenOf, type Command } from './command';
import { useChangedKeys } from './keys';
import { showPalette } from './palette';
import { showShortcuts } from './shortcuts';

const activeTab = (): string | null => useNavigation.getState().activeTab;
const hasTabs = (): boolean => useNavigation.getState().tabs.length > 0;

const table = {
  openFiles: {
    section: 'File',
    label: 'Open files…',
    keys: ['Ctrl+O'],
    icon: FileUp,
    run: () => chooseAndOpen('files'),
  },
  openFolder: {
    section: 'File',
    label: 'Open folder…',
    keys: ['Ctrl+Shift+O'],
    icon: FolderOpen,
    run: () => chooseAndOpen('folder'),
  },
  ...stateCommands,
  ...sendCommands,
  closeTab: {
    section: 'File',
    label: 'Close study',
    keys: ['Ctrl+W'],
    enabled: () => activeTab() !== null,
    run: () => closeTab(activeTab()!),
  },
  ...userCommands,
  quit: {
    section: 'File',
    startsGroup: true,
    label: 'Quit',
    keys: ['Ctrl+Q'],
    run: () => shell.request('shell.quit', {}),
  },

  worklist: { section: 'Go', label: 'Worklist', keys: ['Ctrl+1'], run: () => showScreen('worklist') },
  search: { section: 'Go', label: 'Search studies', keys: ['Ctrl+F'], run: focusSearch },
  held: { section: 'Go', label: 'Held', keys: ['Ctrl+2'], run: () => showScreen('held') },
  bin: { section: 'Go', label: 'Bin', keys: ['Ctrl+3'], run: () => showScreen('bin') },
  discs: { section: 'Go', label: 'Discs', keys: ['Ctrl+6'], run: () => showScreen('discs') },
  exams: { section: 'Go', label: 'Exams', keys: ['Ctrl+7'], run: () => showScreen('exams') },
  jobs: { section: 'Go', label: 'Jobs', keys: ['Ctrl+4'], run: () => showScreen('jobs') },
  film: { section: 'Go', label: 'Film', keys: ['Ctrl+5'], run: () => showScreen('film') },
  settings: { section: 'Go', label: 'Settings', keys: ['Ctrl+,'], run: () => showScreen('settings') },
  nextTab: {
    section: 'Go',
    startsGroup: true,
    label: 'Next tab',
    keys: ['Ctrl+Tab'],
    enabled: hasTabs,
    run: () => stepTab(1),
  },
  previousTab: {
    section: 'Go',
    label: 'Previous tab',
    keys: ['Ctrl+Shift+Tab'],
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
    run: () => shell.request('shell.scaleInterface', { step: 1 }),
  },
  smallerText: {
    section: 'Go',
    label: 'Smaller text',
    keys: ['Ctrl+-'],
    run: () => shell.request('shell.scaleInterface', { step: -1 }),
  },

  ...viewerCommands,
  ...volumeCommands,
  ...markupCommands,
  ...cadCommands,
  ...documentCommands,
  ...filmCommands,

  palette: {
    section: 'Help',
    label: 'Find a command…',
    keys: ['Ctrl+K'],
    run: (): void =>
      showPalette(
        withViewerChoices(commands).filter((command) => command !== commands.palette && isEnabled(command)),
        runCommand,
      ),
  },
  demo: {
    section: 'Help',
    label: 'Load demo patient',
    enabled: () => may('library.demo'),
    run: () => addDemoPatient('Demo, Synthetic'),
  },
  shortcuts: {
    section: 'Help',
    label: 'Mouse and keys',
    keys: ['?', 'F1'],
    icon: Keyboard,
    run: (): void => showShortcuts(Object.values(commands)),
  },
} satisfies Record<string, Command>;

export type CommandId = keyof typeof table;

const entries = Object.entries<Command>(table);

export const defaultKeys: Bindings = Object.fromEntries(entries.map(([id, { keys = [] }]) => [id, keys]));

export const screens: Screens = Object.fromEntries(entries.map(([id, command]) => [id, screenOf(command)]));

const remappable = (id: string, command: Command): Command => ({
  ...command,
  get keys() {
    return keysOf(id, defaultKeys, useChangedKeys.getState());
  },
});

/** The one table behind the menus, the toolbars, the keys, the palette and the list of shortcuts. Its keys are the user's. */
export const commands = Object.fromEntries(
  entries.map(([id, command]) => [id, remappable(id, command)]),
) as Record<CommandId, Command>;

const ofBrowser = new Set(
  [...offeredScreens, ...(['search', 'palette', 'changePassword', 'signOut'] as const)].map(
    (id) => commands[id],
  ),
);

export const isEnabled = (command: Command): boolean =>
  (!inBrowser || ofBrowser.has(command)) && (command.enabled?.() ?? true);

export function runCommand(command: Command): void {
  if (isEnabled(command)) void attempt(`${command.label.replace('…', '')} failed`, command.run);
}

export function menuActionOf(id: CommandId): MenuAction {
  const command = commands[id];
  return {
    label: command.label,
    icon: command.icon,
    shortcut: command.keys?.[0],
    checked: command.active?.(),
    disabled: !isEnabled(command),
    run: () => runCommand(command),
  };
}
