import { ChevronDown, LayoutGrid } from 'lucide-react';
import { Popover } from 'radix-ui';
import { useState, type ReactElement } from 'react';
import { Tooltip } from '../ui/components/Tooltip';
import { activeId, cellOf, changeCell, setGrid, tabState } from './store';
import { SINGLE, type Grid } from './view';

const GRIDS = [1, 2, 3, 4].flatMap((rows) => [1, 2, 3, 4].map((columns): Grid => ({ rows, columns })));
const nameOf = ({ rows, columns }: Grid): string => `${columns} × ${rows}`;

function GridChoice({
  title,
  current,
  onChoose,
}: {
  title: string;
  current: Grid;
  onChoose(grid: Grid): void;
}): ReactElement {
  const [pointed, setPointed] = useState<Grid>();
  const lit = pointed ?? current;
  return (
    <div role="group" aria-label={title} className="grid-choice" onPointerLeave={() => setPointed(undefined)}>
      <div>
        {title} <span className="muted">{nameOf(lit)}</span>
      </div>
      {GRIDS.map((grid) => (
        <Popover.Close
          key={nameOf(grid)}
          aria-label={nameOf(grid)}
          data-lit={grid.rows <= lit.rows && grid.columns <= lit.columns}
          onPointerEnter={() => setPointed(grid)}
          onKeyUp={() => setPointed(grid)}
          onClick={() => onChoose(grid)}
        />
      ))}
    </div>
  );
}

function Choices({ tabId, ownUid }: { tabId: string; ownUid: string }): ReactElement {
  const id = activeId(tabId);
  return (
    <>
      <GridChoice
        title="Viewports"
        current={tabState(tabId).grid}
        onChoose={(grid) => setGrid(tabId, ownUid, grid)}
      />
      <GridChoice
        title="Image tiles"
        current={cellOf(id).tiles ?? SINGLE}
        onChoose={(tiles) => changeCell(id, { tiles })}
      />
    </>
  );
}

export function LayoutPicker(props: { tabId: string; ownUid: string }): ReactElement {
  return (
    <Popover.Root>
      <Tooltip label="Layout">
        <Popover.Trigger className="icon-button with-menu" aria-label="Layout">
          <LayoutGrid aria-hidden />
          <ChevronDown aria-hidden />
        </Popover.Trigger>
      </Tooltip>
      <Popover.Portal>
        <Popover.Content
          className="menu layout-picker"
          align="start"
          sideOffset={4}
          onCloseAutoFocus={(event) => event.preventDefault()}
        >
          <Choices {...props} />
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}
