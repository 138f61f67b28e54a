import { millimetres } from '../../imaging/geometry';
import type { Volume } from '../../volume/volume';
import type { Progress } from '../task';
import { filledBetween } from './between';
import type { Found } from './find';
import { largestIsland, withoutHoles } from './islands';
import { smoothed, withMargin } from './margins';
import type { Mask } from './mask';

/** The most, in millimetres, that a margin or smoothing may be. The work grows with its square. */
export const MOST_MARGIN = 50;

export type Edit = { kind: 'between' | 'largest' | 'holes' } | { kind: 'margin' | 'smooth'; size: number };

export function edited({ layout }: Volume, mask: Mask, edit: Edit, progress?: Progress): Found {
  switch (edit.kind) {
    case 'between':
      return { mask: filledBetween(mask, layout, progress), step: 'Filled between slices' };
    case 'largest':
      return { mask: largestIsland(mask, layout), step: 'Largest island kept' };
    case 'holes':
      return { mask: withoutHoles(mask, layout), step: 'Holes filled' };
    case 'smooth':
      return { mask: smoothed(mask, layout, edit.size), step: `Smoothed by ${millimetres(edit.size)}` };
    case 'margin':
      return {
        mask: withMargin(mask, layout, edit.size, progress),
        step: `${edit.size < 0 ? 'Shrunk' : 'Grown'} by ${millimetres(Math.abs(edit.size))}`,
      };
  }
}
