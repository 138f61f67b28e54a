import { ChevronDown, LayoutGrid } from 'lucide-react';
import { Popover } from 'radix-ui';
import { useState, type ReactElement } from 'react';
import { sameGrid, unevenGrids, viewportsIn, type ViewportGrid } from '#app/view/grid';
import { Tooltip } from '../ui/components/Tooltip';
import { setGrid } from './arranging';
import { activeId, cellOf, changeCell, tabState } from './store';
import { SINGLE, type Grid } from './view';
import { gridStyle } from './Viewport';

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

function UnevenChoice({
  current,
  onChoose,
}: {
  current: ViewportGrid;
  onChoose(grid: ViewportGrid): void;
}): ReactElement {
  return (
    <div role="group" aria-label="Uneven" className="uneven-choice">
      <div>Uneven</div>
      {Object.entries(unevenGrids).map(([name, grid]) => (
        <Popover.Close
          key={name}
          aria-label={name}
          title={name}
          data-lit={sameGrid(grid, current)}
          style={gridStyle(grid)}
          onClick={() => onChoose(grid)}
        >
          {Array.from({ length: viewportsIn(grid) }, (_, i) => (
            <span key={i} />
          ))}
        </Popover.Close>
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
      <UnevenChoice current={tabState(tabId).grid} onChoose={(grid) => setGrid(tabId, ownUid, grid)} />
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
          <span className="word">Layout</span>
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
