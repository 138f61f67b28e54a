import { Inbox, Trash2 } from 'lucide-react';
import { at } from '../../platform/ordered';
import { showScreen } from '../../ui/navigation';
import { goTo, type Feature, type Screen } from '../feature';
import { Bin } from './bin/Bin';
import { Held } from './held/Held';
import { HeldBadge } from './held/HeldBadge';

declare module '../../ui/navigation' {
  interface ScreenNames {
    bin: true;
  }
}

const held: Screen = {
  name: 'held',
  label: 'Held',
  key: 'Ctrl+2',
  group: 'manage',
  icon: Inbox,
  Component: Held,
  Badge: HeldBadge,
};
const bin: Screen = {
  name: 'bin',
  label: 'Bin',
  key: 'Ctrl+3',
  group: 'manage',
  icon: Trash2,
  Component: Bin,
};

/** Held objects and the bin. */
export const library: Feature = {
  needs: 'held.list',
  commands: [at(120, goTo(held)), at(130, goTo(bin))],
  screens: [at(20, held), at(30, bin)],
  viewer: {
    shortfallActions: [
      at(10, (kind) => kind === 'held' && { label: 'Review', run: () => showScreen('held') }),
    ],
  },
};
