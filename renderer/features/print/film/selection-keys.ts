import type { Composition } from '#app/contract/print/film';
import { LayoutError } from '#app/features/print/boxes';
import { sheetsOf, type Box, type Sheet } from '#app/features/print/sheets';
import { imagesIn } from './edits';
import { moveSelected } from './gestures';
import { filmCells, select, useFilm } from './store';

export type Direction = 'Left' | 'Right' | 'Up' | 'Down';

/** None where the layout does not fit the film, of which the film's check tells. */
export function sheetsOrNone(composition: Composition): Sheet[] {
  try {
    return sheetsOf(composition);
  } catch (error) {
    if (error instanceof LayoutError) return [];
    throw error;
  }
}

/** The image next to the current one: in printing order to the sides, and as it lies above and below. */
function neighbour(way: Direction): Box | undefined {
  const { composition, current } = useFilm.getState();
  const step = way === 'Left' || way === 'Up' ? -1 : 1;
  const boxes = sheetsOrNone(composition).flatMap(({ boxes, number }) =>
    // As if the sheets hung one below another. No film is a metre long.
    boxes.filter(({ order }) => order).map((box) => ({ ...box, y: box.y + 1000 * number })),
  );
  const at = boxes.findIndex(({ order }) => order!.cell.id === current);
  const from = boxes[at];
  if (!from) return boxes[0];
  if (way === 'Left' || way === 'Right') return boxes[at + step];
  const distance = ({ x, y }: Box): number => Math.abs(y - from.y) + Math.abs(x - from.x);
  return boxes.filter(({ y }) => (y - from.y) * step > 1).sort((a, b) => distance(a) - distance(b))[0];
}

export function stepSelection(way: Direction, extend: boolean): void {
  const id = neighbour(way)?.order?.cell.id;
  if (id) select(id, extend ? 'range' : 'only');
}

export function selectEnd(last: boolean): void {
  const id = imagesIn(filmCells()).at(last ? -1 : 0)?.id;
  if (id) select(id);
}

/** Moves the selected images one cell earlier or later. */
export function nudgeSelected(step: 1 | -1): void {
  const { selected } = useFilm.getState();
  const indices = filmCells().flatMap((cell, index) => (cell && selected.has(cell.id) ? index : []));
  moveSelected({ index: indices.at(step < 0 ? 0 : -1)! + step });
}
