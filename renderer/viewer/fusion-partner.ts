import { frameOfReferenceOf, isAnatomy, isPet, isUncorrected, titleOf } from '#app/view/pet';
import type { ViewerStack } from '#app/view/stack';
import type { ViewerStudy } from '#app/view/study';
import { whyApart } from '#app/volume/fusion/fusion';
import { VolumeError } from '#app/volume/layout';
import { layoutOf } from '../pixels/stacks';

export function whyNotFused(
  anatomy: ViewerStack,
  pet: ViewerStack,
  needsVolume: boolean,
): string | undefined {
  const apart = whyApart(frameOfReferenceOf(anatomy), frameOfReferenceOf(pet));
  if (apart) return `${titleOf(pet)} cannot be fused with ${titleOf(anatomy)}. ${apart}`;
  for (const stack of needsVolume ? [pet, anatomy] : [pet]) {
    const layout = layoutOf(stack);
    if (layout instanceof VolumeError) return `${titleOf(stack)} cannot be fused. ${layout.message}`;
  }
  return undefined;
}

/** The stack to fuse with `own`: a PET that is not named as uncorrected, and then the one with most images. */
export function partnerOf({ stacks }: ViewerStudy, own: ViewerStack, needsVolume: boolean): ViewerStack {
  if (!isPet(own) && !isAnatomy(own)) throw new Error('Fusion starts from a CT, MR, PET or SPECT series.');
  const rank = ({ title }: ViewerStack): number => Number(isUncorrected(title));
  const others = stacks
    .filter(isPet(own) ? isAnatomy : isPet)
    .sort((a, b) => rank(a) - rank(b) || b.images.length - a.images.length);
  const reasons = others.map((other) =>
    isPet(own) ? whyNotFused(other, own, needsVolume) : whyNotFused(own, other, needsVolume),
  );
  if (reasons.includes(undefined)) return others[reasons.indexOf(undefined)]!;
  const wanted = isPet(own) ? 'CT or MR' : 'PET or SPECT';
  throw new Error(
    reasons[0] ?? `This study has no ${wanted} series, and series of two studies are not fused.`,
  );
}
