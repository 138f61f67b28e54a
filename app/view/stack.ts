import type { SeriesRow, StoredImage } from '../imaging/references';
import type { Gap, SecondAxis } from '../imaging/stacks';
import type { DerivedImage } from '../volume/image-name';
import type { Recipe } from '../volume/recipe';

/** Of a stack that is made from a volume, and of each of its images. */
export interface Derived {
  recipe: Recipe;
  /** The stored stack that the volume is made from. */
  base: StoredStack;
}

interface Listed {
  source: string;
  revision: string;
  /** Its name in the frame cache. */
  key: string;
}

export type StoredViewerImage = StoredImage & Listed & { derived?: undefined };
export type DerivedViewerImage = DerivedImage & Listed & { derived: Derived };
export type ViewerImage = StoredViewerImage | DerivedViewerImage;

export interface ViewerStack<Image extends ViewerImage = ViewerImage> {
  /** Unique among studies, and the same as more images arrive. */
  id: string;
  series: SeriesRow;
  title: string;
  /** The part of the title that tells it from the series' other stacks. */
  label?: string;
  images: Image[];
  gaps: Gap[];
  /** Its `key` is unique among studies. */
  axis?: SecondAxis | undefined;
  derived?: Derived;
}

export type StoredStack = ViewerStack<StoredViewerImage>;

export interface Place {
  stack: ViewerStack;
  index: number;
}
