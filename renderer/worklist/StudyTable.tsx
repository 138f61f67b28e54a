import { useVirtualizer } from '@tanstack/react-virtual';
import { ChevronDown, ChevronUp } from 'lucide-react';
import {
  memo,
  useEffect,
  useRef,
  useState,
  type KeyboardEvent,
  type MouseEvent,
  type ReactElement,
  type ReactNode,
  type Ref,
} from 'react';
import { LIBRARY, type StudyRow } from '#app/contract/studies';
import { ContextMenu } from '../components/Menu';
import { openStudy } from '../navigation';
import { actionsFor, deleteStudies } from './actions';
import { columns, type Column } from './columns';
import type { Modifiers } from './selection';
import { sortBy, useWorklist } from './store';
import type { Rows } from './use-rows';

const ROW_HEIGHT = 28;

interface Props {
  ref: Ref<HTMLDivElement>;
  source: string;
  rows: Rows;
  selected: StudyRow[];
  currentUid: string | undefined;
  onSelect(row: StudyRow, keys?: Modifiers): void;
  onScroll(firstVisible: number): void;
  /** Shown in place of the rows when there are none. */
  children: ReactNode;
}

function Heading({ column }: { column: Column }): ReactElement {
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

const Cells = memo(function Cells({ row, shown }: { row: StudyRow; shown: Column[] }): ReactElement[] {
  return shown.map((column) => {
    const text = column.text(row);
    return (
      <div key={column.heading} role="gridcell" className={column.className}>
        {text && (
          <bdi className="ellipsis" title={text}>
            {text}
          </bdi>
        )}
        {column.after?.(row)}
      </div>
    );
  });
});

const columnsOfFiles = columns.filter((column) => column.sort !== 'receivedAt');

export function StudyTable({
  ref,
  source,
  rows,
  selected,
  currentUid,
  onSelect,
  onScroll,
  children,
}: Props): ReactElement {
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
  useEffect(() => onScroll(first), [first, onScroll]);

  const { search, sort, descending } = useWorklist();
  useEffect(() => scroller.current?.scrollTo({ top: 0 }), [search, sort, descending]);

  // A key may lead to a row that has yet to be loaded.
  const [wanted, setWanted] = useState<{ index: number; keys: Modifiers }>();
  const arrived = wanted && rows.at(wanted.index);
  useEffect(() => {
    if (!arrived) return;
    onSelect(arrived, wanted.keys);
    setWanted(undefined);
  }, [arrived, wanted, onSelect]);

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
      setWanted({ index, keys: { shiftKey: event.shiftKey, ctrlKey: false, metaKey: false } });
    } else if (event.key === 'Enter') {
      const [open] = actionsFor(selected);
      if (open && !open.disabled) open.run();
    } else if (event.key === 'Delete' && source === LIBRARY && selected.length > 0 && !event.repeat) {
      void deleteStudies(selected);
    } else {
      return;
    }
    event.preventDefault();
  };

  // An arrival may move another study under the pointer between the two clicks.
  const clicked = useRef<StudyRow>(undefined);
  const onMouseDown = (event: MouseEvent, row: StudyRow): void => {
    if (event.detail > 1 || (event.button === 2 && selected.some(({ uid }) => uid === row.uid))) return;
    clicked.current = row;
    onSelect(row, event);
  };

  const shown = source === LIBRARY ? columns : columnsOfFiles;
  const gridTemplateColumns = shown.map((column) => column.width).join(' ');
  return (
    <div className="study-scroller" ref={scroller}>
      <div
        ref={ref}
        className="study-table"
        role="grid"
        aria-label="Studies"
        aria-multiselectable
        aria-busy={rows.stale}
        aria-rowcount={rows.total + 1}
        aria-activedescendant={currentIndex === undefined ? undefined : `study-${currentIndex}`}
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        <div role="row" aria-rowindex={1} className="study-headings" style={{ gridTemplateColumns }}>
          {shown.map((column) => (
            <Heading key={column.heading} column={column} />
          ))}
        </div>
        <ContextMenu items={() => actionsFor(selected)}>
          <div
            role="rowgroup"
            style={{ height: virtual.getTotalSize() }}
            onDoubleClick={() => clicked.current && openStudy(clicked.current)}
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
                    className={row.read ? 'study-row read' : 'study-row'}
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
