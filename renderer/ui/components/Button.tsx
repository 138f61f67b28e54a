import type { LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactElement } from 'react';
import { requests, type RequestName } from '#app/contract/requests';
import { refusal } from '../../platform/access';
import { Tooltip } from './Tooltip';

interface ButtonProps extends ComponentProps<'button'> {
  variant?: 'plain' | 'primary' | 'danger' | 'quiet';
  icon?: LucideIcon;
  /** For a user who may not make this request, the button is disabled and says why. */
  needs?: RequestName | undefined;
}

function disabledUnlessAllowed(needs: RequestName | undefined): ComponentProps<'button'> {
  const title = needs && refusal(requests[needs].access);
  return title ? { disabled: true, title } : {};
}

export function Button({
  variant = 'plain',
  icon: Icon,
  className = '',
  children,
  needs,
  ...rest
}: ButtonProps): ReactElement {
  return (
    <button
      type="button"
      className={`button ${variant} ${className}`}
      {...rest}
      {...disabledUnlessAllowed(needs)}
    >
      {Icon && <Icon aria-hidden />}
      {children}
    </button>
  );
}

interface IconButtonProps extends Omit<ComponentProps<'button'>, 'children'> {
  icon: LucideIcon;
  /** The tooltip and the accessible name. */
  label: string;
  shortcut?: string;
  /** Why it is disabled. */
  reason?: string;
  pressed?: boolean;
}

export function IconButton({
  icon: Icon,
  label,
  shortcut,
  reason,
  pressed,
  className = '',
  ...rest
}: IconButtonProps): ReactElement {
  return (
    <Tooltip label={label} shortcut={shortcut} reason={rest.disabled ? reason : undefined}>
      <button
        type="button"
        className={`icon-button ${className}`}
        aria-label={label}
        aria-pressed={pressed}
        {...rest}
      >
        <Icon aria-hidden />
      </button>
    </Tooltip>
  );
}
