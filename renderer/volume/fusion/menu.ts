import type { MenuEntry } from '../../components/Menu';
import { attempt } from '../../components/toast';
import { studiesOf } from '../../viewer/api';
import type { PointerAt } from '../../viewer/extensions';
import { fuseInPlace, isAnatomy, removeFusion } from './open';
import { cutAt, isPet } from './pet';

/** Offered only in a study that has a PET. */
export function fusionMenu(at: PointerAt): MenuEntry[] {
  const { tabId, row, stack, view } = at;
  if (!isAnatomy(stack) || !cutAt(at) || !studiesOf(tabId)[row.uid]?.stacks.some(isPet)) return [];
  return [
    {
      label: 'Lay PET over this series',
      checked: view.fusion !== undefined,
      run: () => attempt('Could not fuse', () => (view.fusion ? removeFusion(tabId) : fuseInPlace(tabId))),
    },
  ];
}
