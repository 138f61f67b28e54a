import { z } from 'zod';
import { Curved, curved, Sections, sections } from './curved';
import type { Derivation } from './derivation';
import { Planes, planes } from './planes';
import type { Removal } from './removal';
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

/** What must be cut from the volume before the recipe is drawn on it. */
export function removalsOf(recipe: Recipe): readonly Removal[] {
  if (recipe.kind === 'rendering') return recipe.removed ?? [];
  return (recipe.slab?.mode === 'max' && recipe.slab.removed) || [];
}
