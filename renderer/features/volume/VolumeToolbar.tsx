import type { ReactElement } from 'react';
import { CommandButton } from '../../commands/CommandButton';
import { menuActionOf, type CommandId } from '../../commands/table';
import type { MenuEntry } from '../../ui/components/Menu';
import { wordedMenu } from '../../ui/components/worded-menu';

const GROUPS: CommandId[][] = [
  ['asAcquired', 'axial', 'coronal', 'sagittal', 'nextPlane'],
  ['mipSlab', 'minipSlab', 'averageSlab'],
  ['fuseInPlace', 'linkLooks', 'compareWithPrior'],
];

const planeMenu = (): MenuEntry[] =>
  GROUPS.flatMap((ids): MenuEntry[] => ['separator', ...ids.map(menuActionOf)]).slice(1);

/** How the active viewport shows its series, and the layouts of a volume. */
export function VolumeToolbar(): ReactElement {
  return (
    <>
      {wordedMenu('Plane', planeMenu)}
      <span className="volume-ways">
        <CommandButton id="mpr" text="MPR" />
        <CommandButton id="rendering" text="3D" />
        <CommandButton id="fusion" text="Fuse" />
      </span>
    </>
  );
}
