import { messageOf } from '#app/contract/transport';
import type { Markup } from '#app/objects/markup/markup';
import type { Pet } from '#app/objects/markup/measure-pet';
import { cutOf, type Cut } from '#app/volume/cut';
import type { VolumeName } from '#app/volume/derivation';
import { whyApart } from '#app/volume/fusion/fusion';
import { volumes } from '../../viewer/frames';
import { placementOf } from '../../viewer/space';
import { placeOf, seriesName, type Place, type ViewerStack, type ViewerStudy } from '../../viewer/study';
import { baseOf } from '../stacks';

export const isPet = ({ series }: ViewerStack): boolean => series.modality === 'PT';

export const titleOf = ({ series, title }: ViewerStack): string =>
  [seriesName(series), title].filter(Boolean).join(', ');

export const frameOfReferenceOf = (stack: ViewerStack): string | undefined =>
  placementOf({ stack, index: 0 }).frameOfReference;

export const cutAt = (place: Place): Cut | undefined =>
  cutOf(placementOf(place), place.stack.derived?.recipe, place.index);

export type PetSource = { stack: ViewerStack; cut: Cut } | { missing: string };

/** The PET to read on an image: the one named, or else the image's own series. */
export function petSource(study: ViewerStudy, place: Place, name: VolumeName | undefined): PetSource {
  const stack = name ? placeOf(study, name)?.stack : baseOf(place.stack);
  if (!stack) return { missing: 'The PET series is not here.' };
  if (!isPet(stack) || stack.derived) return { missing: 'It needs a PET or fused image.' };
  const cut = cutAt(place);
  if (!cut) return { missing: 'This image is not a slice through the patient.' };
  const apart = stack !== baseOf(place.stack) && whyApart(cut.frameOfReference, frameOfReferenceOf(stack));
  return apart ? { missing: `The PET cannot be read on this image. ${apart}` } : { stack, cut };
}

/** Undefined for a markup that reads no PET. */
export function markupSource(study: ViewerStudy, { kind, pet, image }: Markup): PetSource | undefined {
  const place = (kind === 'sphere' || pet) && placeOf(study, image);
  return place ? petSource(study, place, pet) : undefined;
}

/** What `measure` needs, as far as it has come. */
export function peekPet(study: ViewerStudy, markup: Markup): Pet | undefined {
  const source = markupSource(study, markup);
  if (!source || 'missing' in source) return source;
  const { volume, failure = 'Reading the PET…' } = volumes.peek(source.stack) ?? {};
  return volume ? { volume, cut: source.cut } : { missing: failure };
}

const serials = new WeakMap<object, string>();

/** Changes when a markup must be measured again, and keeps no volume alive. */
export function petKey(pet: Pet | undefined): string {
  if (!pet || 'missing' in pet) return pet?.missing ?? '';
  if (!serials.has(pet.volume)) serials.set(pet.volume, crypto.randomUUID());
  return serials.get(pet.volume)!;
}

export async function loadPet(study: ViewerStudy, markup: Markup): Promise<Pet | undefined> {
  const source = markupSource(study, markup);
  if (!source || 'missing' in source) return source;
  return volumes.want(source.stack).done.then(
    (volume) => ({ volume, cut: source.cut }),
    (error: unknown) => ({ missing: messageOf(error) }),
  );
}
