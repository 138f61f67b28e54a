import { z } from 'zod';
import { StoredImage } from '../imaging/references';
import { Recipe } from './recipe';

/** An image of the stack that a recipe makes from a volume. Frames count from 1. */
const DerivedImage = z.object({ recipe: Recipe, frame: z.int().min(1) });
export type DerivedImage = z.infer<typeof DerivedImage>;

/** Whatever keeps one, as a measurement or a saved view does, can bring the image back. */
export type ImageName = StoredImage | DerivedImage;

const MAX_RECIPE_TEXT = 65_536;

/** Library format 1, and a presentation state's private block, have the recipe as JSON in place of a UID. */
function migrated(stored: unknown): unknown {
  const { uid, ...rest } = Object(stored) as { uid?: unknown };
  if (typeof uid !== 'string' || !uid.startsWith('{') || uid.length > MAX_RECIPE_TEXT) return stored;
  try {
    return { ...rest, recipe: JSON.parse(uid) as unknown };
  } catch {
    return undefined;
  }
}

export const imageNameWith = <Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodType<ImageName & z.infer<z.ZodObject<Shape>>> =>
  z.preprocess(migrated, z.union([StoredImage.extend(shape), DerivedImage.extend(shape)])) as never;

export const ImageName: z.ZodType<ImageName> = imageNameWith({});

export const isDerived = (image: ImageName): image is DerivedImage => 'recipe' in image;
export const recipeOf = (image: ImageName): Recipe | undefined =>
  isDerived(image) ? image.recipe : undefined;
/** Undefined for a derived image, which is no object. */
export const uidOf = (image: ImageName): string | undefined => (isDerived(image) ? undefined : image.uid);

/** The image itself, or a slice of the volume that it is made from. */
export const storedBehind = (image: ImageName): StoredImage =>
  isDerived(image) ? image.recipe.volume : image;

/** The name alone, of something that has more. */
export const nameOf = (image: ImageName): ImageName =>
  isDerived(image) ? { recipe: image.recipe, frame: image.frame } : { uid: image.uid, frame: image.frame };

const texts = new WeakMap<Recipe, string>();

/** Equal for equal recipes: parsing puts the fields in one order. */
export function textOf(recipe: Recipe): string {
  if (!texts.has(recipe)) {
    const { kind, ...rest } = Recipe.parse(recipe);
    texts.set(recipe, JSON.stringify({ kind, ...rest }));
  }
  return texts.get(recipe)!;
}

/** A key for maps, equal for all frames of one object or of one recipe. */
export const originOf = (image: ImageName): string => (isDerived(image) ? textOf(image.recipe) : image.uid);

export const sameOrigin = (a: ImageName, b: ImageName): boolean => originOf(a) === originOf(b);
export const sameImage = (a: ImageName, b: ImageName): boolean => a.frame === b.frame && sameOrigin(a, b);
