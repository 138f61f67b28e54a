import { nearestSlice } from '#app/imaging/planes';
import { meanOf } from '#app/imaging/sections';
import { kinds, type Markup } from '#app/objects/markup/markup';
import { homeOf, sightingsOn } from '#app/view/sightings';
import { pointIn } from '#app/view/slices';
import { planesOf } from '#app/view/space';
import { baseOf } from '#app/view/derived-stacks';
import { nameOf } from '#app/volume/image-name';
import { showImage, studiesOf, type ViewerStudy, type ViewportId } from '../../viewer/api';
import { restoreWindow } from '../../viewer/kept-window';
import { activate, cellOf, changeCell, changeView, placeAt, tabState } from '../../viewer/store';
import { showPlane } from '../volume';

/** The slice of a viewport's stack that shows a markup with its label, if one does. */
function indexShowing(id: ViewportId, study: ViewerStudy, markup: Markup): number | undefined {
  const [place, { view }, home] = [placeAt(id), cellOf(id), homeOf(study, markup)];
  if (!place || !home || view?.studyUid !== study.row.uid) return undefined;
  const points = kinds[markup.kind].isSolid ? markup.points.slice(0, 1) : markup.points;
  const index = nearestSlice(
    planesOf(place.stack),
    meanOf(points.map((one) => pointIn(home, one))),
    place.index,
  );
  if (index === undefined) return undefined;
  return sightingsOn(study, [markup], { ...place, index }, view.fusion?.volume).length > 0
    ? index
    : undefined;
}

/**
 * Takes every viewport that can show a markup to it, and makes the one most like its own the active one. If there is none,
 * its image is opened, with `inPlanes` as an MPR if it is a plane. False if that image is not here.
 */
export function showMarkup(tabId: string, studyUid: string, markup: Markup, inPlanes = false): boolean {
  const study = studiesOf(tabId)[studyUid];
  if (!study) return false;
  const { cells, active } = tabState(tabId);
  const able = [...new Set([active, ...cells.keys()])].flatMap((cell) => {
    const index = indexShowing({ tabId, cell }, study, markup);
    const stack = placeAt({ tabId, cell })?.stack;
    return stack && index !== undefined ? [{ id: { tabId, cell }, stack, image: stack.images[index]! }] : [];
  });
  const home = homeOf(study, markup);
  const likeness = ({ id, stack }: (typeof able)[number]): number =>
    2 * Number(stack === home!.stack) + Number(!cellOf(id).view!.fusion === !markup.window?.fusion);
  const [lead] = able
    .filter(({ stack }) => baseOf(stack) === baseOf(home!.stack))
    .sort((a, b) => likeness(b) - likeness(a));
  for (const { id, image } of able.toReversed()) {
    changeCell(id, { playing: false });
    changeView(id, { image: nameOf(image) });
  }
  if (!lead)
    return (
      (inPlanes && showPlane(tabId, studyUid, markup.image, [...markup.points[0]!])) ||
      showImage(tabId, studyUid, markup.image)
    );
  activate(lead.id);
  changeView(lead.id, { image: lead.stack === home!.stack ? markup.image : nameOf(lead.image) });
  return true;
}

/** Shows a markup in the window that it was made in. */
export function returnToMarkup(tabId: string, studyUid: string, markup: Markup): void {
  if (showMarkup(tabId, studyUid, markup, true)) restoreWindow(tabId, markup.window);
}
