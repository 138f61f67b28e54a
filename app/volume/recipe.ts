import { z } from 'zod';
import { MAX_IMAGE_NAME } from '../imaging/references';
import { Curved, curved, Sections, sections } from './curved';
import type { Derivation } from './derivation';
import { Planes, planes } from './planes';
import { Rendering, rendering } from './rendering/rendering';

/** All that it takes to make a stack of images from a volume again. */
export const Recipe = z.discriminatedUnion('kind', [Planes, Curved, Sections, Rendering]);
export type Recipe = z.infer<typeof Recipe>;

const derivations: { [Kind in Recipe['kind']]: Derivation<Extract<Recipe, { kind: Kind }>> } = {
  planes,
  curved,
  sections,
  rendering,
};

export const derivationOf = (recipe: Recipe): Derivation<Recipe> => derivations[recipe.kind];

/**
 * What stands for such a stack where a stored image has its UID: the recipe itself. So whatever keeps the name
 * of an image, as a measurement or a saved view does, can bring it back. This is a stored format.
 */
export function nameOf(recipe: Recipe): string {
  const { kind, ...rest } = Recipe.parse(recipe);
  return JSON.stringify({ kind, ...rest });
}

export const isDerived = (uid: string): boolean => uid.startsWith('{"kind":');

export function recipeOf(uid: string): Recipe | undefined {
  if (!isDerived(uid) || uid.length > MAX_IMAGE_NAME) return undefined;
  try {
    return Recipe.parse(JSON.parse(uid));
  } catch {
    return undefined;
  }
}
