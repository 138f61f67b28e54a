import { useSyncExternalStore, type ReactElement } from 'react';
import { Button, IconButton } from '../ui/components/Button';
import { Tooltip } from '../ui/components/Tooltip';
import { useChangedKeys } from './keys';
import { onCommandState } from './state';
import { commands, isPermitted, runCommand, whyDisabled, type CommandId } from './table';

/** A command's icon, followed by `text` if there is any. */
export function CommandButton({ id, text }: { id: CommandId; text?: string }): ReactElement | null {
  useChangedKeys();
  const command = commands[id];
  const { label, icon, keys } = command;
  const reason = useSyncExternalStore(onCommandState, () => whyDisabled(command));
  const active = useSyncExternalStore(onCommandState, () => command.active?.());
  if (!isPermitted(command)) return null;
  const shared = { disabled: reason !== '', onClick: () => runCommand(command) };
  if (icon && !text)
    return (
      <IconButton
        icon={icon}
        label={label}
        shortcut={keys?.[0]}
        reason={reason}
        pressed={active}
        {...shared}
      />
    );
  return (
    <Tooltip label={label} shortcut={keys?.[0]} reason={reason}>
      <Button variant="quiet" icon={icon} aria-pressed={active} {...shared}>
        {text ?? label}
      </Button>
    </Tooltip>
  );
}
