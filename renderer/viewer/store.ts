import { create } from 'zustand';
import { areBiplanePair, otherPlaneOf } from '#app/view/biplane';
import type { Place, ViewerStack } from '#app/view/stack';
import { firstStack, layOutStudy, placeOf, type ViewerStudy } from '#app/view/study';
import type { StudyDetail } from '#app/view/study-row';
import { clamp, FITTED } from '#app/view/transform';
import { nameOf, type ImageName } from '#app/volume/image-name';
import { baseOf } from '../pixels/stacks';
import { useNavigation } from '../ui/navigation';
import { follow, type Showing } from './links';
import {
  openingView,
  SINGLE,
  type Arrangement,
  type Cell,
  type Grid,
  type Landmark,
  type Links,
  type View,
} from './view';

export type { Cell } from './view';

export interface ViewportId {
  tabId: string;
  /** Counted from 0, row by row. */
  cell: number;
}

export interface TabState extends Arrangement {
  /** The tab's own study and the related ones that have been loaded, by UID. */
  studies: Record<string, ViewerStudy>;
  /** How each stack was left, by its id. */
  left: Record<string, View>;
  cells: Cell[];
  /** The UIDs of the studies that may be hung as priors, latest first. */
  priors: string[];
  /** The name of the hanging protocol last applied. */
  protocol?: string | undefined;
  /** The reader has not touched the tab, so it may be hung anew as images and priors come. */
  automatic: boolean;
  cursor?: Landmark | undefined;
  /** How the tab was laid out before it went to a volume. */
  flat?: Arrangement | undefined;
}

export interface ViewerState {
  tabs: Record<string, TabState>;
  /** One of the viewer's own, or a name that only some pointer tool knows. */
  tool: string;
  /** The active viewport has the whole screen to itself. */
  filled: boolean;
  sidePanel: boolean;
  links: Links;
  referenceLines: boolean;
  textHidden: boolean;
  /** Sections of the side panel, by id. */
  folded: Record<string, boolean>;
  /** The section last asked for. Each request is a new object. */
  revealed?: { id: string };
}

export const useViewer = create<ViewerState>(() => ({
  tabs: {},
  tool: 'window',
  filled: false,
  sidePanel: false,
  links: { scroll: true, zoom: false, window: false },
  referenceLines: true,
  textHidden: false,
  folded: {},
}));

export const setTool = (tool: string): void => useViewer.setState({ tool });

/** Opens the side panel with this section unfolded and in sight. */
export const showPanel = (id: string): void =>
  useViewer.setState(({ folded }) => ({
    revealed: { id },
    sidePanel: true,
    filled: false,
    folded: { ...folded, [id]: false },
  }));

const BLANK: Cell = {};
const EMPTY: TabState = {
  studies: {},
  left: {},
  grid: SINGLE,
  cells: [BLANK],
  active: 0,
  priors: [],
  automatic: true,
};

export const tabState = (id: string | null, state: ViewerState = useViewer.getState()): TabState =>
  (id !== null && state.tabs[id]) || EMPTY;

export const cellOf = ({ tabId, cell }: ViewportId, state?: ViewerState): Cell =>
  tabState(tabId, state).cells[cell] ?? BLANK;

export const activeId = (tabId: string): ViewportId => ({ tabId, cell: tabState(tabId).active });

export function updateTab(id: string, change: Partial<TabState>): void {
  useViewer.setState((state) => ({ tabs: { ...state.tabs, [id]: { ...tabState(id, state), ...change } } }));
}

useNavigation.subscribe(({ tabs: open }) =>
  useViewer.setState(({ tabs }) => ({
    tabs: Object.fromEntries(Object.entries(tabs).filter(([id]) => open.some((tab) => tab.id === id))),
  })),
);

export function placeIn(studies: TabState['studies'], view: View | undefined): Place | undefined {
  const study = view && studies[view.studyUid];
  return study && placeOf(study, view.image);
}

export const placeAt = (id: ViewportId, state?: ViewerState): Place | undefined =>
  placeIn(tabState(id.tabId, state).studies, cellOf(id, state).view);

/** Of the active viewport. */
export const currentPlace = ({ studies, cells, active }: TabState): Place | undefined =>
  placeIn(studies, cells[active]?.view);

