import { added, cross, dot, scaled, unit, type Vector } from '../../imaging/geometry';
import { minus } from '../../imaging/planes';
import { finestOf } from '../../volume/layout';
import { sampleLine } from '../../volume/sample';
import type { Volume } from '../../volume/volume';
import { dipOf, FAINTEST, median, MOST_SHARE, shareOf, type Lumen } from './lumen';

const RAYS = 36;
/** In millimetres. */
export const MOST_RADIUS = 45;
/** A ray that runs so many times further than expected has gone down a branch. */
const BRANCH = 1.6;
/** The most that is expected of a ray, as a multiple of the usual one. */
const FLATTEST = 2;

export interface Section {
  centre: Vector;
  /** Of the circle with the same area, in millimetres. NaN outside the lumen, or with no wall in reach. */
  diameter: number;
  /** It encloses that area. */
  outline: Vector[];
}

/** The mean of parallel lines from several starts. */
function meanShares(
  volume: Volume,
  lumen: Lumen,
  starts: Vector[],
  step: Vector,
  count: number,
): Float32Array {
  const [line, mean] = [new Float32Array(count), new Float32Array(count)];
  for (const start of starts) {
    sampleLine(volume, start, step, line);
    for (let i = 0; i < count; i++) mean[i]! += Math.min(BRIGHTEST, shareOf(lumen, line[i]!)) / starts.length;
  }
  return mean;
}

/** A share above this has calcium or metal in it. */
const BRIGHTEST = 1.3;
/** The share by which a ray must rise again, for it to have passed a wall. */
const RISE = 0.08;

/** The index of the bottom of the first dip below a level, or Infinity. */
function dipIn(ray: Float32Array, level: number): number {
  let [lowest, isInside] = [0, false];
  for (let i = 0; i < ray.length; i++) {
    isInside ||= ray[i]! >= level;
    if (!isInside || ray[lowest]! >= level || ray[i]! < ray[lowest]!) lowest = i;
    else if (ray[i]! > ray[lowest]! + RISE) return lowest;
  }
  return Infinity;
}

/** The radii of the ellipse that fits these best. An ellipse's inverse squares are a wave, which a spike barely moves. */
function ellipseNear(radii: number[]): number[] {
  const angleOf = (i: number): number => (4 * Math.PI * i) / RAYS;
  const [mean, cosine, sine] = [() => 0.5, Math.cos, Math.sin].map(
    (wave) => (2 * radii.reduce((sum, radius, i) => sum + wave(angleOf(i)) / radius ** 2, 0)) / RAYS,
  ) as Vector;
  return radii.map(
    (_, i) => 1 / Math.sqrt(Math.max(0, mean + cosine * Math.cos(angleOf(i)) + sine * Math.sin(angleOf(i)))),
  );
}

