import './volume.css';
import type { ComponentType, ReactElement } from 'react';
import { MAX_SLAB } from '#app/volume/sheet';
import { CommandButton } from '../../commands/CommandButton';
import type { TabProps } from '../../viewer/extensions';
import { tabState, useViewer } from '../../viewer/store';
import { ofKind, shownIn, useVolumeCells, volumeCells } from './cells';
import { EditControls } from './editing/EditControls';
import { NumberField } from './NumberField';
import { pathCells, setWidth } from './path/kept';
import { PATH_TOOL } from './path/path';
import { RenderingControls } from './rendering/RenderingControls';
import { setSlab, slabIn } from './viewport-look';

function PlaneControls({ tabId }: TabProps): ReactElement | false {
  const cells = useVolumeCells(tabId);
  const active = useViewer((state) => tabState(tabId, state).active);
  const drawing = useViewer((state) => state.tool === PATH_TOOL);
  const shown = shownIn(tabId).find(({ cell }) => cell === active);
  const slab = shown && slabIn(shown);
  // The field keeps its room, or a press in another viewport could rewrap the bar and move the images.
  const anySlab = slab ?? cells.map(({ recipe }) => recipe.kind !== 'rendering' && recipe.slab).find(Boolean);
  const along = pathCells(cells).find(({ cell }) => cell === active) ?? pathCells(cells)[0];
  return (
    (ofKind(cells, 'planes').length > 0 || along !== undefined) && (
      <>
        <CommandButton id="straightenPlanes" text="Straighten" />
        <hr />
        <CommandButton id="mipSlab" text="MIP" />
        <CommandButton id="minipSlab" text="MinIP" />
        <CommandButton id="averageSlab" text="Average" />
        <CommandButton id="linkLooks" text="In all" />
        {anySlab && (
          <div style={{ visibility: slab ? undefined : 'hidden' }}>
            <NumberField
              label="Slab"
              value={anySlab.thickness}
              min={0.1}
              max={MAX_SLAB}
              onChange={(thickness) => setSlab({ tabId, cell: active }, { ...anySlab, thickness })}
            />
          </div>
        )}
        <hr />
        <CommandButton id="pathTool" text="Curved" />
        {drawing && (
          <span className="muted ellipsis">
            Click along the structure; double-click or Enter ends the path.
          </span>
        )}
        {along && !drawing && (
          <>
            <NumberField
              label={along.recipe.kind === 'curved' ? 'Curved width' : 'Section width'}
              value={Math.round((along.recipe.width - 1) * along.recipe.spacing)}
              min={10}
              max={1000}
              onChange={(width) => setWidth(along, width)}
            />
            <CommandButton id="removePath" text="Remove path" />
          </>
        )}
      </>
    )
  );
}

/** Each shows itself when the tab has the kind of view that it is for. */
const groups: ComponentType<TabProps>[] = [PlaneControls, RenderingControls, EditControls];

/** A second toolbar, while the tab shows a volume. */
export function VolumeBar({ tabId }: TabProps): ReactElement | false {
  const shown = useViewer((state) => volumeCells(tabId, tabState(tabId, state)).length > 0);
  return (
    shown && (
      <div className="viewer-toolbar volume-bar" role="toolbar" aria-label="Volume">
        {groups.map((Group, i) => (
          <Group key={i} tabId={tabId} />
        ))}
        <div className="volume-ending">
          <CommandButton id="snapshot" />
          <CommandButton id="saveBatch" text="Save series…" />
          <CommandButton id="leaveVolume" />
        </div>
      </div>
    )
  );
}
