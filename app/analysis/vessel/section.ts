import { added, cross, scaled, unit, type Vector } from '../../imaging/geometry';
import { finestOf } from '../../volume/layout';
import { sampleLine } from '../../volume/sample';
import type { Volume } from '../../volume/volume';
import { median, MOST_SHARE, shareOf, type Lumen } from './lumen';

const RAYS = 36;
/** In millimetres. */
export const MOST_RADIUS = 45;
/** A ray that runs so many times further than is usual has gone down a branch. */
const BRANCH = 1.6;

export interface Section {
  centre: Vector;
  /** Of the circle with the same area, in millimetres. NaN if most of it has no wall within reach. */
  diameter: number;
}

/** The lumen across a direction at a point. */
export function sectionAt(volume: Volume, lumen: Lumen, point: Vector, along: Vector): Section {
  const u = unit(cross(along, Math.abs(along[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]));
  const v = cross(along, u);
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
  const level = Math.min(0.5, 0.6 * peak);
  const reaches = rays.map((ray) => {
    const end = ray.findIndex((share) => !(share >= level && share <= MOST_SHARE));
    if (end <= 0 || Number.isNaN(ray[end])) return end === 0 ? 0 : Infinity;
    return step * (end - 1 + (ray[end]! < level ? (ray[end - 1]! - level) / (ray[end - 1]! - ray[end]!) : 0));
  });
  const usual = median(reaches.map((reach, i) => (reach + reaches[(i + RAYS / 2) % RAYS]!) / 2));
  if (!Number.isFinite(usual)) return { centre: point, diameter: NaN };
  const radii = reaches.map((reach, i) => {
    const opposite = reaches[(i + RAYS / 2) % RAYS]!;
    return reach + opposite <= 2 * BRANCH * usual
      ? reach
      : Math.min(reach, Math.max(usual, 2 * usual - opposite));
  });
  const squares = radii.reduce((sum, radius) => sum + radius ** 2, 0);
  const pull = radii.map((radius, i) => scaled(ways[i]!, radius ** 3)).reduce(added);
  const centre = squares > 0 ? added(point, scaled(pull, 2 / 3 / squares)) : point;
  const byWall = 2 * Math.sqrt(squares / RAYS);
  if (byWall > 4 * voxel) return { centre, diameter: byWall };
  // Blur moves a narrow lumen's wall, but keeps the sum of its values.
  const count = Math.ceil((byWall / 2 + 2 * voxel) / step);
  let area = 0;
  for (const ray of rays)
    for (let i = 0; i < count; i++)
      area += Math.min(1.2, ray[i]! || 0) * i * step * step * ((2 * Math.PI) / RAYS);
  return { centre, diameter: Math.min(byWall + voxel, 2 * Math.sqrt(Math.max(0, area) / Math.PI)) };
}
