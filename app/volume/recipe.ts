import { z } from 'zod';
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
