import type { FilmCell } from '#app/contract/print/film';
import type { Place } from '#app/view/stack';
import { layOutStudy, placeOf, type ViewerStudy } from '#app/view/study';
import type { StudyRef } from '#app/view/study-row';
import { transport } from '../../../platform/transport';

const keyOf = ({ source, view }: FilmCell): string => `${source} ${view.studyUid}`;

export async function readStudy({ source, uid }: StudyRef): Promise<ViewerStudy | undefined> {
  const detail = await transport.request('studies.get', { source, uid });
  return detail ? layOutStudy(detail) : undefined;
}

export interface CellStudies {
  studies: ViewerStudy[];
  studyOf(cell: FilmCell): ViewerStudy | undefined;
  placeOf(cell: FilmCell): Place | undefined;
}

/** The cells' studies as they now are. One that is gone is left out: the film's check tells of it. */
export async function studiesOfCells(cells: FilmCell[]): Promise<CellStudies> {
  const found = new Map<string, ViewerStudy>();
  for (const [key, { source, view }] of new Map(cells.map((cell) => [keyOf(cell), cell]))) {
    const study = await readStudy({ source, uid: view.studyUid }).catch(() => undefined);
    if (study) found.set(key, study);
  }
  const studyOf = (cell: FilmCell): ViewerStudy | undefined => found.get(keyOf(cell));
  return {
    studies: [...found.values()],
    studyOf,
    placeOf: (cell) => studyOf(cell) && placeOf(studyOf(cell)!, cell.view.image),
  };
}
