import { ChevronDown } from 'lucide-react';
import type { ReactElement } from 'react';
import { Button } from './Button';
import { DropdownMenu, type MenuEntry } from './Menu';

/** A worded button that opens a menu, and gives the keys back to the images afterwards. */
export const wordedMenu = (label: string, items: MenuEntry[] | (() => MenuEntry[])): ReactElement => (
  <DropdownMenu items={items} keepsFocus={false}>
    <Button variant="quiet">
      {label}
      <ChevronDown aria-hidden />
    </Button>
  </DropdownMenu>
);
