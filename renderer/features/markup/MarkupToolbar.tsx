import { ChevronDown } from 'lucide-react';
import { useSyncExternalStore, type ReactElement } from 'react';
import { CommandButton } from '../../commands/CommandButton';
import { onCommandState } from '../../commands/state';
import { menuActionOf } from '../../commands/table';
import { IconButton } from '../../ui/components/Button';
import { DropdownMenu, type MenuEntry } from '../../ui/components/Menu';
import { markupCommands } from './commands';

type Id = keyof typeof markupCommands;

const withButtons: Id[] = ['lengthTool', 'angleTool', 'ellipseTool'];

/** The commonest tools, and a menu of the rest whose button shows which of them is on. */
export function MarkupToolbar(): ReactElement {
  const commands: Record<Id, (typeof markupCommands)['lengthTool']> = markupCommands;
  const rest = (Object.keys(commands) as Id[]).filter((id) => !withButtons.includes(id));
  const active = useSyncExternalStore(onCommandState, () => rest.find((id) => commands[id].active?.()));
  const items = (): MenuEntry[] =>
    rest.flatMap((id) => [...(commands[id].startsGroup ? (['separator'] as const) : []), menuActionOf(id)]);
  return (
    <>
      {withButtons.map((id) => (
        <CommandButton key={id} id={id} />
      ))}
      <DropdownMenu items={items} keepsFocus={false}>
        <IconButton
          icon={(active && commands[active].icon) ?? ChevronDown}
          label="More measuring tools"
          pressed={active !== undefined}
        />
      </DropdownMenu>
    </>
  );
}
