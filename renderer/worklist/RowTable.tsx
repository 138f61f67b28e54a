import { useVirtualizer } from '@tanstack/react-virtual';
import { ChevronDown, ChevronUp } from 'lucide-react';
import {
  memo,
  useEffect,
  useLayoutEffect,
  useRef,
  useState,
  type KeyboardEvent,
  type MouseEvent,
  type ReactElement,
  type ReactNode,
  type Ref,
} from 'react';
import { chordOf } from '../commands/chord';
import { ContextMenu, type MenuAction } from '../ui/components/Menu';
import type { Column } from './columns';
import type { Modifiers } from './selection';
import { sortBy, useWorklist } from './store';
import type { Rows } from './use-rows';

const ROW_HEIGHT = 28;

interface Props<Row> {
  ref: Ref<HTMLDivElement>;
  columns: Column<Row>[];
  rows: Rows<Row>;
  selected: Row[];
  currentUid: string | undefined;
  /** For the selection. Enter runs the first. */
  actions(): MenuAction[];
  /** For a table whose rows unfold, the row's depth and state too. */
  attributesOf(row: Row): { className: string; 'aria-level'?: number; 'aria-expanded'?: boolean };
  tree?: boolean;
  onSelect(row: Row, keys?: Modifiers): void;
  onSelectAll(): void;
  /** Selects nothing, but keeps where a range starts. */
  onDeselect(): void;
  onOpen(row: Row): void;
  /** Any other key. True if it was used. */
  onKey(event: KeyboardEvent): boolean;
  onScroll?(firstVisible: number): void;
  /** Shown in place of the rows when there are none. */
  children: ReactNode;
}

function Heading({ column }: { column: Column<never> }): ReactElement {
  const order = useWorklist(({ sort, descending }) =>
    sort !== column.sort ? undefined : descending ? 'descending' : 'ascending',
  );
  const { sort, heading, className = '' } = column;
  return (
    <div role="columnheader" aria-sort={order} className={className}>
      {sort ? (
        <button type="button" onClick={() => sortBy(sort)}>
          {heading}
          {order && (order === 'descending' ? <ChevronDown aria-hidden /> : <ChevronUp aria-hidden />)}
        </button>
      ) : (
        heading
      )}
    </div>
  );
}

function PlainCells<Row>({ row, shown }: { row: Row; shown: Column<Row>[] }): ReactNode {
  return shown.map((column) => {
    const text = column.text(row);
    return (
      <div key={column.heading} role="gridcell" className={column.className}>
        {column.before?.(row)}
        {text && (
          <bdi className="ellipsis" title={text}>
            {text}
          </bdi>
        )}
        {column.after?.(row)}
      </div>
    );
  });
}
const Cells = memo(PlainCells) as typeof PlainCells;

function runFirst([action]: MenuAction[]): void {
  if (action && !action.disabled) action.run();
}

