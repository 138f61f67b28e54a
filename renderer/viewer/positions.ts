import { dot, scaled, type Vector } from '#app/imaging/geometry';
import { areAlike, isInSlice, minus, nearestSlice, toPatient } from '#app/imaging/planes';
import { moved, shifted, UNMOVED, type Rigid } from '#app/imaging/rigid';
import { carried, matchByHand, routeBetween, withMatch, type Match } from '#app/view/matches';
import { planeAt, planesOf, spaceOf } from '#app/view/space';
import type { Point } from '#app/view/transform';
import { areParallel, meetingPoint } from '#app/volume/crosshair';
import { nameOf } from '#app/volume/image-name';
import type { Subject } from './displayed';
import { pointAtCentre } from './links';
import {
  align,
  placeIn,
  showingIn,
  tabState,
  updateTab,
  useViewer,
  type TabState,
  type ViewportId,
} from './store';
import type { Cell, Landmark } from './view';

/** The point that a viewport is at: its crosshair, else the point that it came to, else its middle. */
export function pointOf({ tabId, cell }: ViewportId): Landmark | undefined {
  const { studies, cells } = tabState(tabId);
  const { view, place } = showingIn(studies, cells[cell] ?? {}) ?? {};
  const { focus } = cells[cell] ?? {};
  const plane = place && planeAt(place);
  if (!view || !place || !plane) return focus;
  const space = spaceOf(place);
  const cuts = cells.flatMap((other) => {
    const there = placeIn(studies, other.view);
    const cut = there?.stack.derived?.recipe.kind === 'planes' && spaceOf(there) === space && planeAt(there);
    return cut && !areParallel(cut, plane) ? [cut] : [];
  });
  const crossing = cuts.filter((cut) => cuts.find((other) => areParallel(cut, other)) === cut);
  const near = focus?.space === space ? focus.point : undefined;
  if (near && crossing.length === 0 && isInSlice(planesOf(place.stack), place.index, near)) return focus;
  return { space, point: meetingPoint(plane, crossing, near ?? pointAtCentre(plane, view.camera)) };
}

/** As `pointOf`, but undefined at the end of a series, which is where it opens and not a place that the reader chose. */
export function chosenPointOf(id: ViewportId): Landmark | undefined {
  const { studies, cells } = tabState(id.tabId);
  const place = placeIn(studies, cells[id.cell]?.view);
  const isEnd =
    place && planeAt(place) && (place.index === 0 || place.index === place.stack.images.length - 1);
  return isEnd && !cells[id.cell]!.focus ? undefined : pointOf(id);
}

/** A viewport at the slice nearest to a point, if it can be placed. */
export function movedTo({ studies, matches }: TabState, cell: Cell, to: Landmark): Cell {
  const place = placeIn(studies, cell.view);
  const point = place && carried(to.point, to.space, spaceOf(place), matches);
  if (!place || !point) return cell;
  const [focus, planes] = [{ space: spaceOf(place), point }, planesOf(place.stack)];
  const index = nearestSlice(planes, point, place.index);
  if (index === undefined) return { ...cell, focus };
  const view = { ...cell.view!, image: nameOf(place.stack.images[index]!) };
  return { ...cell, view, focus, unmatched: !isInSlice(planes, index, point) };
}

/** Puts the 3D cursor on a point, and takes every other viewport that can be placed to its slice. */
export function goToPoint({ tabId, cell }: ViewportId, cursor: Landmark): void {
  const tab = tabState(tabId);
  const cells = tab.cells.map((one, i) =>
    i === cell ? { ...one, focus: cursor } : movedTo(tab, one, cursor),
  );
  updateTab(tabId, { cursor, cells });
}

export function placeCursor(subject: Subject, at: Point): void {
  const plane = planeAt(subject);
  if (plane) goToPoint(subject, { space: spaceOf(subject), point: toPatient(plane, at) });
}

/** From `other` to `first`. An earlier match stays, but for its error along `normal`, so that one in each plane can be made in turn. */
function motionOf(first: Landmark, other: Landmark, normal: Vector, earlier: TabState['matches']): Rigid {
  const before = routeBetween(other.space, first.space, earlier)?.rigid;
  const error = minus(first.point, moved(before ?? UNMOVED, other.point));
  return before ? shifted(before, scaled(normal, dot(error, normal))) : shifted(UNMOVED, error);
}

/**
 * Takes the points that the viewports are at, among those cut like the active one, to be the same anatomy.
 * Returns how many frames of reference that joins.
 */
export function matchHere(tabId: string): number {
  const { studies, cells, active, matches: earlier } = tabState(tabId);
  const shown = [active, ...cells.keys()].map((cell) => {
    const place = placeIn(studies, cells[cell]!.view);
    const plane = place && planeAt(place);
    return plane && { plane, at: pointOf({ tabId, cell })! };
  });
  const [first] = shown;
  const alike = shown.flatMap((one) => (one && first && areAlike(one.plane, first.plane) ? [one.at] : []));
  const landmarks = alike.filter((one, i) => alike.findIndex(({ space }) => space === one.space) === i);
  if (landmarks.length > 1) {
    const { at, plane } = first!;
    const matches = landmarks
      .slice(1)
      .map((one) =>
        matchByHand({ from: one.space, to: at.space }, motionOf(at, one, plane.normal, earlier), earlier),
      )
      .reduce(withMatch, earlier);
    updateTab(tabId, { matches, automatic: false });
    useViewer.setState(({ links }) => ({ links: { ...links, scroll: true } }));
    align({ tabId, cell: active }, { scroll: false, zoom: true, window: false });
  }
  return landmarks.length;
}

/** Refuses the matches, so that they are not made again unasked. */
export function refuseMatches(
  tabId: string,
  refused: readonly Pick<Match, 'from' | 'to' | 'reaches'>[],
): void {
  const matches = refused
    .map(({ from, to, reaches }): Match => ({
      from,
      to,
      reaches,
      by: 'hand',
      method: '',
      chosenAt: Date.now(),
    }))
    .reduce(withMatch, tabState(tabId).matches);
  const cells = tabState(tabId).cells.map((cell) => ({ ...cell, unmatched: false }));
  updateTab(tabId, { matches, cells });
}
