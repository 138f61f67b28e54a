import type { Vector } from '../../imaging/geometry';
import { nearestOf } from '../../volume/path';
import { Unsuited } from '../task';
import type { Calibre } from './calibre';
import { median } from './lumen';
import { MOST_RADIUS } from './section';

/** Places that the reader chose. They are points of the patient, so they stay when the path is edited. */
export interface Marks {
  narrowest?: Vector | undefined;
  reference?: Vector | undefined;
}

export interface Stenosis {
  /** In per cent: by how much the diameter at `narrowest` falls below `healthy`. */
  stenosis: number;
  /** The diameter that is expected there. */
  healthy: number;
  /** Indices of sections. Without a reference, `healthy` is the trend's. */
  narrowest: number;
  reference: number | undefined;
  /** The trend at the first section and at the last. */
  trend: [number, number];
}

/** The straight line that most diameters lie on (Theil and Sen), so that a taper is no stenosis. */
function trendOf(diameters: number[]): (index: number) => number {
  const every = Math.ceil(diameters.length / 200);
  const known = [...diameters.keys()].filter((i) => diameters[i]! > 0);
  const some = known.filter((_, i) => i % every === 0);
  const slope = median(
    some.flatMap((i) => some.filter((j) => j > i).map((j) => (diameters[j]! - diameters[i]!) / (j - i))),
  );
  const start = median(known.map((i) => diameters[i]! - slope * i));
  return (index) => start + slope * index;
}

/** In per cent. A healthy vessel strays from its trend by less. */
const LEAST_NARROWING = 15;

/** Whether the lumen comes at least half way back to the trend on both sides. `shares` are of the trend. */
function widensAround(shares: number[], narrowest: number): boolean {
  const isWider = (share: number): boolean => share > (1 + shares[narrowest]!) / 2;
  return shares.slice(0, narrowest).some(isWider) && shares.slice(narrowest).some(isWider);
}

/** A gap in the lumen may hide the narrowest place, so it is passed over only if the reader has chosen that. */
export function stenosisOf({ sections, pitch }: Calibre, marks: Marks = {}): Stenosis {
  const [diameters, positions] = [sections.map((one) => one.diameter), sections.map((one) => one.position)];
  const [chosen, reference] = [marks.narrowest, marks.reference].map((at) => at && nearestOf(positions, at));
  const needed = chosen === undefined ? [...diameters.keys()] : [chosen, reference ?? chosen];
  const gap = needed.find((i) => !(diameters[i]! > 0));
  if (gap !== undefined)
    throw new Unsuited(
      `At ${Math.round(gap * pitch)} mm along the line there is no lumen, or no wall within ${MOST_RADIUS} mm or within the scan.`,
    );
  const wall = needed.find((i) => sections[i]!.inWall);
  if (wall !== undefined)
    throw new Unsuited(
      `At ${Math.round(wall * pitch)} mm along it, the line seems to cross a wall into another lumen.`,
    );
  const trend = trendOf(diameters);
  const ends: [number, number] = [trend(0), trend(diameters.length - 1)];
  if (!ends.every((end) => end > 0) && (chosen === undefined || reference === undefined))
    throw new Unsuited('The calibre changes too much along the line to tell what is healthy.');
  const shares = diameters.map((diameter, i) => diameter / trend(i));
  const narrowest = chosen ?? shares.indexOf(Math.min(...shares));
  const healthy = reference === undefined ? trend(narrowest) : diameters[reference]!;
  const stenosis = Math.max(0, 100 * (1 - diameters[narrowest]! / healthy));
  if ((chosen ?? reference) === undefined && stenosis >= LEAST_NARROWING && !widensAround(shares, narrowest))
    throw new Unsuited(
      `The lumen narrows to ${diameters[narrowest]!.toFixed(1)} mm and stays narrow to the end of the line. That may be a stenosis, or a smaller vessel beyond a fork. Trace further, or choose a reference.`,
    );
  return { stenosis, healthy, narrowest, reference, trend: ends };
}
