import { Check, type LucideIcon } from 'lucide-react';
import { ContextMenu as Context, DropdownMenu as Dropdown } from 'radix-ui';
import type { ReactElement, ReactNode } from 'react';
import type { RequestName } from '#app/contract/requests';
import { may } from '../../platform/access';

export interface MenuAction {
  label: string;
  icon?: LucideIcon;
  shortcut?: string;
  checked?: boolean;
  disabled?: boolean;
  /** Why it is disabled. */
  reason?: string;
  /** Such as a badge. */
  after?: ReactNode;
  danger?: boolean;
  /** For one of several choices that may be made in a row. */
  staysOpen?: boolean;
  /** It is left out for a user who may not make this request. */
  needs?: RequestName;
  run(): unknown;
}
export type MenuEntry = MenuAction | 'separator';

interface Props {
  /** A function is called when the menu opens. */
  items: MenuEntry[] | (() => MenuEntry[]);
  /** The one element that opens the menu. */
  children: ReactElement;
}

/** Without what the user may not do, nor the rules that this leaves with nothing to divide. */
function offered(entries: MenuEntry[]): MenuEntry[] {
  const kept = entries.filter((entry) => entry === 'separator' || !entry.needs || may(entry.needs));
  const first = kept.findIndex((entry) => entry !== 'separator');
  return kept.filter(
    (entry, i) => entry !== 'separator' || (i > first && (kept[i + 1] ?? 'separator') !== 'separator'),
  );
}

function Entries({
  items,
  kit,
}: Pick<Props, 'items'> & { kit: typeof Context | typeof Dropdown }): ReactElement[] {
  return offered(typeof items === 'function' ? items() : items).map((item, i) => {
    if (item === 'separator') return <kit.Separator key={i} className="menu-separator" />;
    const Icon = item.checked ? Check : item.icon;
    return (
      <kit.Item
        key={i}
        className={item.danger ? 'menu-item danger' : 'menu-item'}
        disabled={item.disabled}
        title={item.disabled ? item.reason : undefined}
        onSelect={(event) => {
          if (item.staysOpen) event.preventDefault();
          void item.run();
        }}
      >
        {Icon ? <Icon aria-hidden /> : <span />}
        <span className="ellipsis">{item.label}</span>
        <span className="menu-hint" aria-hidden>
          {item.after}
          {item.shortcut}
        </span>
      </kit.Item>
    );
  });
}

export function ContextMenu({ items, children }: Props): ReactElement {
  return (
    <Context.Root modal={false}>
      <Context.Trigger asChild>{children}</Context.Trigger>
      <Context.Portal>
        <Context.Content className="menu" collisionPadding={8}>
          <Entries items={items} kit={Context} />
        </Context.Content>
      </Context.Portal>
    </Context.Root>
  );
}

/** `keepsFocus` false leaves the button unfocused afterwards, so that Down does not open the menu again. */
export function DropdownMenu({
  items,
  children,
  keepsFocus = true,
  onOpen,
}: Props & { keepsFocus?: boolean; onOpen?(): void }): ReactElement {
  return (
    <Dropdown.Root modal={false} onOpenChange={(open) => open && onOpen?.()}>
      <Dropdown.Trigger asChild>{children}</Dropdown.Trigger>
      <Dropdown.Portal>
        <Dropdown.Content
          className="menu"
          align="start"
          onCloseAutoFocus={(event) => keepsFocus || event.preventDefault()}
          // A screen that appears meanwhile, and takes the focus, must not close it under the pointer.
          onFocusOutside={(event) => event.preventDefault()}
          sideOffset={4}
          collisionPadding={8}
        >
          <Entries items={items} kit={Dropdown} />
        </Dropdown.Content>
      </Dropdown.Portal>
    </Dropdown.Root>
  );
}
