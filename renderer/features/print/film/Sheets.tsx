import { useEffect, useLayoutEffect, useRef, useState, type KeyboardEvent, type ReactElement } from 'react';
import type { FilmWarning } from '#app/contract/print/film';
import { filmOf, type Film } from '#app/features/print/films';
import type { Sheet } from '#app/features/print/sheets';
import type { Point, Size } from '#app/view/transform';
import { menuActionOf, type CommandId } from '../../../commands/table';
import { ContextMenu, type MenuEntry } from '../../../ui/components/Menu';
import { SheetView } from './SheetView';
import { draftPan, leadingDrawn } from './adjusting';
import { bindGestures } from './gestures';
import { selectEnd, stepSelection, type Direction } from './selection-keys';
import { commitDraft, useFilm } from './store';

/** In CSS pixels: around a sheet, and for its name. */
const [GAP, NAME] = [16, 24];

export type SheetSize = 'overview' | 'sheet' | 'width';

export const cellMenu = (): MenuEntry[] =>
  (
    [
      ['filmEarlier', 'filmLater', 'filmBreak', 'filmGap', 'filmCloseUp'],
      ['filmScout', 'filmLines'],
      ['filmSelectAll', 'filmRemove'],
    ] satisfies CommandId[][]
  )
    .flatMap((ids): MenuEntry[] => ['separator', ...ids.map(menuActionOf)])
    .slice(1);

const pans: Record<Direction, Point> = { Left: [-1, 0], Right: [1, 0], Up: [0, -1], Down: [0, 1] };

function onKeyDown(event: KeyboardEvent): void {
  const way = /^Arrow(\w+)/.exec(event.key)?.[1] as Direction | undefined;
  if (event.altKey || !event.currentTarget.contains(event.target as Node)) return;
  if (way && (event.ctrlKey || event.metaKey)) {
    const drawn = leadingDrawn();
    if (drawn) draftPan(drawn, pans[way].map((sign) => (sign * drawn.size.width) / 20) as Point);
    commitDraft();
  } else if (way) stepSelection(way, event.shiftKey);
  else if (event.key === 'Home' || event.key === 'End') selectEnd(event.key === 'End');
  else return;
  event.preventDefault();
}

/** CSS pixels to a millimetre. Sheets give up a little of their size to fit one more abreast. */
function scaleFor(film: Film, room: Size, rowsInSight: number, sheets: number): number {
  const abreast = (n: number): number => ((room.width - GAP) / n - GAP - 1) / film.width;
  const fitted = Math.min(abreast(1), (room.height / rowsInSight - GAP - NAME) / film.height);
  const more = Math.floor((room.width - GAP) / (film.width * fitted + GAP + 1) + 1e-6) + 1;
  const best = more <= sheets && abreast(more) > 0.85 * fitted ? abreast(more) : fitted;
  // In steps, so that resizing the window does not have every cell drawn anew at each pixel.
  return Math.max(0.1, Math.floor(best * 20) / 20);
}

interface Props {
  sheets: Sheet[];
  size: SheetSize;
  warnings: FilmWarning[];
}

/** Only the sheets in sight, and a row to either side, are in the page. */
export function Sheets({ sheets, size, warnings }: Props): ReactElement {
  const preset = useFilm((state) => state.composition.preset);
  const tool = useFilm((state) => state.tool);
  const current = useFilm((state) => state.current);
  const scroller = useRef<HTMLDivElement>(null);
  const [room, setRoom] = useState({ width: 0, height: 0 });
  const [top, setTop] = useState(0);

  useLayoutEffect(() => {
    const element = scroller.current!;
    const observer = new ResizeObserver(() =>
      setRoom({ width: element.clientWidth, height: element.clientHeight }),
    );
    observer.observe(element);
    element.focus();
    const unbind = bindGestures(element);
    return () => {
      observer.disconnect();
      unbind();
    };
  }, []);

  const film = filmOf(preset);
  const rowsInSight = { overview: 2, sheet: 1, width: 0 }[size];
  const scale = scaleFor(film, room, rowsInSight, sheets.length);
  const [across, down] = [
    Math.ceil(film.width * scale) + GAP,
    Math.ceil(film.height * scale) + NAME + GAP / 2,
  ];
  const columns = Math.max(1, Math.min(sheets.length, Math.floor((room.width - GAP) / across)));
  const left = Math.floor((room.width - columns * across + GAP) / 2);
  const firstRow = Math.max(0, Math.floor(top / down) - 1);
  const near =
    room.width > 0
      ? sheets.slice(firstRow * columns, (Math.ceil((top + room.height) / down) + 1) * columns)
      : [];
  const topOf = (number: number): number => Math.floor((number - 1) / columns) * down + GAP / 2;

  const sheet = sheets.find(({ boxes }) => boxes.some(({ order }) => order && order.cell.id === current));
  const box = sheet?.boxes.find(({ order }) => order?.cell.id === current);
  const from = sheet && box && topOf(sheet.number) + NAME + box.y * scale;
  const height = (box?.height ?? 0) * scale;
  useEffect(() => {
    const element = scroller.current!;
    if (from === undefined) return;
    const middle = from + height / 2;
    if (middle < element.scrollTop) element.scrollTo(0, from - NAME - GAP);
    else if (middle > element.scrollTop + element.clientHeight)
      element.scrollTo(0, from + height + GAP - element.clientHeight);
  }, [from, height]);

  return (
    <ContextMenu items={cellMenu}>
      <div className="film-area">
        <div
          ref={scroller}
          className="film-sheets"
          role="listbox"
          aria-label="Sheets"
          aria-multiselectable
          aria-activedescendant={current && `film-cell-${current}`}
          tabIndex={0}
          data-tool={tool}
          onKeyDown={onKeyDown}
          onScroll={(event) => setTop(event.currentTarget.scrollTop)}
        >
          <div style={{ height: Math.ceil(sheets.length / columns) * down + GAP / 2 }}>
            {near.map((one) => (
              <div
                key={one.number}
                className="film-place"
                style={{ top: topOf(one.number), left: left + ((one.number - 1) % columns) * across }}
              >
                <SheetView sheet={one} preset={preset} scale={scale} warnings={warnings} />
              </div>
            ))}
          </div>
        </div>
      </div>
    </ContextMenu>
  );
}
