import type { FilmCell } from '#app/contract/print/film';
import type { FramePlacement } from '#app/imaging/placement';
import { breastLooks } from '../../../viewer/breasts';

const VIEWS = ['CC', 'MLO'];

function rankOf({ projection }: FramePlacement): number {
  const view = VIEWS.indexOf(projection!.view);
  return view < 0 ? 2 * VIEWS.length : 2 * view + Number(projection!.laterality === 'L');
}

/**
 * Hangs cells as the viewer would, with each right breast before its left so that their chest walls meet.
 * A cell with no placement, or whose chest wall is not known, keeps its look and its place.
 */
export function hungMammograms(cells: FilmCell[], placements: (FramePlacement | undefined)[]): FilmCell[] {
  const looks = breastLooks(placements);
  const order = [...cells.keys()]
    .filter((i) => looks[i])
    .sort((a, b) => rankOf(placements[a]!) - rankOf(placements[b]!));
  let next = 0;
  return cells.map((cell, place) => {
    if (!looks[place]) return cell;
    const i = order[next++]!;
    return { ...cells[i]!, view: { ...cells[i]!.view, ...looks[i] } };
  });
}
