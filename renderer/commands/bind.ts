import type { MenuSection } from '#app/contract/shell';
import { shell } from '../shell';
import { chordOf } from './chord';
import { sections } from './command';
import { onCommandState } from './state';
import { commands, isEnabled, runCommand, type CommandId } from './table';

const overlayIsOpen = (): boolean => document.querySelector('[role=dialog], [role=menu]') !== null;

function onKeyDown(event: KeyboardEvent): void {
  if (event.defaultPrevented || overlayIsOpen()) return;
  const chord = chordOf(event);
  const typing = event.target instanceof Element && event.target.matches('input, textarea, select');
  if (typing && !/^(Ctrl\+|F\d)/.test(chord)) return;
  const command = Object.values(commands).find((each) => each.keys?.includes(chord) && isEnabled(each));
  if (!command) return;
  event.preventDefault();
  if (!event.repeat || command.repeats) runCommand(command);
}

function describeMenu(): MenuSection[] {
  return sections.map((label) => ({
    label,
    items: Object.entries(commands)
      .filter(([, command]) => command.section === label)
      .map(([id, command]) => ({
        id,
        label: command.label,
        accelerator: command.keys?.[0],
        enabled: isEnabled(command),
        startsGroup: command.startsGroup ?? false,
      })),
  }));
}

/** Ties the command table to the keyboard and to the system's menu. */
export function bindCommands(): void {
  window.addEventListener('keydown', onKeyDown);
  shell.on('shell.command', ({ id }) => {
    if (Object.hasOwn(commands, id) && !overlayIsOpen()) runCommand(commands[id as CommandId]);
  });

  let sent = '';
  const updateMenu = (): void => {
    const enabled = Object.values(commands).map(isEnabled).join();
    if (enabled !== sent) void shell.request('shell.setMenu', { sections: describeMenu() });
    sent = enabled;
  };
  onCommandState(updateMenu);
  updateMenu();
}
