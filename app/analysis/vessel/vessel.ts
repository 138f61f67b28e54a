import type { Vector } from '../../imaging/geometry';
import { asLaidOut } from '../../volume/curved';
import { distance } from '../../volume/path';
import type { Volume } from '../../volume/volume';
import type { Progress } from '../task';
import { calibreAlong, type Calibre } from './calibre';
import { centrelineBetween } from './centreline';
import { stenosisOf, type Stenosis } from './stenosis';

/** The path through a contrast-filled vessel between two points in it. */
export function traceVessel(
  volume: Volume,
  from: Vector,
  to: Vector,
  progress?: Progress,
): { path: Vector[]; calibre: Calibre } {
  const path = asLaidOut(centrelineBetween(volume, from, to, progress));
  return { path, calibre: calibreAlong(volume, path) };
}

export interface Vessel extends Pick<Stenosis, 'stenosis' | 'healthy' | 'narrowest'> {
  /** Along the centreline, in millimetres. */
  length: number;
  points: { position: Vector; diameter: number }[];
}

/** Its figures, with the points in order from `from`. */
export function vesselBetween(volume: Volume, from: Vector, to: Vector): Vessel {
  const { path, calibre } = traceVessel(volume, from, to);
  const { stenosis, healthy, narrowest } = stenosisOf(calibre);
  const points = calibre.sections.map(({ position, diameter }) => ({ position, diameter }));
  const isReversed = distance(path[0]!, from) > distance(path[0]!, to);
  return {
    length: calibre.length,
    stenosis,
    healthy,
    narrowest: isReversed ? points.length - 1 - narrowest : narrowest,
    points: isReversed ? points.reverse() : points,
  };
}
