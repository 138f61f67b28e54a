import { gridFor, viewportsIn } from '#app/view/grid';
import { spaceOf } from '#app/view/space';
import { baseOf } from '../../pixels/stacks';
import { rearrange, standingCells, viewOfStack } from '../../viewer/arranging';
import { camerasAtOneScale } from '../../viewer/one-scale';
import { movedTo, pointOf } from '../../viewer/positions';
import { align, placeIn, showingIn, tabState, type TabState } from '../../viewer/store';
import type { Arrangement, Cell, View, ViewportGrid } from '../../viewer/view';
import { shownIn, volumeCells, type Shown, type VolumeCell } from './cells';

const [MOST_ROWS, MOST_COLUMNS, MOST_VIEWS] = [3, 4, 16];

/** What Back to 2D will return to. */
function wayBack({ grid, cells, active, flat }: TabState, tabId: string): Arrangement {
  return (volumeCells(tabId).length > 0 && flat) || { grid, cells, active };
}

function showGrid(tabId: string, grid: ViewportGrid, cells: Cell[], active: number): void {
  const filled = Array.from({ length: viewportsIn(grid) }, (_, i) => cells[i] ?? {});
  rearrange(tabId, { grid, cells: filled, active, flat: wayBack(tabState(tabId), tabId) });
}

/** Lays the tab out with these views alone. */
export function showViews(tabId: string, views: View[], active = 0): void {
  showGrid(
    tabId,
    gridFor(views.length),
    views.map((view) => ({ view })),
    active,
  );
}

/** For each study on show, the viewport that is most like the active one. The tab's order of studies is kept. */
function leadsIn(tabId: string): Shown[] {
  const [active, ...rest] = shownIn(tabId) as [Shown, ...Shown[]];
  const isLike = ({ stack }: Shown): boolean => stack.series.modality === active.stack.series.modality;
  const byStudy = Map.groupBy([active, ...rest.filter(isLike), ...rest], ({ study }) => study);
  return [...byStudy.values()]
    .slice(0, MOST_ROWS)
    .map((all) => ({ lead: all[0]!, first: Math.min(...all.map(({ cell }) => cell)) }))
    .sort((a, b) => a.first - b.first)
    .map(({ lead }) => lead);
}

/**
 * Lays the active viewport's series out by the first of `makers`, and gives every other study on show a row by
 * the first that it allows. A maker throws the reason where it cannot be used.
 */
export function showRows(tabId: string, makers: ((lead: Shown, isAlone: boolean) => View[])[]): void {
  const { active, studies } = tabState(tabId);
  const leads = leadsIn(tabId);
  if (leads.length === 1) return showViews(tabId, makers[0]!(leads[0]!, true));
  const rows = leads.map((lead) => {
    if (lead.cell === active) return makers[0]!(lead, false);
    for (const make of makers)
      try {
        return make(lead, false);
      } catch {
        // The next is plainer, and the study stays on show in any case.
      }
    return [lead.view];
  });
  const columns = Math.min(MOST_COLUMNS, Math.max(...rows.map(({ length }) => length)));
  const cells = rows.flatMap((row) => Array.from({ length: columns }, (_, i): Cell => ({ view: row[i] })));
  const cameras = camerasAtOneScale(cells.map((cell) => showingIn(studies, cell)));
  const scaled = cells.map((cell, i) =>
    cameras[i] ? { view: { ...cell.view!, camera: cameras[i] } } : cell,
  );
  const first = columns * leads.findIndex(({ cell }) => cell === active);
  showGrid(tabId, { rows: rows.length, columns }, scaled, first);
  for (let cell = first; cell < first + columns; cell++) align({ tabId, cell });
}

/** Lays the tab out as it was saved. A viewport whose images are gone stays empty, but the active one must stand. */
export function restoreArrangement(tabId: string, { grid, cells, active }: Arrangement): void {
  const standing = standingCells(tabState(tabId).studies, cells);
  if (!standing[active]!.view)
    throw new Error('The series that it was made from was not found in this study.');
  showGrid(tabId, grid, standing, active);
}

/** Adds views beside what is on show, in place of the ones that are `outdone`. */
export function addViews(tabId: string, views: View[], outdone: (cell: VolumeCell) => boolean): void {
  const gone = volumeCells(tabId).filter(outdone);
  const kept = tabState(tabId)
    .cells.filter(({ view, document }, i) => (view ?? document) && !gone.some(({ cell }) => cell === i))
    .slice(0, MOST_VIEWS - views.length);
  const cells = [...kept, ...views.map((view) => ({ view }))];
  showGrid(tabId, gridFor(cells.length), cells, views.length > 0 ? kept.length : 0);
}

/** Each series that is on show, once, as it was acquired. */
function acquiredLayout(tabId: string): Arrangement {
  const tab = tabState(tabId);
  const shown = shownIn(tabId).sort((a, b) => Number(!!a.stack.derived) - Number(!!b.stack.derived));
  const cells = tab.cells.flatMap((cell, i): Cell[] => {
    const own = shown.find((one) => one.cell === i);
    if (!own?.stack.derived) return [cell];
    const { base } = own.stack.derived;
    if (shown.find(({ stack }) => baseOf(stack) === base) !== own) return [];
    return [{ view: { ...viewOfStack(tab, own.view.studyUid, base), fusion: own.view.fusion } }];
  });
  const grid = cells.length === tab.cells.length ? tab.grid : gridFor(cells.length);
  const filled = Array.from({ length: viewportsIn(grid) }, (_, i) => cells[i] ?? {});
  return { grid, cells: filled, active: grid === tab.grid ? tab.active : 0 };
}

/** Goes back to the layout that was left, or without one to the series themselves, at the planes' point. */
export function leaveVolume(tabId: string): void {
  const tab = tabState(tabId);
  const { grid, cells, active } = tab.flat ?? acquiredLayout(tabId);
  const points = shownIn(tabId).flatMap((one) => (one.stack.derived && pointOf(one)) ?? []);
  const moved = standingCells(tab.studies, cells).map((cell) => {
    const place = placeIn(tab.studies, cell.view);
    const point = place && points.find(({ space }) => space === spaceOf(place));
    return point ? { ...movedTo(tab, cell, point), unmatched: false } : cell;
  });
  const back = moved.some(({ view, document }) => view ?? document)
    ? { grid, cells: moved, active }
    : acquiredLayout(tabId);
  rearrange(tabId, { ...back, flat: undefined });
}
