import type { FilmCell } from '#app/contract/print/film';
import { placementOf } from '#app/view/space';
import type { Place } from '#app/view/stack';
import type { ViewerStudy } from '#app/view/study';
import { cellsOf } from './adding';
import { imagesIn, linesOf, withBefore } from './edits';
import { cuts } from './lines';
import { changeFilm, filmCells, leadingCell } from './store';
import { studiesOfCells } from './studies';

/** A localizer that the slice cuts, or else the middle image of any series that it cuts. */
export function scoutFor({ stacks }: ViewerStudy, slice: Place): Place | undefined {
  const candidates = stacks.flatMap((stack) => {
    const middle = stack.images.length >> 1;
    return (
      [middle, ...stack.images.keys()]
        .map((index) => ({ stack, index }))
        .find((place) => cuts(place, slice)) ?? []
    );
  });
  return candidates.find((place) => placementOf(place).localizer) ?? candidates[0];
}

export async function scoutCell(
  study: ViewerStudy,
  { stack, index }: Place,
  slices: FilmCell[],
): Promise<FilmCell> {
  const [cell] = await cellsOf(study.row, [stack.images[index]!]);
  return { ...cell!, parts: undefined, scoutOf: linesOf(slices) };
}

const siblingsOf = ({ source, view }: FilmCell): FilmCell[] =>
  imagesIn(filmCells()).filter(
    (cell) => cell.source === source && cell.view.studyUid === view.studyUid && !cell.scoutOf,
  );

/** Puts a scout before the images of the selected one's series. */
export async function addScout(): Promise<void> {
  const leader = leadingCell()!;
  const { studyOf, placeOf } = await studiesOfCells([leader]);
  const place = placeOf(leader);
  const scout = place && scoutFor(studyOf(leader)!, place);
  if (!scout)
    throw new Error(
      'No image of the study crosses this one. Add a reformat from the viewer, and show reference lines on it.',
    );
  const slices = siblingsOf(leader).filter(
    (cell) => placeOf(cell)?.stack.id === place.stack.id && cuts(placeOf(cell), scout),
  );
  const cell = await scoutCell(studyOf(leader)!, scout, slices);
  changeFilm({ cells: withBefore(filmCells(), (slices[0] ?? leader).id, cell) });
}

/** Makes the selected image a scout of those on the film that cut it, or a plain image again. */
export async function toggleLines(): Promise<void> {
  const leader = leadingCell()!;
  let scoutOf: FilmCell['scoutOf'];
  if (!leader.scoutOf) {
    const { placeOf } = await studiesOfCells([leader]);
    scoutOf = linesOf(siblingsOf(leader).filter((cell) => cuts(placeOf(cell), placeOf(leader))));
    if (scoutOf.length === 0) throw new Error('No other image of its study on the film crosses this one.');
  }
  changeFilm({ cells: filmCells().map((cell) => (cell?.id === leader.id ? { ...cell, scoutOf } : cell)) });
}
