import { z } from 'zod';
import type { Work } from '../base/work';
import type { Frame } from '../imaging/frame';
import type { FramePlacement } from '../imaging/placement';
import { StoredImage } from '../imaging/references';
import type { Layout } from './layout';
import type { Volume } from './volume';

export const MAX_SIDE = 4096;
export const MAX_VIEWS = 20_000;

const Coordinate = z.number().min(-1e6).max(1e6);
export const PointInPatient = z.tuple([Coordinate, Coordinate, Coordinate]);
export const Millimetres = z.number().min(1e-4).max(1e4);
export const Side = z.int().min(1).max(MAX_SIDE);

/** Any image of the stack that the volume is made from. */
export const VolumeName = StoredImage;
export type VolumeName = StoredImage;

/** One way to make a stack of images from a volume. All that a stack's geometry needs is in its recipe. */
export interface Derivation<Recipe> {
  /** Such as `Coronal MIP`. */
  title(recipe: Recipe): string;
  /** One for each image, without the frame of reference. */
  place(recipe: Recipe): FramePlacement[];
  /** The most that the `size` of one image's work can be. */
  valuesIn(recipe: Recipe): number;
  /** The `coarseness` at which one image reads no more than about so many points. 1 is full quality. */
  coarsenessFor(recipe: Recipe, layout: Layout, points: number): number;
  /** `index` counts from 0. A draft has the full image's size and geometry. */
  draw(recipe: Recipe, volume: Volume, index: number, coarseness: number): Work<Frame>;
  /** All of the image but its values, at no cost. Only the kinds that the GPU draws have it. */
  blank?(recipe: Recipe, volume: Volume, index: number): Frame;
}

/** Recipes are compared as text, so their numbers are cut to a precision that no eye or ruler can tell. */
export const tidy = (value: number): number => Number(value.toFixed(7)) || 0;
export const tidied = <T extends readonly number[]>(values: T): T =>
  values.map(tidy) as readonly number[] as T;
