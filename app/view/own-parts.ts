import { z } from 'zod';
import { KeptMask, keptMask, maskFrom } from '../analysis/segment/kept';
import { isEmpty, solidOfMask, type Mask } from '../analysis/segment/mask';
import { nearPlane } from '../analysis/segment/shapes';
import { finish } from '../base/work';
import { NO_ADDITIONS, partAdditions, type Additions } from '../volume/additions';
import { VolumeName } from '../volume/derivation';
import { VolumeError, type Layout } from '../volume/layout';
import { fieldOf } from '../volume/overlays/field';
import { drawParts } from '../volume/overlays/overlays';
import type { Part, Solid } from '../volume/overlays/solid';
import { castParts, type ColouredField } from '../volume/overlays/rendered';
import type { Rendering } from '../volume/rendering/rendering';
import type { Volume } from '../volume/volume';
import { baseOf } from './derived-stacks';
import { cutAt } from './pet';
import { placementOf } from './space';
import type { Place, StoredStack } from './stack';
import { storedPlaceOf, type ViewerStudy } from './study';

const Byte = z.int().min(0).max(255);

/** What it takes to draw a part that the reader has made. A stored format. */
export const OwnPart = z.object({
  name: z.string(),
  colour: z.tuple([Byte, Byte, Byte]),
  /** Whose voxels it is made of. */
  volume: VolumeName,
  mask: KeptMask,
});
export type OwnPart = z.infer<typeof OwnPart>;

type LayOut = (stack: StoredStack) => Layout | VolumeError;

export interface LaidPart {
  part: OwnPart;
  stack: StoredStack;
  layout: Layout;
  mask: Mask;
}

const masks = new WeakMap<KeptMask, { layout: Layout; mask: Mask | undefined }>();

/** On the voxels of its series, or why it cannot be. */
export function laidOut(study: ViewerStudy, part: OwnPart, layOut: LayOut): LaidPart | string {
  const stack = storedPlaceOf(study, part.volume)?.stack;
  if (!stack) return 'Its series is not here.';
  const layout = layOut(stack);
  if (layout instanceof VolumeError) return layout.message;
  if (masks.get(part.mask)?.layout !== layout)
    masks.set(part.mask, { layout, mask: maskFrom(part.mask, layout) });
  const { mask } = masks.get(part.mask)!;
  return mask ? { part, stack, layout, mask } : 'Its series no longer has the slices that it was drawn on.';
}

/** Without those that cannot be. */
export const allLaidOut = (study: ViewerStudy, parts: readonly OwnPart[], layOut: LayOut): LaidPart[] =>
  parts.map((part) => laidOut(study, part, layOut)).filter((one) => typeof one !== 'string');

// A series that states no frame of reference is in its own.
const spaceAt = (place: Place): string => placementOf(place).frameOfReference ?? baseOf(place.stack).id;
const spaceOfPart = ({ layout, stack }: LaidPart): string => layout.frameOfReference ?? stack.id;

const solids = new WeakMap<Mask, Solid | undefined>();

export function drawable(laid: LaidPart, number: number): Part {
  const { part, mask, layout } = laid;
  if (!solids.has(mask)) solids.set(mask, solidOfMask(mask, layout));
  return {
    number,
    name: part.name,
    colour: part.colour,
    frameOfReference: spaceOfPart(laid),
    solid: solids.get(mask),
  };
}

/** On a slice, a plane or a curved view. */
export function ownAdditions(place: Place, parts: readonly LaidPart[]): Additions {
  const cut = parts.length > 0 && cutAt(place);
  if (!cut) return NO_ADDITIONS;
  const drawn = parts.map((part, i) => ({ ...drawable(part, i), kind: 'structures' as const }));
  const additions = partAdditions(drawParts({ ...cut, frameOfReference: spaceAt(place) }, drawn));
  return additions.tints.length > 0 ? additions : NO_ADDITIONS;
}

/** Copies with no more of each than one image needs, for what keeps many images. */
export function copiesFor(place: Place, parts: readonly LaidPart[]): OwnPart[] {
  const cut = cutAt(place);
  if (!cut && place.stack.derived?.recipe.kind !== 'rendering') return [];
  return parts
    .filter((one) => spaceOfPart(one) === spaceAt(place))
    .flatMap(({ part: { name, colour, volume }, layout, mask: whole }) => {
      const mask = cut?.plane ? nearPlane(whole, layout, cut.plane) : whole;
      return isEmpty(mask) ? [] : { name, colour, volume, mask: keptMask(mask, layout) };
    });
}

export type SolidPart = Part & { solid: Solid };

/** Those that a rendering shows. */
export const renderedOf = (place: Place, parts: readonly Part[]): SolidPart[] =>
  parts.filter((part): part is SolidPart => !!part.solid && part.frameOfReference === spaceAt(place));

/** Of any parts, own or imported, in a rendering at full quality. `cast` may draw them on other threads. */
export async function renderedAdditions(
  place: Place,
  volume: Volume,
  all: readonly Part[],
  cast = (...given: [Rendering, Volume, number, ColouredField[]]) =>
    Promise.resolve(finish(castParts(...given))),
): Promise<Additions> {
  const [recipe, parts] = [place.stack.derived?.recipe, renderedOf(place, all)];
  if (recipe?.kind !== 'rendering' || parts.length === 0) return NO_ADDITIONS;
  const fields: ColouredField[] = [];
  for (const { solid, colour } of parts) fields.push({ field: await fieldOf(solid), colour });
  const tint = await cast(recipe, volume, place.index, fields);
  return partAdditions({ tint, shapes: [], names: parts.map(({ name }) => name) });
}
