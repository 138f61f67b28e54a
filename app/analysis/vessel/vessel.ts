import { added, dot, scaled, unit, type Vector } from '../../imaging/geometry';
import { minus } from '../../imaging/planes';
import { finestOf } from '../../volume/layout';
import { lengthOf } from '../../volume/path';
import type { Volume } from '../../volume/volume';
import { requireEveryVoxel, Unsuited } from '../task';
import { lumenAt, median, type Lumen } from './lumen';
import { routeBetween } from './route';
import { MOST_RADIUS, sectionAt } from './section';

/** Between sections, in millimetres. */
const STEP = 1;
const LEAST_LENGTH = 10;
const ROUNDS = 3;
/** The cosine of the most that the line may turn in one step. */
const SHARPEST = Math.cos(Math.PI / 6);

export interface Vessel {
  /** Along the centreline, in millimetres. */
  length: number;
  /** In per cent: by how much the diameter falls below `healthy` where it does so most. */
  stenosis: number;
  /** The diameter that is expected there. */
  healthy: number;
  /** The index of that point. */
  narrowest: number;
  points: { position: Vector; diameter: number }[];
}

const distance = (a: Vector, b: Vector): number => Math.hypot(...minus(a, b));

function evenlyAlong(line: Vector[]): Vector[] {
  const length = lengthOf(line);
  const count = Math.max(2, Math.round(length / STEP));
  let [index, passed] = [0, 0];
  return Array.from({ length: count + 1 }, (_, i) => {
    const wanted = (i * length) / count;
    const next = (): number => distance(line[index]!, line[index + 1]!);
    for (; index < line.length - 2 && passed + next() < wanted; index++) passed += next();
    return added(
      line[index]!,
      scaled(minus(line[index + 1]!, line[index]!), (wanted - passed) / (next() || 1)),
    );
  });
}

/** Each point, and the direction there, of a parabola fitted to its neighbours. Unlike a mean, that cuts no bend. */
function fitted(line: Vector[], spread: number): { point: Vector; along: Vector }[] {
  return line.map((_, at) => {
    const sums = [0, 0, 0, 0, 0] as [number, number, number, number, number];
    const moments: [Vector, Vector, Vector] = [
      [0, 0, 0],
      [0, 0, 0],
      [0, 0, 0],
    ];
    for (
      let i = Math.max(0, at - Math.ceil(3 * spread));
      i <= Math.min(line.length - 1, at + 3 * spread);
      i++
    ) {
      const t = (i - at) / spread;
      for (const power of sums.keys()) {
        const weight = Math.exp((-t * t) / 2) * t ** power;
        sums[power]! += weight;
        if (power < 3) moments[power] = added(moments[power]!, scaled(line[i]!, weight));
      }
    }
    const [a, b, c, d, e] = sums;
    const [first, second] = [
      [c * e - d * d, c * d - b * e, b * d - c * c],
      [c * d - b * e, a * e - c * c, b * c - a * d],
    ] as [Vector, Vector];
    const solved = (row: Vector): Vector => moments.map((moment, i) => scaled(moment, row[i]!)).reduce(added);
    return {
      point: scaled(solved(first), 1 / (a * first[0] + b * first[1] + c * first[2])),
      along: unit(solved(second)),
    };
  });
}

/** Nearer the middle of its sections, by a voxel at most, since one beside a branch or a flap may be far off. */
function centred(volume: Volume, lumen: Lumen, line: Vector[], spread: number): Vector[] {
  const most = finestOf(volume.layout);
  const moved = fitted(line, spread).map(({ point, along }) => {
    const way = minus(sectionAt(volume, lumen, point, along).centre, point);
    return added(point, scaled(way, Math.min(1, most / (Math.hypot(...way) || 1))));
  });
  return fitted(moved, spread).map(({ point }) => point);
}

/** Lengthened or shortened, so that its ends lie in the sections of the points that were given. */
function cutTo(line: Vector[], spread: number, from: Vector, to: Vector): Vector[] {
  const startingAt = (points: Vector[], given: Vector): Vector[] => {
    const curve = fitted(points, spread);
    const ahead = (i: number): number => dot(minus(points[i]!, given), curve[i]!.along);
    let first = 0;
    while (first < points.length / 3 && ahead(first) < STEP / 2) first++;
    return [added(points[first]!, scaled(curve[first]!.along, -ahead(first))), ...points.slice(first)];
  };
  return evenlyAlong(startingAt(startingAt(line, from).reverse(), to).reverse());
}

/** The straight line that most diameters lie on (Theil and Sen), so that a taper is no stenosis. */
function trendOf(diameters: number[]): (index: number) => number {
  const every = Math.ceil(diameters.length / 200);
  const some = [...diameters.keys()].filter((i) => i % every === 0);
  const slope = median(
    some.flatMap((i) => some.filter((j) => j > i).map((j) => (diameters[j]! - diameters[i]!) / (j - i))),
  );
  const start = median(diameters.map((diameter, i) => diameter - slope * i));
  return (index) => start + slope * index;
}

/** The centreline and calibre of a contrast-filled vessel between two points in it. */
export function vesselBetween(volume: Volume, from: Vector, to: Vector): Vessel {
  requireEveryVoxel(volume);
  if (distance(from, to) < LEAST_LENGTH)
    throw new Unsuited(`The points must be ${LEAST_LENGTH} mm apart or more.`);
  const lumen = lumenAt(volume, [from, to]);
  const route = evenlyAlong(routeBetween(volume, lumen, [from, to]));
  const calibre = median(
    fitted(route, 5).flatMap(({ point, along }, i) =>
      i % 4 ? [] : sectionAt(volume, lumen, point, along).diameter || 0,
    ),
  );
  // From each given point the route first makes for the middle, which says nothing of the vessel's direction.
  const approach = Math.floor(Math.min(route.length / 4, (0.6 * calibre) / STEP));
  const spread = Math.max(2.5, calibre / 3) / STEP;
  let line = route.slice(approach, route.length - approach);
  for (let round = 0; round < ROUNDS; round++)
    line = cutTo(centred(volume, lumen, line, spread), spread, from, to);
  const curve = fitted(line, spread);
  if (curve.some(({ along }, i) => dot(along, curve[i - 1]?.along ?? along) < SHARPEST))
    throw new Unsuited('No smooth line through one lumen was found. Choose points that are nearer together.');
  const points = curve.map(({ point, along }) => ({
    position: point,
    diameter: sectionAt(volume, lumen, point, along).diameter,
  }));
  if (!points.every(({ diameter }) => diameter > 0))
    throw new Unsuited(
      `The way passes where there is no lumen, or no wall within ${MOST_RADIUS} mm or within the scan.`,
    );
  const trend = trendOf(points.map(({ diameter }) => diameter));
  const shares = points.map(({ diameter }, i) => diameter / trend(i));
  const narrowest = shares.reduce((least, share, i) => (share < shares[least]! ? i : least), 0);
  return {
    length: lengthOf(points.map(({ position }) => position)),
    stenosis: Math.max(0, 100 * (1 - shares[narrowest]!)),
    healthy: trend(narrowest),
    narrowest,
    points,
  };
}
