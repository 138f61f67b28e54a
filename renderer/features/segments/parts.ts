import type { Found } from '#app/analysis/segment/find';
import { keptMask } from '#app/analysis/segment/kept';
import { emptyMask, type Mask } from '#app/analysis/segment/mask';
import { requireEveryVoxel } from '#app/analysis/task';
import { laidOut } from '#app/view/own-parts';
import { isPet } from '#app/view/pet';
import type { StoredStack } from '#app/view/stack';
import type { ViewerStudy } from '#app/view/study';
import type { Layout } from '#app/volume/layout';
import { spareColour } from '#app/volume/overlays/solid';
import type { Volume } from '#app/volume/volume';
import { volumes } from '../../pixels/frames';
import { layoutOf, requireLayout, volumeNameOf } from '../../pixels/stacks';
import { draftKeyOf } from '../../platform/draft-key';
import { changeParts, partsOf, useSegments, type Part } from './store';

/** A part on the voxels of its series. */
export interface Placed {
  study: ViewerStudy;
  part: Part;
  stack: StoredStack;
  layout: Layout;
  mask: Mask;
}

/** Or why it cannot be. It stays kept, in case its images come back. */
export function placed(study: ViewerStudy, part: Part): Placed | string {
  const laid = laidOut(study, part, layoutOf);
  return typeof laid === 'string' ? laid : { ...laid, study, part };
}

export const placedParts = (study: ViewerStudy, parts = partsOf(draftKeyOf(study.row))): Placed[] =>
  parts.map((part) => placed(study, part)).filter((one) => typeof one !== 'string');

export const chosenPart = (study: ViewerStudy): Placed | undefined =>
  placedParts(study).find(({ part }) => part.id === useSegments.getState().chosen);

/** It is not kept until it is given to `keep`. */
export function blankPart(study: ViewerStudy, stack: StoredStack, given: Partial<Part> = {}): Placed {
  const [layout, others] = [requireLayout(stack), partsOf(draftKeyOf(study.row))];
  let number = others.length + 1;
  while (others.some(({ name }) => name === `Part ${number}`)) number++;
  const mask = emptyMask(layout);
  // The first colour is red, which would be lost on a fused PET.
  const colour = spareColour(number - 1 + Number(isPet(stack)));
  const part: Part = {
    ...{ id: crypto.randomUUID(), name: `Part ${number}`, colour: [...colour] },
    ...{ volume: volumeNameOf(stack), mask: keptMask(mask, layout), steps: [], assisted: false, ...given },
  };
  return { study, part, stack, layout, mask };
}

/** Gives a part, new or not, its next mask, and makes it the one that tools change. */
export async function keep(
  { study, part, layout }: Placed,
  { mask, step }: Found,
  assisted: boolean,
): Promise<void> {
  const next = (now: Part): Part => ({
    ...now,
    mask: keptMask(mask, layout),
    steps: !assisted && now.steps.at(-1) === step ? now.steps : [...now.steps, step],
    assisted: now.assisted || assisted,
    hidden: undefined,
  });
  await changeParts(draftKeyOf(study.row), (parts) =>
    parts.some(({ id }) => id === part.id)
      ? parts.map((one) => (one.id === part.id ? next(one) : one))
      : [...parts, next(part)],
  );
  useSegments.setState({ chosen: part.id });
}

/** With every voxel, and as the layout has them. */
export async function volumeFor(
  tabId: string,
  { stack, layout }: Pick<Placed, 'stack' | 'layout'>,
): Promise<Volume> {
  const volume = await volumes.want(stack, tabId).done;
  requireEveryVoxel(volume);
  if (volume.slices.length !== layout.positions.length)
    throw new Error('The series has changed meanwhile. Try again.');
  return volume;
}
