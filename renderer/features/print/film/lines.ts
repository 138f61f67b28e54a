import type { FilmCell } from '#app/contract/print/film';
import { dot } from '#app/imaging/geometry';
import { planeAt, spaceOf } from '#app/view/space';
import type { Place } from '#app/view/stack';
import { originOf, type ImageName } from '#app/volume/image-name';
import { linesOf, type Cells } from './edits';

/** The cosine of the least angle, 30°, at which a line tells a slice's place well. */
const MOST_PARALLEL = 0.866;

export function cuts(a: Place | undefined, b: Place | undefined): boolean {
  const [one, other] = [a && planeAt(a), b && planeAt(b)];
  return (
    !!one && !!other && spaceOf(a!) === spaceOf(b!) && Math.abs(dot(one.normal, other.normal)) < MOST_PARALLEL
  );
}

const keyOf = (image: ImageName): string => `${originOf(image)} ${image.frame}`;

/**
 * Gives the film's scouts the lines of slices that are being added from one study, unless those bring a scout of
 * their own. A line bears only an image's number, so a scout keeps to the series that it shows already.
 */
export function withLinesFor(
  cells: Cells,
  added: FilmCell[],
  placeOf: (image: ImageName) => Place | undefined,
): Cells {
  const served = new Set(added.flatMap(({ scoutOf = [] }) => scoutOf.map(keyOf)));
  const slices = added.filter(({ scoutOf, view }) => !scoutOf && !served.has(keyOf(view.image)));
  const [first] = slices;
  return cells.map((cell) => {
    if (!cell?.scoutOf || cell.source !== first?.source || cell.view.studyUid !== first.view.studyUid)
      return cell;
    const scout = placeOf(cell.view.image);
    const stacks = new Set(cell.scoutOf.map((image) => placeOf(image)?.stack.id));
    const lines = new Map(cell.scoutOf.map((line) => [keyOf(line), line]));
    for (const line of linesOf(slices)) {
      const place = placeOf(line);
      if (!place || !cuts(place, scout)) continue;
      if (stacks.size === 0) stacks.add(place.stack.id);
      if (stacks.has(place.stack.id)) lines.set(keyOf(line), line);
    }
    return { ...cell, scoutOf: [...lines.values()] };
  });
}
