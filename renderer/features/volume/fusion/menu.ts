import { emissionName } from '#app/volume/fusion/fusion';
import { cutAt, isAnatomy, isPet } from '../../../pixels/pet';
import type { MenuEntry } from '../../../ui/components/Menu';
import { attempt } from '../../../ui/components/toast';
import { studiesOf } from '../../../viewer/api';
import type { PointerAt } from '../../../viewer/extensions';
import { alignedPetsOf, toggleFusion } from './open';

/** Offered only where the study, or one that is aligned with it, has a PET or SPECT. */
export function fusionMenu(at: PointerAt): MenuEntry[] {
  const { tabId, row, stack, view } = at;
  const study = studiesOf(tabId)[row.uid];
  const pet = study && (study.stacks.find(isPet) ?? alignedPetsOf({ ...at, study })[0]?.stack);
  if (!isAnatomy(stack) || !cutAt(at) || !pet) return [];
  return [
    {
      label: `Lay ${emissionName(pet.series.modality)} over this view`,
      checked: view.fusion !== undefined,
      run: () => attempt('Could not fuse', () => toggleFusion(tabId)),
    },
  ];
}
