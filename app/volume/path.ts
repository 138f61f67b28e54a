import { added, cross, dot, scaled, unit, type Vector } from '../imaging/geometry';
import { minus } from '../imaging/planes';

/** A place on a path, with perpendicular unit directions. */
export interface Station {
  point: Vector;
  tangent: Vector;
  across: Vector;
}

const PIECES = 32;

const length = (vector: Vector): number => Math.hypot(...vector);
const mixed = (a: Vector, b: Vector, t: number): Vector => added(a, scaled(minus(b, a), t));

/** Many points on the centripetal Catmull-Rom spline through `points`, which neither loops nor overshoots. */
export function smoothed(points: readonly Vector[]): Vector[] {
  const knots = points.filter((point, i) => i === 0 || length(minus(point, points[i - 1]!)) > 1e-3);
  if (knots.length < 2) return knots;
  const all = [mixed(knots[0]!, knots[1]!, -1), ...knots, mixed(knots.at(-1)!, knots.at(-2)!, -1)];
  const curve = knots.slice(1).flatMap((_, i) => {
    const [a, b, c, d] = all.slice(i, i + 4) as [Vector, Vector, Vector, Vector];
    const [t0, t2, after] = [
      -Math.sqrt(length(minus(b, a))),
      Math.sqrt(length(minus(c, b))),
      Math.sqrt(length(minus(d, c))),
    ];
    return Array.from({ length: PIECES }, (_, piece) => {
      const t = (t2 * piece) / PIECES;
      const [ab, bc, cd] = [mixed(a, b, (t - t0) / -t0), mixed(b, c, t / t2), mixed(c, d, (t - t2) / after)];
      return mixed(mixed(ab, bc, (t - t0) / (t2 - t0)), mixed(bc, cd, t / (t2 + after)), t / t2);
    });
  });
  return [...curve, knots.at(-1)!];
}

export const lengthOf = (curve: readonly Vector[]): number =>
  curve.slice(1).reduce((sum, point, i) => sum + length(minus(point, curve[i]!)), 0);

/** `wish` with its part along `tangent` taken out, or any perpendicular where nothing is left. */
function perpendicular(wish: Vector, tangent: Vector): Vector {
  const rest = minus(wish, scaled(tangent, dot(wish, tangent)));
  if (length(rest) > 1e-6) return unit(rest);
  return unit(cross(tangent, Math.abs(tangent[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]));
}

/**
 * Stations `pitch` millimetres apart along the smoothed path. `across` starts nearest to `reference` and then
 * twists as little as it can, so on a path in one plane it stays that plane's normal.
 */
export function stationsAlong(
  points: readonly Vector[],
  reference: Vector,
  pitch: number,
  most: number,
): Station[] {
  const curve = smoothed(points);
  const tangentAt = (i: number): Vector =>
    minus(curve[Math.min(i + 1, curve.length - 1)]!, curve[Math.max(i - 1, 0)]!);
  const stations: Station[] = [];
  let [across, covered] = [reference, 0];
  for (let i = 1; i < curve.length; i++) {
    const piece = minus(curve[i]!, curve[i - 1]!);
    const size = length(piece);
    while (size > 0 && stations.length < most && stations.length * pitch <= covered + size + 1e-6) {
      const t = (stations.length * pitch - covered) / size;
      const heading = mixed(tangentAt(i - 1), tangentAt(i), t);
      const tangent = unit(length(heading) > 1e-9 ? heading : piece);
      across = perpendicular(across, tangent);
      stations.push({ point: mixed(curve[i - 1]!, curve[i]!, t), tangent, across });
    }
    covered += size;
  }
  return stations;
}

export const distance = (a: Vector, b: Vector): number => length(minus(a, b));

/** The index of the nearest. */
export function nearestOf(points: readonly Vector[], to: Vector): number {
  const distances = points.map((point) => distance(point, to));
  return distances.reduce((least, one, i) => (one < distances[least]! ? i : least), 0);
}

/** Few of a line's points, such that the smoothed path through them stays within `tolerance` of all. */
export function knotsOf(line: readonly Vector[], tolerance: number, most: number): Vector[] {
  const chosen = [0, line.length - 1];
  const knots = (): Vector[] => chosen.map((i) => line[i]!);
  while (chosen.length < most) {
    const curve = smoothed(knots());
    const errors = line.map((point, i) => {
      const span = Math.min(
        chosen.findLastIndex((one) => one <= i),
        chosen.length - 2,
      );
      const piece = curve.slice(span * PIECES, (span + 1) * PIECES + 1);
      return Math.min(...piece.slice(1).map((end, j) => offSegment(point, piece[j]!, end)));
    });
    const worst = errors.indexOf(Math.max(...errors));
    if (!(errors[worst]! > tolerance) || chosen.includes(worst)) break;
    // Halving the span keeps the knots evenly spread, and so the direction steady.
    const after = chosen.findIndex((one) => one > worst);
    chosen.splice(after, 0, (chosen[after - 1]! + chosen[after]!) >> 1);
  }
  return knots();
}

function offSegment(point: Vector, a: Vector, b: Vector): number {
  const way = minus(b, a);
  const t = dot(minus(point, a), way) / (dot(way, way) || 1);
  return distance(point, mixed(a, b, Math.min(1, Math.max(0, t))));
}

/** In millimetres along a path. Two points nearer than this would put a kink in it. */
const LEAST_APART = 2;

/** A path that also passes through `point`: beyond an end, between two of its points, or in place of one. */
export function withPoint(points: readonly Vector[], point: Vector): Vector[] {
  const knots = points.filter((one, i) => i === 0 || distance(one, points[i - 1]!) > 1e-3);
  const curve = smoothed(knots);
  const at = nearestOf(curve, point);
  const [knot, next] = [Math.round(at / PIECES), at === 0 ? 1 : at - 1];
  const outwards = dot(minus(point, curve[at]!), unit(minus(curve[at]!, curve[next]!)));
  if ((at === 0 || at === curve.length - 1) && outwards > LEAST_APART)
    return at === 0 ? [point, ...knots] : [...knots, point];
  const room = Math.max(LEAST_APART, distance(point, curve[at]!) / 2);
  return distance(curve[at]!, knots[knot]!) < room
    ? knots.with(knot, point)
    : knots.toSpliced(Math.floor(at / PIECES) + 1, 0, point);
}
