import type { Colour } from '../../imaging/drawing';
import type { Mask } from './mask';

/** A named part of a volume. */
export interface Segment {
  name: string;
  colour: Colour;
  mask: Mask;
  /** How it was made, step by step, such as `Threshold of 200 to 3000 HU`. */
  steps: readonly string[];
  /** Whether a method chose any of its voxels, and not only the reader's hand. */
  assisted: boolean;
}
