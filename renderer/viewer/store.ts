import { create } from 'zustand';
import type { Place } from '#app/view/stack';
import { firstStack, layOutStudy, placeOf, type ViewerStudy } from '#app/view/study';
import type { StudyDetail } from '#app/view/study-row';
import { clamp, FITTED } from '#app/view/transform';
import { studyUidsIn } from '#app/view/view';
import { nameOf } from '#app/volume/image-name';
import { mountedTabs, useNavigation } from '../ui/navigation';
import { follow, type Changed, type Showing } from './links';
import {
  openingView,
  SINGLE,
  type Arrangement,
  type Cell,
  type Landmark,
  type Links,
  type TabMemory,
  type View,
} from './view';

export type { Cell } from './view';

export interface ViewportId {
  tabId: string;
  /** Counted from 0, row by row. */
  cell: number;
}

export type PastLayout = Pick<TabState, 'grid' | 'cells' | 'active' | 'flat' | 'step'>;

export interface TabState extends Arrangement, TabMemory {
  /** The tab's own study and the related ones that have been loaded, by UID. */
  studies: Record<string, ViewerStudy>;
  cells: Cell[];
  /** The UIDs of the studies that may be hung as priors, latest first. */
  priors: string[];
  /** The reader has not touched the tab, so it may be hung anew as images and priors come. */
  automatic: boolean;
  cursor?: Landmark | undefined;
  /** The layouts before this one, latest last, and those that the reader has gone back from. */
  earlier: PastLayout[];
  later: PastLayout[];
}

export interface ViewerState {
  tabs: Record<string, TabState>;
  /** One of the viewer's own, or a name that only some pointer tool knows. */
  tool: string;
  /** The active viewport has the whole screen to itself. */
  filled: boolean;
  sidePanel: boolean;
  links: Links;
  /** A change of plane, slab, fusion or phase is made in the other viewports too. */
  linkLooks: boolean;
  referenceLines: boolean;
  textHidden: boolean;
  /** Sections of the side panel, by id. */
  folded: Record<string, boolean>;
  /** The section last asked for. Each request is a new object. */
  revealed?: { id: string };
}

export const useViewer = create<ViewerState>(() => ({
  tabs: {},
  // A finger has no wheel.
  tool: globalThis.matchMedia?.('(pointer: coarse)').matches ? 'scroll' : 'window',
  filled: false,
  sidePanel: false,
  links: { scroll: true, zoom: false, window: false },
  linkLooks: false,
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
  built: {},
  earlier: [],
  later: [],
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

useNavigation.subscribe((navigation) =>
  useViewer.setState(({ tabs }) => ({
    tabs: Object.fromEntries(
      Object.entries(tabs).filter(([id]) => mountedTabs(navigation).some((tab) => tab.id === id)),
    ),
  })),
);

export function placeIn(studies: TabState['studies'], view: View | undefined): Place | undefined {
  const study = view && studies[view.studyUid];
  return study && placeOf(study, view.image);
}

export function showingIn(studies: TabState['studies'], { view, focus }: Cell): Showing | undefined {
  const place = placeIn(studies, view);
  return view && place && { view, place, focus };
}

export const placeAt = (id: ViewportId, state?: ViewerState): Place | undefined =>
  placeIn(tabState(id.tabId, state).studies, cellOf(id, state).view);

/** Of the active viewport. */
export const currentPlace = ({ studies, cells, active }: TabState): Place | undefined =>
  placeIn(studies, cells[active]?.view);

export const studyUidOf = ({ view, document }: Cell): string | undefined => (view ?? document)?.studyUid;

/** With any study whose series is fused over the view. */
export const studyUidsOf = ({ view, document }: Cell): string[] =>
  view ? studyUidsIn(view) : document ? [document.studyUid] : [];

/** Takes in the latest state of a study, or null if it is gone. Each view stays on its image if it can. */
export function putStudy(id: string, ownUid: string, uid: string, detail: StudyDetail | null): void {
  const tab = tabState(id);
  const { [uid]: _replaced, ...studies } = tab.studies;
  if (detail) studies[uid] = layOutStudy(detail);
  const stands = ({ view, document }: Cell): boolean =>
    view
      ? placeIn(studies, view) !== undefined
      : !!detail?.series.some(({ instances }) => instances.some((one) => one.uid === document?.uid));
  const unfused = (cell: Cell): Cell =>
    !detail && cell.view?.fusion?.aligned?.studyUid === uid
      ? { ...cell, view: { ...cell.view, fusion: undefined } }
      : cell;
  const cells = tab.cells.map((cell) => (studyUidOf(cell) !== uid || stands(cell) ? unfused(cell) : BLANK));
  const showsOwn = (all: Cell[]): boolean => all.some((cell) => studyUidOf(cell) === ownUid);
  // Empty viewports, or a prior alone, are no layout to keep.
  const automatic = tab.automatic || (showsOwn(tab.cells) && !showsOwn(cells));
  const stack = studies[ownUid] && firstStack(studies[ownUid]);
  if (stack && !cells.some(studyUidOf)) cells[0] = { view: openingView(ownUid, stack) };
  const document = !studies[ownUid]?.row.arriving && studies[ownUid]?.others[0]?.instances[0];
  if (document && !cells.some(studyUidOf)) cells[0] = { document: { studyUid: ownUid, uid: document.uid } };
  updateTab(id, { studies, cells, automatic });
}

export function changeCell(id: ViewportId, change: Cell): void {
  const { cells } = tabState(id.tabId);
  if (cells[id.cell])
    updateTab(id.tabId, { cells: cells.with(id.cell, { ...cellOf(id), ...change }), automatic: false });
}

export const SCROLLED: Links = { scroll: true, zoom: false, window: false };

/** The cells, once the others have followed one that has changed. */
export function followed({ tabId, cell }: ViewportId, cells: Cell[], changed: Changed): Cell[] {
  const { studies, matches } = tabState(tabId);
  const showing = (one: Cell): Showing | undefined => showingIn(studies, one);
  const leader = showing(cells[cell]!);
  return cells.map((other, i) => {
    const follower = i === cell || other.playing ? undefined : showing(other);
    const change =
      leader && follower && follow(leader, follower, changed, useViewer.getState().links, matches);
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
  const changed = {
    scroll: !!change.image,
    zoom: !!change.camera,
    window: !!change.voi,
    voiBefore: cell.view.voi,
  };
  const view = { ...cell.view, ...change };
  // An image that is held at an edge would swing out of sight.
  if (
    view.camera.edge &&
    !change.camera &&
    (view.rotation !== cell.view.rotation || view.flip !== cell.view.flip || view.tilt !== cell.view.tilt)
  )
    view.camera = { ...view.camera, edge: undefined, centre: FITTED.centre };
  const next = {
    ...cell,
    view,
    unmatched: cell.unmatched && !changed.scroll,
    ...(changed.zoom && { focus: undefined }),
  };
  const cells = followed(id, tabState(id.tabId).cells.with(id.cell, next), changed);
  updateTab(id.tabId, { cells, automatic: false });
}

export function activate({ tabId, cell }: ViewportId): void {
  const { active, automatic } = tabState(tabId);
  if (active !== cell || automatic) updateTab(tabId, { active: cell, automatic: false });
}

/** The viewports that a change of slab, fusion or phase in this one is for. It comes first. */
export function withLinkedLooks({ tabId, cell }: ViewportId): ViewportId[] {
  const others = useViewer.getState().linkLooks ? [...tabState(tabId).cells.keys()] : [];
  return [...new Set([cell, ...others])].map((one) => ({ tabId, cell: one })).filter((id) => placeAt(id));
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
