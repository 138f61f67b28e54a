import { areOnePatient } from '#app/view/fused';
import { madeBy, matchedWords, routeBetween } from '#app/view/matches';
import { changeShownBy, frameOfReferenceOf, isAnatomy, isPet, isUncorrected, titleOf } from '#app/view/pet';
import { spaceOf } from '#app/view/space';
import type { StoredStack, ViewerStack } from '#app/view/stack';
import type { ViewerStudy } from '#app/view/study';
import { whyApart, type Fusion } from '#app/volume/fusion/fusion';
import { VolumeError } from '#app/volume/layout';
import { layoutOf } from '../pixels/stacks';
import type { TabState } from './store';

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

const isSecondBest = (stack: ViewerStack): boolean => isUncorrected(stack.title) || !!changeShownBy(stack);

/** No subtraction, nor a PET that is named as uncorrected, and then the one with most images. */
const bestFirst = (a: ViewerStack, b: ViewerStack): number =>
  Number(isSecondBest(a)) - Number(isSecondBest(b)) || b.images.length - a.images.length;

/** The stack of its own study and frame of reference to fuse with `own`. */
export function partnerOf({ stacks }: ViewerStudy, own: ViewerStack, needsVolume: boolean): ViewerStack {
  if (!isPet(own) && !isAnatomy(own)) throw new Error('Fusion starts from a CT, MR, PET or SPECT series.');
  const others = stacks.filter(isPet(own) ? isAnatomy : isPet).sort(bestFirst);
  const reasons = others.map((other) =>
    isPet(own) ? whyNotFused(other, own, needsVolume) : whyNotFused(own, other, needsVolume),
  );
  if (reasons.includes(undefined)) return others[reasons.indexOf(undefined)]!;
  const wanted = isPet(own) ? 'CT or MR' : 'PET or SPECT';
  throw new Error(reasons[0] ?? `This study has no ${wanted} series.`);
}

/** A series in another frame of reference, with what a fusion needs to lay it over an image. */
export interface AlignedPartner {
  stack: StoredStack;
  aligned: NonNullable<Fusion['aligned']>;
}

export function alignedTo(
  { matches }: TabState,
  own: ViewerStack,
  { row }: ViewerStudy,
  stack: StoredStack,
): AlignedPartner | undefined {
  const route = routeBetween(spaceOf({ stack: own, index: 0 }), spaceOf({ stack, index: 0 }), matches);
  if (!route?.steps.length) return undefined;
  return { stack, aligned: { studyUid: row.uid, rigid: route.rigid, how: matchedWords[madeBy(route)] } };
}

/** The patient's PETs that only an alignment lays over a CT or MR: those of its own study, and then the latest. */
export function alignedPets(tab: TabState, study: ViewerStudy, own: ViewerStack): AlignedPartner[] {
  const others = Object.values(tab.studies)
    .filter((one) => one !== study && areOnePatient(one.row, study.row))
    .sort((a, b) => b.row.date.localeCompare(a.row.date));
  return (isAnatomy(own) ? [study, ...others] : []).flatMap((one) =>
    one.stacks
      .filter((stack) => isPet(stack) && !(layoutOf(stack) instanceof VolumeError))
      .sort(bestFirst)
      .flatMap((stack) => alignedTo(tab, own, one, stack) ?? []),
  );
}
