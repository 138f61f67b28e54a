import { areAlike, isInSlice, nearestSlice, toPatient } from '#app/imaging/planes';
import { carried, planeAt, planesOf, spaceOf } from '#app/view/space';
import type { Point } from '#app/view/transform';
import { nameOf } from '#app/volume/image-name';
import type { Subject } from './displayed';
import { pointAtCentre } from './links';
import { placeIn, tabState, updateTab, useViewer } from './store';

/** Puts the 3D cursor on an image point, and takes every viewport that can be placed to its slice. */
export function placeCursor(subject: Subject, at: Point): void {
  const plane = planeAt(subject);
  if (!plane) return;
  const cursor = { space: spaceOf(subject), point: toPatient(plane, at) };
  const { studies, cells, landmarks } = tabState(subject.tabId);
  const moved = cells.map((cell, i) => {
    const place = placeIn(studies, cell.view);
    const point = place && carried(cursor.point, cursor.space, spaceOf(place), landmarks);
    const index =
      point && i !== subject.cell ? nearestSlice(planesOf(place.stack), point, place.index) : undefined;
    if (!place || !point || index === undefined) return cell;
    const unmatched = !isInSlice(planesOf(place.stack), index, point);
    return { ...cell, unmatched, view: { ...cell.view!, image: nameOf(place.stack.images[index]!) } };
  });
  updateTab(subject.tabId, { cursor, cells: moved });
}

/**
 * Takes what lies in the middle of each viewport, among those cut like the active one, to be the same anatomy.
 * Returns how many frames of reference that joins.
 */
export function matchHere(tabId: string): number {
  const { studies, cells, active } = tabState(tabId);
  const shown = [cells[active]!, ...cells].map(({ view }) => {
    const place = placeIn(studies, view);
    const plane = place && planeAt(place);
    return plane && { plane, space: spaceOf(place), point: pointAtCentre(plane, view!.camera) };
  });
  const alike = shown.flatMap((one) => (one && shown[0] && areAlike(one.plane, shown[0].plane) ? [one] : []));
  const landmarks = alike
    .filter((one) => alike.find(({ space }) => space === one.space) === one)
    .map(({ space, point }) => ({ space, point }));
  if (landmarks.length > 1) {
    updateTab(tabId, { landmarks, automatic: false });
    useViewer.setState(({ links }) => ({ links: { ...links, scroll: true } }));
  }
  return landmarks.length;
}
