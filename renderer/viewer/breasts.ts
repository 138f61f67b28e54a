import { hangBreast } from '#app/view/hanging/breast';
import type { FramePlacement } from '#app/imaging/placement';
import { isSideways } from '#app/imaging/turning';
import type { Point } from '#app/view/transform';
import type { View } from '#app/view/view';
import { wallPoint } from './links';

type BreastLook = Pick<View, 'rotation' | 'flip' | 'camera'>;

/** How mammograms hang together: upright, at one scale, and each with its chest wall at an edge. */
export function breastLooks(placements: (FramePlacement | undefined)[]): (BreastLook | undefined)[] {
  const breasts = placements.map((placement) => placement && hangBreast(placement));
  const extents = breasts.flatMap((breast, i): Point[] => {
    const extent = placements[i]?.projection?.extent;
    return breast && extent ? [isSideways(breast) ? [extent[1], extent[0]] : extent] : [];
  });
  const size: Point = [
    Math.max(...extents.map(([width]) => width)),
    Math.max(...extents.map(([, height]) => height)),
  ];
  return breasts.map((breast, i) => {
    if (!breast) return undefined;
    const { rotation, flip, wall } = breast;
    const basis = placements[i]!.projection?.extent && ({ kind: 'field', size } as const);
    return { rotation, flip, camera: { zoom: 1, centre: wallPoint(breast, wall), edge: wall, basis } };
  });
}
