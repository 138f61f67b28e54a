import { Blend } from 'lucide-react';
import { isPet } from '#app/view/pet';
import type { Command } from '../../../commands/command';
import { cutAt, isAnatomy } from '../../../pixels/pet';
import { activeTab, onView } from '../../../viewer/command-helpers';
import { ofKind, shownIn, volumeCells, type Shown } from '../cells';
import { leaveVolume } from '../layouts';
import { alignedPetsOf, openFusion, toggleFusion } from './open';

const active = (): Shown | undefined => shownIn(activeTab() ?? '')[0];
function hasPet(): boolean {
  const shown = active();
  return shown !== undefined && (shown.study.stacks.some(isPet) || alignedPetsOf(shown).length > 0);
}
const NO_PET =
  'This study has no PET or SPECT series. To take that of another study, hang it beside this one, so that they are aligned.';
const isArranged = (): boolean =>
  active()?.stack.derived !== undefined &&
  ofKind(volumeCells(activeTab() ?? ''), 'planes').filter(
    ({ view }) => view.fusion && view.studyUid === active()!.view.studyUid,
  ).length > 1;

export const fusionCommands = {
  fusion: onView(
    {
      section: 'Volume',
      startsGroup: true,
      label: 'PET or SPECT fusion',
      keys: ['Shift+G'],
      icon: Blend,
      enabled: hasPet,
      whyNot: NO_PET,
      active: isArranged,
    },
    ({ tabId }) => (isArranged() ? leaveVolume(tabId) : openFusion(tabId)),
  ),
  fuseInPlace: onView(
    {
      section: 'Volume',
      label: 'Lay PET or SPECT over this view',
      keys: ['Shift+T'],
      enabled: () => {
        const shown = active();
        return shown !== undefined && hasPet() && isAnatomy(shown.stack) && cutAt(shown) !== undefined;
      },
      whyNot: () => (hasPet() ? 'It is laid over slices or planes of CT or MR.' : NO_PET),
      active: () => active()?.view.fusion !== undefined,
    },
    ({ tabId }) => toggleFusion(tabId),
  ),
} satisfies Record<string, Command>;
