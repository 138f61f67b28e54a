import type { FramePlacement } from '../imaging/placement';
import { kinds, type Markup } from '../objects/markup/markup';
import { cutOf, type Cut } from '../volume/cut';
import type { VolumeName } from '../volume/derivation';
import { whyApart } from '../volume/fusion/fusion';
import { baseOf } from './derived-stacks';
import { placementOf } from './space';
import type { Place, StoredStack, ViewerStack } from './stack';
import { placeOf, seriesName, storedPlaceOf, type ViewerStudy } from './study';

/** PET, or reconstructed SPECT, which is fused and measured in the same way. */
export const isPet = (stack: ViewerStack): boolean =>
  stack.series.modality === 'PT' ||
  (stack.series.modality === 'NM' && placementOf({ stack: baseOf(stack), index: 0 }).position !== undefined);

export const isAnatomy = ({ series }: ViewerStack): boolean => ['CT', 'MR'].includes(series.modality);

/** A subtraction, or a map of how values change. */
export const changeShownBy = (stack: ViewerStack): FramePlacement['change'] =>
  placementOf({ stack: baseOf(stack), index: 0 }).change;

/** Whether a PET is named as one that is not corrected for attenuation. */
export const isUncorrected = (title: string): boolean => /(?<![a-z])(nac|no[nt]?.?ac|uncorr)/i.test(title);

export const titleOf = ({ series, title }: ViewerStack): string =>
  [seriesName(series), title].filter(Boolean).join(', ');

export const frameOfReferenceOf = (stack: ViewerStack): string | undefined =>
  placementOf({ stack, index: 0 }).frameOfReference;

export const cutAt = (place: Place): Cut | undefined =>
  cutOf(placementOf(place), place.stack.derived?.recipe, place.index);

export type PetSource = { stack: StoredStack; cut: Cut } | { missing: string };

/** The PET to read on an image: the one named, or else the image's own series. */
export function petSource(study: ViewerStudy, place: Place, name: VolumeName | undefined): PetSource {
  const stack = name ? storedPlaceOf(study, name)?.stack : baseOf(place.stack);
  if (!stack) return { missing: 'The PET series is not here.' };
  if (!isPet(stack)) return { missing: 'It needs a PET or SPECT of this study, alone or fused.' };
  const cut = cutAt(place);
  if (!cut) return { missing: 'This image is not a slice through the patient.' };
  const apart = stack !== baseOf(place.stack) && whyApart(cut.frameOfReference, frameOfReferenceOf(stack));
  return apart ? { missing: `The PET cannot be read on this image. ${apart}` } : { stack, cut };
}

/** Undefined for a markup that reads no PET. */
export function markupSource(study: ViewerStudy, { kind, pet, image }: Markup): PetSource | undefined {
  const place = (kinds[kind].pet === 'required' || pet) && placeOf(study, image);
  return place ? petSource(study, place, pet) : undefined;
}
