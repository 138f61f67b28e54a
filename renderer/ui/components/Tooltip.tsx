import { Tooltip as Radix } from 'radix-ui';
import type { ReactElement } from 'react';

interface Props {
  label: string;
  shortcut?: string;
  /** Why the control is disabled. */
  reason?: string;
  children: ReactElement;
}

export function Tooltip({ label, shortcut, reason, children }: Props): ReactElement {
  return (
    <Radix.Root>
      {/* Focus that a closing menu or dialog hands back after a click should not raise the tooltip. */}
      <Radix.Trigger
        asChild
        onFocus={(event) => event.target.matches(':focus-visible') || event.preventDefault()}
      >
        {children}
      </Radix.Trigger>
      <Radix.Portal>
        <Radix.Content className="tooltip" sideOffset={6} collisionPadding={8}>
          {label}
          {shortcut && <kbd>{shortcut}</kbd>}
          {reason && <span className="muted">{reason}</span>}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
