import { added, type Vector } from '../../imaging/geometry';
import { sampleLine } from '../../volume/sample';
import type { Volume } from '../../volume/volume';
import { Unsuited } from '../task';

/** The values of a vessel's blood and of what lies around it. Its wall is half way between. */
export interface Lumen {
  blood: number;
  around: number;
}

/** In HU. Blood without contrast has about 40. */
const LEAST_BLOOD = 120;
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

export function lumenAt(volume: Volume, points: readonly Vector[]): Lumen {
  const isCt = volume.like.unit === 'HU';
  const own = points.map((point, i) => {
    const which = `The ${i === 0 ? 'first' : 'second'} point`;
    const inside = valuesNear(volume, point, 0.5, 3);
    if (inside.length < 14) throw new Unsuited(`${which} lies outside the series.`);
    const blood = median(inside);
    if (isCt && blood < LEAST_BLOOD)
      throw new Unsuited(
        `${which} has ${Math.round(blood)} HU, so it is not in a vessel that is filled with contrast.`,
      );
    const all = valuesNear(volume, point, 30, 21);
    // Beside lung or air, the wall would be put out in the soft tissue.
    const level = blood - Math.abs(blood) / 4;
    const darker = all.filter((value) => value < level);
    const tissue = darker.filter((value) => value > -Math.max(200, blood / 2));
    const around = median(tissue.length > darker.length / 5 ? tissue : darker);
    const noise =
      (1.48 * median(darker.slice(1).map((value, j) => Math.abs(value - darker[j]!)))) / Math.SQRT2;
    if (darker.length < all.length / 4 || !(blood - around > LEAST_CONTRAST * noise))
      throw new Unsuited(
        `${which} is not clearly brighter than its surroundings, so it is not in a vessel that is filled with contrast.`,
      );
    return { blood, around };
  });
  const mean = (key: keyof Lumen): number => own.reduce((sum, one) => sum + one[key], 0) / own.length;
  return { blood: mean('blood'), around: mean('around') };
}

/** 1 for blood and 0 for its surroundings. Bone and calcium are above 1. */
export const shareOf = ({ blood, around }: Lumen, value: number): number =>
  (value - around) / (blood - around);

/** Beyond this share it is calcium or bone. */
export const MOST_SHARE = 1.8;
