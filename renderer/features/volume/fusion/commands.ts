import { Blend } from 'lucide-react';
import type { Command } from '../../../commands/command';
import { cutAt } from '../../../pixels/pet';
import { activeTab, onView } from '../../../viewer/command-helpers';
import { isOtherSeriesActive, leaveVolume } from '../cells';
import { fusedCell, fuseInPlace, isAnatomy, openFusion, removeFusion, shownIn, type Shown } from './open';

const active = (): Shown | undefined => shownIn(activeTab() ?? '')[0];
const isArranged = (): boolean =>
  fusedCell(activeTab() ?? '')?.stack.derived !== undefined && !isOtherSeriesActive(activeTab() ?? '');

export const fusionCommands = {
  fusion: onView(
    {
      section: 'Volume',
      startsGroup: true,
      label: 'PET or SPECT fusion',
      keys: ['Shift+G'],
      icon: Blend,
      active: isArranged,
    },
    ({ tabId }) => (isArranged() ? leaveVolume(tabId) : openFusion(tabId)),
  ),
  fuseInPlace: onView(
    {
      section: 'Volume',
      label: 'Lay PET or SPECT over this series',
      enabled: () => {
        const shown = active();
        return shown !== undefined && isAnatomy(shown.stack) && cutAt(shown) !== undefined;
      },
      active: () => active()?.view.fusion !== undefined,
    },
    ({ tabId }) => (active()!.view.fusion ? removeFusion(tabId) : fuseInPlace(tabId)),
  ),
} satisfies Record<string, Command>;
