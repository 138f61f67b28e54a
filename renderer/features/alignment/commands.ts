import { Layers2 } from 'lucide-react';
import type { Command } from '../../commands/command';
import { showPanel } from '../../viewer/api';
import { activeTab, onView } from '../../viewer/command-helpers';
import { isBlended, toggleBlend } from './checking';
import { pairsIn, type Pair } from './pairs';
import { PANEL } from './Status';

const alignedPair = (): Pair | undefined => pairsIn(activeTab() ?? '').find(({ route }) => route);

export const alignmentCommands = {
  blendAligned: onView(
    {
      section: 'Layout',
      label: 'Blend the aligned study',
      keys: ['Alt+Y'],
      icon: Layers2,
      enabled: (): boolean => alignedPair() !== undefined,
      whyNot: 'No aligned study is on show.',
      active: (): boolean => [alignedPair()].some((pair) => pair && isBlended(pair)),
    },
    () => {
      toggleBlend(alignedPair()!);
      showPanel(PANEL);
    },
  ),
} satisfies Record<string, Command>;

declare module '../../commands/table' {
  interface CommandTables {
    alignment: typeof alignmentCommands;
  }
}
