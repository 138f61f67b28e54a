import { may } from '../platform/access';
import { inBrowser } from '../platform/in-browser';
import type { MenuAction } from '../ui/components/Menu';
import { attempt } from '../ui/components/toast';
import { useNavigation } from '../ui/navigation';
import { keysOf, type Bindings, type Screens } from './bindings';
import { screenOf, type Command } from './command';
import { useChangedKeys } from './keys';

/** Each module of commands adds its table's type here by declaration merging, so that a wrong ID does not compile. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- Filled by declaration merging.
export interface CommandTables {}

export type CommandId = { [Name in keyof CommandTables]: keyof CommandTables[Name] }[keyof CommandTables];

export const defaultKeys: Bindings = {};

export const screens: Screens = {};

const remappable = (id: string, command: Command): Command => ({
  ...command,
  get keys() {
    return keysOf(id, defaultKeys, useChangedKeys.getState());
  },
});

/** The one table behind the menus, the toolbars, the keys, the palette and the list of shortcuts. Its keys are the user's. */
export const commands = {} as Record<CommandId, Command>;

/** For the shell, once at start. Menus list commands in this order, and of two with one key the first that is enabled runs. */
export function setCommands(tables: readonly Record<string, Command>[]): void {
  for (const [id, command] of tables.flatMap((table) => Object.entries(table))) {
    if (Object.hasOwn(commands, id)) throw new Error(`Two commands are named ${id}.`);
    defaultKeys[id] = command.keys ?? [];
    screens[id] = screenOf(command);
    commands[id as CommandId] = remappable(id, command);
  }
}

export const isPermitted = ({ needs }: Command): boolean => !needs || may(needs);

export const isOffered = (command: Command): boolean =>
  command.only !== (inBrowser ? 'window' : 'browser') && isPermitted(command);

export const isEnabled = (command: Command): boolean => isOffered(command) && (command.enabled?.() ?? true);

const shownScreen = (): string => {
  const { activeTab, screen } = useNavigation.getState();
  return activeTab === null ? screen : 'viewer';
};

export const isOfThisScreen = (command: Command): boolean =>
  isOffered(command) && (screenOf(command) ?? shownScreen()) === shownScreen();

export const ownReasonOf = ({ whyNot }: Pick<Command, 'whyNot'>): string | undefined =>
  typeof whyNot === 'function' ? whyNot() : whyNot;

const usualReasons: Record<string, string> = {
  viewer: 'It does not apply to what this viewport shows.',
  film: 'It does not apply to the film or to the selected cells.',
};

/** Empty for one that is enabled. */
export function whyDisabled(command: Command): string {
  if (isEnabled(command)) return '';
  if (!isPermitted(command)) return 'Your role does not allow it.';
  if (!isOffered(command)) return `It can be done only ${inBrowser ? 'at the station' : 'in a browser'}.`;
  if (!isOfThisScreen(command))
    return screenOf(command) === 'film' ? 'It is for the Film screen.' : 'Open a study first.';
  return ownReasonOf(command) ?? usualReasons[shownScreen()] ?? 'Open a study first.';
}

export function runCommand(command: Command): void {
  if (isEnabled(command)) void attempt(`${command.label.replace('…', '')} failed`, command.run);
}

export function menuActionOf(id: CommandId): MenuAction {
  const command = commands[id];
  return {
    label: command.label,
    icon: command.icon,
    needs: command.needs,
    shortcut: command.keys?.[0],
    checked: command.active?.(),
    disabled: !isEnabled(command),
    reason: whyDisabled(command),
    run: () => runCommand(command),
  };
}