function axesAcross(way: Vector): [Vector, Vector] {
  const first = unit(cross(way, Math.abs(way[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]));
  return [first, cross(way, first)];
}

/** The lumen across a direction at a point. */
export function sectionAt(volume: Volume, lumen: Lumen, point: Vector, along: Vector): Section {
  const [u, v] = axesAcross(along);
  const voxel = finestOf(volume.layout);
  const step = Math.max(0.1, voxel / 4);
  const ways = Array.from({ length: RAYS }, (_, i) =>
    added(scaled(u, Math.cos((2 * Math.PI * i) / RAYS)), scaled(v, Math.sin((2 * Math.PI * i) / RAYS))),
  );
  const rays = ways.map((way) => {
    const line = new Float32Array(Math.ceil(MOST_RADIUS / step));
    sampleLine(volume, point, scaled(way, step), line);
    return line.map((value) => shareOf(lumen, value));
  });
  // A lumen that is narrower than the scanner's blur never reaches the blood's value.
  const peak = Math.min(1, Math.max(...rays.flatMap((ray) => [...ray.subarray(0, 3)])));
  const none = { centre: point, diameter: NaN, outline: [] };
  if (!(peak >= FAINTEST)) return none;
  const level = Math.min(0.5, 0.6 * peak);
  const toWall = rays.map((ray) => {
    const end = ray.findIndex((share) => !(share >= level && share <= MOST_SHARE));
    if (end <= 0 || Number.isNaN(ray[end])) return end === 0 ? 0 : Infinity;
    return step * (end - 1 + (ray[end]! < level ? (ray[end - 1]! - level) / (ray[end - 1]! - ray[end]!) : 0));
  });
  // Where the vessel touches another, the value only dips between them. Unlike noise and streaks, that dip
  // lasts along the vessel, and is alike in neighbouring rays.
  const beside = [-2, -1, 0, 1, 2].map((by) => added(point, scaled(along, by * Math.max(1, voxel))));
  const dips = ways.map((way, i) => {
    const count = Math.floor(Math.min(MOST_RADIUS, toWall[i]!) / step);
    return step * dipIn(meanShares(volume, lumen, beside, scaled(way, step), count), peak * dipOf(lumen));
  });
  const reaches = toWall.map((reach, i) => {
    const alike = [-2, -1, 1, 2].filter((by) => {
      const other = (i + by + RAYS) % RAYS;
      return (
        Math.abs(Math.min(dips[other]!, toWall[other]!) - dips[i]!) <
        Math.abs(by) * Math.max(voxel, dips[i]! / 8)
      );
    });
    return alike.length >= 2 ? dips[i]! : reach;
  });
  const usual = median(reaches.map((reach, i) => (reach + reaches[(i + RAYS / 2) % RAYS]!) / 2));
  if (!(usual > 0 && usual < Infinity)) return none;
  // A branch leaves on one side, while a lumen that is pressed flat is long on both.
  const ellipse = ellipseNear(
    reaches.map((reach, i) => Math.max(usual / 4, Math.min(reach, reaches[(i + RAYS / 2) % RAYS]!))),
  );
  const expected = ellipse.map((radius) => Math.min(FLATTEST * usual, Math.max(usual, radius)));
  const opposite = (i: number): number => reaches[(i + RAYS / 2) % RAYS]!;
  const isLong = reaches.map((reach, i) => reach + opposite(i) > 2 * BRANCH * expected[i]!);
  // The rays beside such a one graze the mouth of the branch.
  const radii = reaches.map((reach, i) =>
    isLong[i] || isLong.at(i - 1) || isLong[(i + 1) % RAYS]
      ? Math.min(reach, Math.max(expected[i]!, 2 * expected[i]! - opposite(i)))
      : reach,
  );
  const squares = radii.reduce((sum, radius) => sum + radius ** 2, 0);
  const pull = radii.map((radius, i) => scaled(ways[i]!, radius ** 3)).reduce(added);
  const centre = squares > 0 ? added(point, scaled(pull, 2 / 3 / squares)) : point;
  const byWall = 2 * Math.sqrt(squares / RAYS);
  const sized = (diameter: number): Section =>
    diameter > 0 && byWall > 0
      ? {
          centre,
          diameter,
          outline: radii.map((radius, i) => added(point, scaled(ways[i]!, (radius * diameter) / byWall))),
        }
      : none;
  if (byWall > 4 * voxel) return sized(byWall);
  // Blur moves a narrow lumen's wall, but keeps the sum of its values.
  const count = Math.ceil((byWall / 2 + 2 * voxel) / step);
  let area = 0;
  for (const ray of rays)
    for (let i = 0; i < count; i++)
      area += Math.min(1.2, ray[i]! || 0) * i * step * step * ((2 * Math.PI) / RAYS);
  return sized(Math.min(byWall + voxel, 2 * Math.sqrt(Math.max(0, area) / Math.PI)));
}

/** The least and the greatest width of an outline, as callipers would take them. */
export function widthsOf({ outline, centre }: Section): [least: number, greatest: number] {
  const widths = outline
    .map((to) => {
      const way = unit(minus(to, centre));
      const reaches = outline.map((point) => dot(point, way));
      return Math.max(...reaches) - Math.min(...reaches);
    })
    .filter(Number.isFinite);
  return [Math.min(...widths), Math.max(...widths)];
}

/** In millimetres: how far from the middle of a wall the blood is found again. */
const BEYOND_WALL = 1.5;

/**
 * Whether a point lies in the wall between two vessels. In a stenosis too the value falls, but there it is no higher
 * to either side, unless that is calcium.
 */
export function isInWall(volume: Volume, lumen: Lumen, point: Vector): boolean {
  const least = Math.max(0.12, (2 * lumen.noise) / (lumen.blood - lumen.around));
  return DIRECTIONS.some((way) => {
    const start = added(point, scaled(way, -2 * BEYOND_WALL));
    const patch = axesAcross(way).flatMap((axis) => [-1.5, 1.5].map((by) => added(start, scaled(axis, by))));
    const sides = [...meanShares(volume, lumen, [start, ...patch], scaled(way, BEYOND_WALL), 5)];
    const [middle] = sides.splice(2, 1) as [number];
    return (
      middle < 1 - least &&
      sides.every((share) => share > Math.max(dipOf(lumen), middle + least) && share < BRIGHTEST - 0.05)
    );
  });
}

/** Towards half of a voxel's 26 neighbours. */
const DIRECTIONS = Array.from({ length: 13 }, (_, i) =>
  unit([(i % 3) - 1, (Math.floor(i / 3) % 3) - 1, Math.floor(i / 9) - 1]),
);
