import { added, scaled, type Vector } from '../../imaging/geometry';
import { sampleLine } from '../../volume/sample';
import type { Volume } from '../../volume/volume';
import { Unsuited } from '../task';

/** The values of a vessel's blood and of what lies around it. Its wall is half way between. */
export interface Lumen {
  blood: number;
  around: number;
  /** The standard deviation of a voxel. */
  noise: number;
}

/** In HU. Blood without contrast has about 40. */
const LEAST_BLOOD = 120;
const MOST_BLOOD = 1000;
/** Of the blood's own noise. */
const LEAST_CONTRAST = 3;

export const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1]!;

/** On a cubic grid within `reach` millimetres along each axis. */
function valuesNear(volume: Volume, centre: Vector, reach: number, count: number): number[] {
  const [line, step, values] = [new Float32Array(count), (2 * reach) / (count - 1), [] as number[]];
  for (let z = 0; z < count; z++)
    for (let y = 0; y < count; y++) {
      sampleLine(volume, added(centre, [-reach, y * step - reach, z * step - reach]), [step, 0, 0], line);
      values.push(...line.filter((value) => !Number.isNaN(value)));
    }
  return values;
}

const noiseIn = (values: number[]): number =>
  (1.48 * median(values.slice(1).map((value, i) => Math.abs(value - values[i]!)))) / Math.SQRT2;

/** Or why the point is in no vessel, as the rest of a sentence about it. */
function lumenNear(volume: Volume, point: Vector): Lumen | string {
  const inside = valuesNear(volume, point, 0.5, 3);
  if (inside.length < 14) return 'lies outside the series.';
  const blood = median(inside);
  if (volume.like.unit === 'HU' && blood < LEAST_BLOOD)
    return `has ${Math.round(blood)} HU, so it is not in a vessel that is filled with contrast.`;
  if (volume.like.unit === 'HU' && blood > MOST_BLOOD)
    return `has ${Math.round(blood)} HU, so it is in bone, calcium, metal or undiluted contrast.`;
  const all = valuesNear(volume, point, 30, 21);
  // Beside lung or air, the wall would be put out in the soft tissue.
  const level = blood - Math.abs(blood) / 4;
  const darker = all.filter((value) => value < level);
  const tissue = darker.filter((value) => value > -Math.max(200, blood / 2));
  const around = median(tissue.length > darker.length / 5 ? tissue : darker);
  const noise = noiseIn(darker);
  if (darker.length < all.length / 4 || !(blood - around > LEAST_CONTRAST * noise))
    return 'is not clearly brighter than its surroundings, so it is not in a vessel that is filled with contrast.';
  // The surroundings' own structure passes for noise, and so does the wall of a thin vessel. The lesser is nearer.
  const own = noiseIn(valuesNear(volume, point, 1.5, 3));
  return { blood, around, noise: Math.min(noise, own) };
}

function requireAngiogram({ like: { modality } }: Volume): void {
  if (modality === 'PT' || modality === 'NM')
    throw new Unsuited('A PET or SPECT does not show the wall of a vessel.');
}

/** Of the two points that were given. */
export function lumenAt(volume: Volume, points: readonly Vector[]): Lumen {
  requireAngiogram(volume);
  const own = points.map((point, i) => {
    const lumen = lumenNear(volume, point);
    if (typeof lumen === 'string') throw new Unsuited(`The ${i === 0 ? 'first' : 'second'} point ${lumen}`);
    return lumen;
  });
  const mean = (key: keyof Lumen): number => own.reduce((sum, one) => sum + one[key], 0) / own.length;
  return { blood: mean('blood'), around: mean('around'), noise: mean('noise') };
}

const PLACES = 15;

/** Of evenly spaced points along a whole line, so that no one plaque or streak decides it. */
export function lumenAlong(volume: Volume, line: readonly Vector[]): Lumen {
  requireAngiogram(volume);
  const own = Array.from({ length: PLACES }, (_, i) =>
    lumenNear(volume, line[Math.round((i * (line.length - 1)) / (PLACES - 1))]!),
  ).filter((lumen) => typeof lumen !== 'string');
  if (own.length < PLACES / 2)
    throw new Unsuited('Most of the line is not in a vessel that is filled with contrast.');
  const usual = (key: keyof Lumen): number => median(own.map((one) => one[key]));
  return { blood: usual('blood'), around: usual('around'), noise: usual('noise') };
}

/** 1 for blood and 0 for its surroundings. Bone and calcium are above 1. */
export const shareOf = ({ blood, around }: Lumen, value: number): number =>
  (value - around) / (blood - around);

/** Below this share it is no longer plain blood, as in the thin wall between an artery and its vein. */
export const dipOf = ({ blood, around, noise }: Lumen): number =>
  Math.max(0.5, Math.min(0.8, 1 - (2.5 * noise) / (blood - around)));

/** Beyond this share it is calcium or bone. */
export const MOST_SHARE = 1.8;
/** A tight stenosis is fainter than the wall's level, and is still passed. */
export const FAINTEST = 0.15;

/** In millimetres. */
const [DEEPEST, PROBE] = [5, 0.25];

/** A rendering shows a vessel's wall. This is the point behind it, as the eye looks, where the value stops rising. */
export function underSurface(volume: Volume, surface: Vector, sight: Vector): Vector {
  const values = new Float32Array(DEEPEST / PROBE + 1);
  sampleLine(volume, surface, scaled(sight, PROBE), values);
  const top = values.findIndex((value, i) => !(values[i + 1]! > value));
  return added(surface, scaled(sight, top * PROBE));
}
