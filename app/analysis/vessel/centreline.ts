import { added, dot, scaled, unit, type Vector } from '../../imaging/geometry';
import { minus } from '../../imaging/planes';
import { MAX_PATH_POINTS } from '../../volume/curved';
import { finestOf } from '../../volume/layout';
import { distance, knotsOf, lengthOf } from '../../volume/path';
import type { Volume } from '../../volume/volume';
import { requireEveryVoxel, Unsuited, type Progress } from '../task';
import { lumenAt, median, type Lumen } from './lumen';
import { routeBetween } from './route';
import { isInWall, sectionAt } from './section';

/** Between the points of a line, in millimetres. */
const STEP = 1;
const LEAST_LENGTH = 10;
const ROUNDS = 3;
/** The cosine of the most that the line may turn in one step. */
const SHARPEST = Math.cos(Math.PI / 6);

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

/** The middle of a contrast-filled vessel between two points in it, as the few points of a path. */
export function centrelineBetween(volume: Volume, from: Vector, to: Vector, progress?: Progress): Vector[] {
  requireEveryVoxel(volume);
  if (distance(from, to) < LEAST_LENGTH)
    throw new Unsuited(`The points must be ${LEAST_LENGTH} mm apart or more.`);
  const lumen = lumenAt(volume, [from, to]);
  const route = evenlyAlong(routeBetween(volume, lumen, [from, to], progress));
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
  for (const [given, { point, along }] of [
    [from, curve[0]!],
    [to, curve.at(-1)!],
  ] as const) {
    const reach = Math.max(
      ...sectionAt(volume, lumen, point, along).outline.map((wall) => distance(wall, point)),
    );
    const isWalledOff = evenlyAlong([given, point]).some((between) => isInWall(volume, lumen, between));
    if (isWalledOff || (reach > 0 && distance(given, point) > 1.2 * reach + finestOf(volume.layout)))
      throw new Unsuited('No one lumen holds both points. They may be in two vessels that touch.');
  }
  return knotsOf(
    curve.map(({ point }) => point),
    Math.max(0.15, calibre / 50),
    MAX_PATH_POINTS,
  );
}
