import type { Vector } from '../../imaging/geometry';
import { MAX_SIDE } from '../../volume/derivation';
import { pitchAlong } from '../../volume/curved';
import { distance, lengthOf, smoothed, stationsAlong } from '../../volume/path';
import type { Volume } from '../../volume/volume';
import { requireEveryVoxel } from '../task';
import { lumenAlong, type Lumen } from './lumen';
import { isInWall, sectionAt, type Section } from './section';

/** The lumen all along a path. */
export interface Calibre {
  /** In millimetres: of the path, and from one section to the next. */
  length: number;
  pitch: number;
  lumen: Lumen;
  /** One for each cross-section of the path. */
  sections: (Section & { position: Vector; inWall: boolean })[];
}

/** Further off a section's middle than this share of its diameter, the wall is sought again from the middle. */
const OFF_CENTRE = 0.2;

export function calibreAlong(volume: Volume, path: readonly Vector[]): Calibre {
  requireEveryVoxel(volume);
  const pitch = pitchAlong(volume.layout, path);
  const stations = stationsAlong(path, [1, 0, 0], pitch, MAX_SIDE);
  const lumen = lumenAlong(
    volume,
    stations.map(({ point }) => point),
  );
  const sections = stations.map(({ point, tangent }) => {
    const first = sectionAt(volume, lumen, point, tangent);
    const isOff = distance(first.centre, point) > OFF_CENTRE * first.diameter;
    const again = isOff ? sectionAt(volume, lumen, first.centre, tangent) : first;
    return {
      ...(again.diameter > 0 ? again : first),
      position: point,
      inWall: isInWall(volume, lumen, point),
    };
  });
  return { length: lengthOf(smoothed(path)), pitch, lumen, sections };
}

export const areaOf = (diameter: number): number => (Math.PI * diameter ** 2) / 4;