export const studyUidOf = ({ view, document }: Cell): string | undefined => (view ?? document)?.studyUid;

/** Takes in the latest state of a study, or null if it is gone. Each view stays on its image if it can. */
export function putStudy(id: string, ownUid: string, uid: string, detail: StudyDetail | null): void {
  const tab = tabState(id);
  const { [uid]: _replaced, ...studies } = tab.studies;
  if (detail) studies[uid] = layOutStudy(detail);
  const stands = ({ view, document }: Cell): boolean =>
    view
      ? placeIn(studies, view) !== undefined
      : !!detail?.series.some(({ instances }) => instances.some((one) => one.uid === document?.uid));
  const cells = tab.cells.map((cell) => (studyUidOf(cell) !== uid || stands(cell) ? cell : BLANK));
  const stack = studies[ownUid] && firstStack(studies[ownUid]);
  if (stack && !cells.some(studyUidOf)) cells[0] = { view: openingView(ownUid, stack) };
  const document = !studies[ownUid]?.row.arriving && studies[ownUid]?.others[0]?.instances[0];
  if (document && !cells.some(studyUidOf)) cells[0] = { document: { studyUid: ownUid, uid: document.uid } };
  updateTab(id, { studies, cells });
}

export function changeCell(id: ViewportId, change: Cell): void {
  const { cells } = tabState(id.tabId);
  if (cells[id.cell])
    updateTab(id.tabId, { cells: cells.with(id.cell, { ...cellOf(id), ...change }), automatic: false });
}

const SCROLLED: Links = { scroll: true, zoom: false, window: false };

/** The cells, once the others have followed one that has changed. */
function followed({ tabId, cell }: ViewportId, cells: Cell[], changed: Links): Cell[] {
  const { studies, landmarks } = tabState(tabId);
  const showing = ({ view }: Cell): Showing | undefined => {
    const place = placeIn(studies, view);
    return view && place && { view, place };
  };
  const leader = showing(cells[cell]!);
  return cells.map((other, i) => {
    const follower = i === cell || other.playing ? undefined : showing(other);
    const change =
      leader && follower && follow(leader, follower, changed, useViewer.getState().links, landmarks);
    return change ? { ...other, ...change } : other;
  });
}

/** Brings the linked viewports into step with this one. */
export function align(id: ViewportId, ways = SCROLLED): void {
  updateTab(id.tabId, { cells: followed(id, tabState(id.tabId).cells, ways) });
}

export function changeView(id: ViewportId, change: Partial<View>): void {
  const cell = cellOf(id);
  if (!cell.view) return;
  const changed = { scroll: !!change.image, zoom: !!change.camera, window: !!change.voi };
  const view = { ...cell.view, ...change };
  // An image that is held at an edge would swing out of sight.
  if (
    view.camera.edge &&
    !change.camera &&
    (view.rotation !== cell.view.rotation || view.flip !== cell.view.flip)
  )
    view.camera = { ...view.camera, edge: undefined, centre: FITTED.centre };
  const next = { ...cell, view, unmatched: cell.unmatched && !changed.scroll };
  const cells = followed(id, tabState(id.tabId).cells.with(id.cell, next), changed);
  updateTab(id.tabId, { cells, automatic: false });
}

export function activate({ tabId, cell }: ViewportId): void {
  const { active, automatic } = tabState(tabId);
  if (active !== cell || automatic) updateTab(tabId, { active: cell, automatic: false });
}

function leaving({ studies, left }: TabState, cells: Cell[]): TabState['left'] {
  const views = cells.flatMap(({ view }) => {
    const place = placeIn(studies, view);
    return place ? [[place.stack.id, view!] as const] : [];
  });
  return { ...left, ...Object.fromEntries(views) };
}

function viewOfStack({ studies, left }: TabState, studyUid: string, stack: ViewerStack): View {
  const earlier = left[stack.id];
  return placeIn(studies, earlier)?.stack === stack ? earlier! : openingView(studyUid, stack);
}

function fill(id: ViewportId, content: (tab: TabState) => Cell): void {
  const tab = tabState(id.tabId);
  const left = leaving(tab, [cellOf(id)]);
  const cell = { tiles: cellOf(id).tiles, ...content({ ...tab, left }) };
  updateTab(id.tabId, { left, automatic: false, active: id.cell, cells: tab.cells.with(id.cell, cell) });
}

