import type { Composition } from '#app/contract/print/film';
import type { StudyRow } from '#app/view/study-row';
import { identityOf } from '../../../viewer/windows';
import { imagesIn } from './edits';
import { filmCells, replaceFilm, useFilm } from './store';
import { studiesOfCells } from './studies';

/** Notes that these cells have been printed or saved. Undoing an earlier change does not unprint them. */
export function markPrinted({ cells }: Composition): void {
  const ids = new Set(imagesIn(cells).map(({ id }) => id));
  const marked = (composition: Composition): Composition => ({
    ...composition,
    cells: composition.cells.map((cell) =>
      cell && ids.has(cell.id) && !cell.printed ? { ...cell, printed: true } : cell,
    ),
  });
  const { settled, done, undone } = useFilm.getState();
  replaceFilm(marked(settled), { done: done.map(marked), undone: undone.map(marked) });
}

/** The IDs of the printed cells that are not known to be of this study's patient. */
export async function printedOfOthers(row: StudyRow): Promise<Set<string>> {
  const printed = imagesIn(filmCells()).filter((cell) => cell.printed);
  const { studyOf } = await studiesOfCells(printed);
  const others = printed.filter((cell) => {
    const study = studyOf(cell);
    return !study || identityOf(study.row) !== identityOf(row);
  });
  return new Set(others.map(({ id }) => id));
}
