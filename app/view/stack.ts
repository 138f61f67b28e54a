import type { FrameRef, SeriesRow } from '../imaging/references';
import type { Gap } from '../imaging/stacks';
import type { Recipe } from '../volume/recipe';

/** Of a stack that is made from a volume, and of each of its images. */
export interface Derived {
  recipe: Recipe;
  /** The stored stack that the volume is made from. */
  base: ViewerStack;
}

export interface ViewerImage extends FrameRef {
  revision: string;
  /** Its name in the frame cache. */
  key: string;
  /** Of an image that is made from a volume. Its `uid` names no object. */
  derived?: Derived;
}

export interface ViewerStack {
  /** Unique among studies, and the same as more images arrive. */
  id: string;
  series: SeriesRow;
  title: string;
  /** The part of the title that tells it from the series' other stacks. */
  label?: string;
  images: ViewerImage[];
  gaps: Gap[];
  derived?: Derived;
}

export interface Place {
  stack: ViewerStack;
  index: number;
}
