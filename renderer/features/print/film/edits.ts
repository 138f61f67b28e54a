import type { Composition, FilmCell } from '#app/contract/print/film';
import { originOf, type ImageName } from '#app/volume/image-name';

export type Cells = Composition['cells'];

export const imagesIn = (cells: Cells): FilmCell[] => cells.filter((cell) => cell !== null);

const starting = (cell: FilmCell, newSheet: boolean | undefined): FilmCell =>
  !!cell.newSheet === !!newSheet ? cell : { ...cell, newSheet: newSheet || undefined };

const trimmed = (cells: Cells): Cells => cells.slice(0, cells.findLastIndex(Boolean) + 1);

/** A sheet's start passes to the next image, so that two patients who were apart stay apart. */
function without(cells: Cells, ids: ReadonlySet<string>): Cells {
  let owed = false;
  return cells.flatMap((cell): Cells => {
    if (!cell) return owed ? [] : [null];
    const starts = owed || cell.newSheet === true;
    owed = starts && ids.has(cell.id);
    return ids.has(cell.id) ? [] : [starting(cell, starts)];
  });
}

const keyOf = (studyUid: string, image: ImageName): string => `${studyUid} ${originOf(image)} ${image.frame}`;

/** Scouts lose the lines of images that are no longer on the film. */
export function removed(cells: Cells, ids: ReadonlySet<string>): Cells {
  const rest = trimmed(without(cells, ids));
  const left = new Set(imagesIn(rest).map(({ view }) => keyOf(view.studyUid, view.image)));
  return rest.map((cell) =>
    cell?.scoutOf
      ? { ...cell, scoutOf: cell.scoutOf.filter((image) => left.has(keyOf(image.studyUid, image))) }
      : cell,
  );
}

/** The cell at `index`, or with `beyond` the box that is that many boxes past a sheet's last cell. */
export interface Target {
  index: number;
  beyond?: number;
}

/** Puts images where the target is. One that is there makes way, and an empty cell is filled. */
export function moved(cells: Cells, ids: ReadonlySet<string>, { index, beyond = 0 }: Target): Cells {
  const moving = imagesIn(cells).filter(({ id }) => ids.has(id));
  const [first, there] = [moving[0], cells[index]];
  if (!first || there === undefined || (there && ids.has(there.id) && !beyond)) return cells;
  const plain = moving.map((cell) => starting(cell, false));
  const slot: FilmCell = { ...first, id: '', newSheet: undefined };
  const forwards = cells.indexOf(first) < index;

  let marked: Cells;
  if (beyond || !there) {
    // The boxes before it must stay where they are seen, so what leaves them leaves them empty.
    const emptied = cells.map((cell) => (cell && ids.has(cell.id) && !cell.newSheet ? null : cell));
    marked = beyond
      ? emptied.toSpliced(index + 1, 0, ...Array<null>(beyond - 1).fill(null), slot)
      : emptied.with(index, slot);
  } else if (forwards) marked = cells.toSpliced(index + 1, 0, slot);
  else marked = cells.toSpliced(index, 1, starting(slot, there.newSheet), starting(there, false));

  return trimmed(
    without(marked, ids).flatMap((cell) =>
      cell?.id === '' ? plain.with(0, starting(plain[0]!, cell.newSheet)) : [cell],
    ),
  );
}

/** Puts an empty cell before an image. An empty cell cannot start a sheet, so there it goes after. */
export function withGap(cells: Cells, id: string): Cells {
  const index = cells.findIndex((cell) => cell?.id === id);
  return index < 0 ? cells : cells.toSpliced(cells[index]!.newSheet ? index + 1 : index, 0, null);
}

/** Puts an image before another, on the same sheet. */
export function withBefore(cells: Cells, id: string, added: FilmCell): Cells {
  return cells.flatMap((cell) =>
    cell?.id === id ? [starting(added, cell.newSheet), starting(cell, false)] : [cell],
  );
}

export const linesOf = (cells: FilmCell[]): NonNullable<FilmCell['scoutOf']> =>
  cells.map(({ view }) => ({ studyUid: view.studyUid, ...view.image }));

/** The indices from `first` to `last`, which count from 1, in steps. */
export const everyNth = (first: number, last: number, step: number): number[] =>
  Array.from({ length: Math.max(0, Math.floor((last - first) / step) + 1) }, (_, i) => first - 1 + i * step);