/** A viewport that shows the other plane of this one's run goes on to the other plane of the next. */
function bringOtherPlane(id: ViewportId, studyUid: string, next: ViewerStack): void {
  const { studies, cells } = tabState(id.tabId);
  const leaves = placeAt(id)?.stack;
  const cell = cells.findIndex(({ view }) => {
    const shown = placeIn(studies, view)?.stack;
    return leaves && shown && areBiplanePair(leaves, shown);
  });
  const other = cell >= 0 && studies[studyUid] && otherPlaneOf(studies[studyUid], next);
  if (other) fill({ ...id, cell }, (tab) => ({ view: viewOfStack(tab, studyUid, other) }));
}

export function showStack(id: ViewportId, studyUid: string, stack: ViewerStack): void {
  bringOtherPlane(id, studyUid, stack);
  fill(id, (tab) => ({ view: viewOfStack(tab, studyUid, stack) }));
  // The newcomer goes to where the others are, not they to it.
  const { cells } = tabState(id.tabId);
  const joined = [...cells.keys()]
    .map((cell) => followed({ ...id, cell }, cells, SCROLLED)[id.cell]!)
    .find((cell) => cell !== cells[id.cell] && !cell.unmatched);
  if (joined) changeCell(id, joined);
}

/**
 * Goes to an image in a viewport that has its stack, or else in the active one. False if the study is not
 * loaded in the tab or has no such image.
 */
export function showImage(
  tabId: string,
  studyUid: string,
  image: ImageName,
  change?: Partial<View>,
): boolean {
  const { studies, cells, active } = tabState(tabId);
  const place = studies[studyUid] && placeOf(studies[studyUid], image);
  if (!place) return false;
  const holder = [active, ...cells.keys()].find((cell) => placeAt({ tabId, cell })?.stack === place.stack);
  const id = { tabId, cell: holder ?? active };
  if (holder === undefined) showStack(id, studyUid, place.stack);
  else activate(id);
  changeView(id, { ...change, image: nameOf(image) });
  return true;
}

export function showDocument(
  tabId: string,
  studyUid: string,
  uid: string,
  cell = tabState(tabId).active,
): void {
  fill({ tabId, cell }, () => ({ document: { studyUid, uid } }));
}

/** Keeps what is on show, the active viewport first of all, and fills new viewports with stacks that are not. */
export function setGrid(tabId: string, ownUid: string, grid: Grid): void {
  const before = tabState(tabId);
  const tab = { ...before, left: leaving(before, before.cells) };
  const length = grid.rows * grid.columns;
  const active = Math.min(tab.active, length - 1);
  const kept = tab.cells.slice(0, length).with(active, tab.cells[tab.active]!);
  const shown = new Set(kept.map(({ view }) => placeIn(tab.studies, view)?.stack));
  const spare = (tab.studies[ownUid]?.stacks ?? []).filter((stack) => !shown.has(stack));
  const cells = Array.from({ length }, (_, i): Cell => {
    const stack = kept[i] ? undefined : spare.shift();
    return kept[i] ?? (stack ? { view: viewOfStack(tab, ownUid, stack) } : BLANK);
  });
  updateTab(tabId, { grid, cells, active, left: tab.left, automatic: false, protocol: undefined });
  useViewer.setState({ filled: false });
  align({ tabId, cell: active });
}

/** Steps among the stacks of the study on show, never into another study. */
export function stepStack(id: ViewportId, step: number): void {
  const [place, { view }] = [placeAt(id), cellOf(id)];
  if (!place || !view) return;
  const { stacks } = tabState(id.tabId).studies[view.studyUid]!;
  const next = stacks[stacks.indexOf(baseOf(place.stack)) + step];
  if (next) showStack(id, view.studyUid, next);
}

export function scrollTo(id: ViewportId, index: number): void {
  const place = placeAt(id);
  if (!place) return;
  const within = clamp(index, 0, place.stack.images.length - 1);
  if (within !== place.index) changeView(id, { image: nameOf(place.stack.images[within]!) });
}

export function scrollBy(id: ViewportId, step: number): void {
  scrollTo(id, (placeAt(id)?.index ?? 0) + step);
}
