import type { MenuSection } from '#app/contract/shell';
import { shell } from '../platform/shell';
import { transport } from '../platform/transport';
import { attempt, toast } from '../ui/components/toast';
import { chordOf } from './chord';
import { sections, type Command } from './command';
import { useChangedKeys } from './keys';
import { useMouse } from './mouse';
import { onCommandState } from './state';
import {
  commands,
  isEnabled,
  isOffered,
  isOfThisScreen,
  ownReasonOf,
  runCommand,
  type CommandId,
} from './table';

/** The system's menu refuses a key that it has no name for. */
const MENU_CHORD =
  /^(Ctrl\+)?(Alt\+)?(Shift\+)?([!-~]|F\d\d?|Plus|Space|Tab|Backspace|Delete|Insert|Enter|Up|Down|Left|Right|Home|End|PageUp|PageDown|Esc)$/;

const overlayIsOpen = (): boolean => document.querySelector('[role=dialog], [role=menu]') !== null;

function sayWhyNot(disabled: readonly Command[]): void {
  const command = disabled.find((each) => isOfThisScreen(each) && ownReasonOf(each));
  if (command) toast(`${command.label.replace('…', '')}: ${ownReasonOf(command)}`);
}

function onKeyDown(event: KeyboardEvent): void {
  if (event.defaultPrevented || overlayIsOpen()) return;
  const chord = chordOf(event);
  const typing = event.target instanceof Element && event.target.matches('input, textarea, select');
  if (typing && !/^(Ctrl\+|(Shift\+)?F\d)/.test(chord)) return;
  const bound = Object.values(commands).filter((each) => each.keys?.includes(chord));
  const command = bound.find(isEnabled);
  if (!command) {
    // These keys still do what they always do in a box or on a button.
    if (!typing && !event.repeat && !['Space', 'Enter', 'Esc'].includes(chord)) sayWhyNot(bound);
    return;
  }
  event.preventDefault();
  if (!event.repeat || command.repeats) runCommand(command);
}

function describeMenu(): MenuSection[] {
  return sections.map((label) => ({
    label,
    items: Object.entries(commands)
      .filter(([, command]) => command.section === label && isOffered(command))
      .map(([id, command]) => ({
        id,
        label: command.label,
        accelerator: command.keys?.find((chord) => MENU_CHORD.test(chord)),
        enabled: isEnabled(command),
        startsGroup: command.startsGroup ?? false,
      })),
  }));
}

function followSettings(): void {
  const read = (): void =>
    void attempt('Your keys could not be read', async () => {
      const { keys, mouse } = await transport.request('settings.get', {});
      useChangedKeys.setState(keys.bindings, true);
      useMouse.setState(mouse);
    });
  transport.on('settings.changed', read);
  transport.on('reconnected', read);
  read();
}

/** Runs commands from the keyboard. */
export function bindCommands(): void {
  followSettings();
  window.addEventListener('keydown', onKeyDown);
}

/** Runs commands from the system's menu, and keeps that menu up to date. */
export function bindMenu(): void {
  shell.on('shell.command', ({ id }) => {
    if (Object.hasOwn(commands, id) && !overlayIsOpen()) runCommand(commands[id as CommandId]);
  });

  let sent = '';
  const updateMenu = (): void => {
    const now = Object.values(commands).map(isEnabled).join() + JSON.stringify(useChangedKeys.getState());
    if (now !== sent) void shell.request('shell.setMenu', { sections: describeMenu() });
    sent = now;
  };
  onCommandState(updateMenu);
  updateMenu();
}
