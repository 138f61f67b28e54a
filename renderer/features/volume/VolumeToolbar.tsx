import type { ReactElement } from 'react';
import { CommandButton } from '../../commands/CommandButton';

/** The ways from 2D into a volume. */
export function VolumeToolbar(): ReactElement {
  return (
    <span className="volume-ways">
      <CommandButton id="mpr" text="MPR" />
      <CommandButton id="rendering" text="3D" />
      <CommandButton id="fusion" text="Fuse" />
    </span>
  );
}
