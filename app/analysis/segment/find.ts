import { showsUptake } from '../../imaging/automatic-window';
import type { Range } from '../../imaging/frame';
import type { Vector } from '../../imaging/geometry';
import { uptakeScale } from '../../volume/fusion/fusion';
import type { Volume } from '../../volume/volume';
import { requireEveryVoxel, Unsuited, type Progress } from '../task';
import { bodyOf } from './body';
import { boneOf } from './bone';
import { lesionAt } from './lesion';
import { isEmpty, type Mask } from './mask';
import { byShareOfMaximum, describeValue, grownFrom, inRange } from './threshold';

/** Of a lesion's maximum, as the EANM guideline has it for FDG. */
export const USUAL_PERCENT = 41;

/** With a seed alone, the method that suits the modality. */
export interface Search {
  /** In a CT, and with none of the rest. */
  tissue?: 'body' | 'table' | 'bone' | undefined;
  range?: Range | undefined;
  percent?: number | undefined;
  seed?: Vector | undefined;
  /** Of a ball around the seed that bounds an automatic threshold. */
  radius?: number | undefined;
}

export interface Found {
  mask: Mask;
  /** How it was found. */
  step: string;
}

function describeRange({ min, max }: Range, volume: Volume): string {
  if (max === Infinity) return `${describeValue(min, volume)} and above`;
  return min === -Infinity
    ? `${describeValue(max, volume)} and below`
    : `${Number(min.toPrecision(4))} to ${describeValue(max, volume)}`;
}

function search(
  volume: Volume,
  { tissue, range, percent, seed, radius }: Search,
  progress?: Progress,
): Found {
  if (tissue === 'bone')
    return { mask: boneOf(volume, progress), step: 'Bone, told from vessels by density and connection' };
  if (tissue) {
    const mask = bodyOf(volume, progress)[tissue];
    if (isEmpty(mask)) throw new Unsuited('No table was found: nothing solid lies outside the patient.');
    return {
      mask,
      step: tissue === 'body' ? 'The body, with the air inside it' : 'What is solid outside the body',
    };
  }
  const bounded = radius ? `, within ${Math.round(radius)} mm of the point` : '';
  if (range && seed)
    return {
      mask: grownFrom(volume, seed, range, progress),
      step: `Grown from a point through ${describeRange(range, volume)}`,
    };
  if (range)
    return {
      mask: inRange(volume, range, undefined, progress),
      step: `Threshold of ${describeRange(range, volume)}`,
    };
  const share = percent ?? (showsUptake(volume.like) ? USUAL_PERCENT : undefined);
  if (share) {
    const { mask, threshold } = byShareOfMaximum(volume, share, seed, radius);
    return {
      mask,
      step: `${share}% of the ${seed ? 'lesion’s' : 'series’'} maximum, which is ${describeValue(threshold, volume)}${bounded}`,
    };
  }
  if (!seed) throw new Unsuited('Give a threshold, a share of the maximum, or a point.');
  const lesion = lesionAt(volume, seed, radius, progress);
  return {
    mask: lesion.mask,
    step: `Grown from a point by an automatic threshold of ${describeRange(lesion.range, volume)}${bounded}, with holes filled`,
  };
}

export function findPart(volume: Volume, wanted: Search, progress?: Progress): Found {
  requireEveryVoxel(volume);
  const found = search(volume, wanted, progress);
  if (!isEmpty(found.mask)) return found;
  const [low, high] = [volume.range.min, volume.range.max].map((value) =>
    describeValue(value * uptakeScale(volume).factor, volume),
  );
  throw new Unsuited(`No voxel has such a value. The series runs from ${low} to ${high}.`);
}
