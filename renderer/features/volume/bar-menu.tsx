import { ChevronDown } from 'lucide-react';
import type { ReactElement } from 'react';
import { Button } from '../../ui/components/Button';
import { DropdownMenu, type MenuEntry } from '../../ui/components/Menu';

/** A worded button of the volume bar that opens a menu. */
export const barMenu = (label: string, items: MenuEntry[] | (() => MenuEntry[])): ReactElement => (
  <DropdownMenu items={items} keepsFocus={false}>
    <Button variant="quiet">
      {label}
      <ChevronDown aria-hidden />
    </Button>
  </DropdownMenu>
);