/** The virtual table of the worklist. A row's `uid` is its unique key. */
export function RowTable<Row extends { uid: string }>({
  ref,
  columns: shown,
  actions,
  attributesOf,
  tree,
  onOpen,
  onKey,
  rows,
  selected,
  currentUid,
  onSelect,
  onSelectAll,
  onDeselect,
  onScroll,
  children,
}: Props<Row>): ReactElement {
  const scroller = useRef<HTMLDivElement>(null);
  const virtual = useVirtualizer({
    count: rows.total,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 10,
    scrollMargin: ROW_HEIGHT,
    scrollPaddingStart: ROW_HEIGHT,
  });
  const items = virtual.getVirtualItems();
  const first = items[0]?.index ?? 0;
  useEffect(() => void onScroll?.(first), [first, onScroll]);

  // A key may lead to a row that has yet to be loaded. Until it is, nothing is selected for a command to act on.
  const [wanted, setWanted] = useState<{ index: number; keys: Modifiers; open?: boolean }>();
  const moveTo = (index: number, keys: Modifiers): void => {
    const row = rows.at(index);
    setWanted(row ? undefined : { index, keys });
    if (row) onSelect(row, keys);
    else onDeselect();
  };
  // What a layout effect sets is rendered before the next key is handled.
  useLayoutEffect(() => {
    const arrived = wanted && rows.at(wanted.index);
    if (!arrived) return;
    if (arrived.uid !== currentUid) return void onSelect(arrived, wanted.keys);
    setWanted(undefined);
    if (wanted.open) runFirst(actions());
  }, [wanted, rows, currentUid, onSelect, actions]);

  const { search, sort, descending } = useWorklist();
  useLayoutEffect(() => {
    setWanted(undefined);
    scroller.current?.scrollTo({ top: 0 });
  }, [search, sort, descending]);

  const position = rows.loaded.findIndex((row) => row.uid === currentUid);
  const currentIndex = position < 0 ? undefined : rows.offset + position;

  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.target !== event.currentTarget) return;
    const from = wanted?.index ?? currentIndex ?? (virtual.range?.startIndex ?? 0) - 1;
    const page = Math.floor(scroller.current!.clientHeight / ROW_HEIGHT) - 2;
    const target = {
      ArrowDown: from + 1,
      ArrowUp: from - 1,
      PageDown: from + page,
      PageUp: from - page,
      Home: 0,
      End: rows.total - 1,
    }[event.key];
    if (target !== undefined && rows.total > 0) {
      const index = Math.max(0, Math.min(rows.total - 1, target));
      virtual.scrollToIndex(index);
      moveTo(index, { shiftKey: event.shiftKey, ctrlKey: false, metaKey: false });
    } else if (event.key === 'Enter') {
      if (wanted) setWanted({ ...wanted, open: true });
      else runFirst(actions());
    } else if (chordOf(event) === 'Ctrl+A') {
      setWanted(undefined);
      onSelectAll();
    } else if (!onKey(event)) {
      return;
    }
    event.preventDefault();
  };

  // An arrival may move another study under the pointer between the two clicks.
  const clicked = useRef<Row>(undefined);
  const onMouseDown = (event: MouseEvent, row: Row): void => {
    if (event.detail > 1 || (event.button === 2 && selected.some(({ uid }) => uid === row.uid))) return;
    clicked.current = row;
    setWanted(undefined);
    onSelect(row, event);
  };

  const minWidth = shown.reduce((sum, { width }) => sum + Number(/\d+/.exec(width)), 0);
  const gridTemplateColumns = shown.map((column) => column.width).join(' ');
  return (
    <div className="study-scroller" ref={scroller}>
      <div
        ref={ref}
        className="study-table"
        role={tree ? 'treegrid' : 'grid'}
        aria-label="Studies"
        aria-multiselectable
        aria-busy={rows.stale}
        aria-rowcount={rows.total + 1}
        aria-activedescendant={currentIndex === undefined ? undefined : `study-${currentIndex}`}
        tabIndex={0}
        style={{ minWidth }}
        onKeyDown={onKeyDown}
      >
        <div role="row" aria-rowindex={1} className="study-headings" style={{ gridTemplateColumns }}>
          {shown.map((column) => (
            <Heading key={column.heading} column={column} />
          ))}
        </div>
        <ContextMenu items={actions}>
          <div
            role="rowgroup"
            style={{ height: virtual.getTotalSize() }}
            onDoubleClick={() => clicked.current && onOpen(clicked.current)}
          >
            {items.map(({ index }) => {
              const row = rows.at(index);
              return (
                row && (
                  <div
                    key={row.uid}
                    id={`study-${index}`}
                    role="row"
                    aria-rowindex={index + 2}
                    aria-selected={selected.some(({ uid }) => uid === row.uid)}
                    {...attributesOf(row)}
                    style={{ gridTemplateColumns, top: index * ROW_HEIGHT }}
                    onMouseDown={(event) => onMouseDown(event, row)}
                  >
                    <Cells row={row} shown={shown} />
                  </div>
                )
              );
            })}
          </div>
        </ContextMenu>
      </div>
      {rows.total === 0 && !rows.stale && children}
    </div>
  );
}
