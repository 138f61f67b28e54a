import type { FramePlacement } from '../imaging/placement';
import { planeOf, type ImagePlane } from '../imaging/planes';
import { layOutVolume, type Layout, type VolumeRules } from '../volume/layout';
import type { Place, ViewerStack } from './stack';
import { instanceOf } from './study';

export const placementOf = ({ stack, index }: Place): FramePlacement =>
  instanceOf(stack, index).frames[stack.images[index]!.frame - 1]!;

export const placementsOf = (stack: ViewerStack): FramePlacement[] =>
  stack.images.map((_, index) => placementOf({ stack, index }));

/** Throws a `VolumeError` for a stack that is no volume. */
export function layOutStack(stack: ViewerStack, rules: VolumeRules): Layout {
  const numbers = stack.images.map((_, index) => instanceOf(stack, index).instanceNumber);
  return layOutVolume(stack.series.modality, placementsOf(stack), rules, numbers);
}

const planesByStack = new WeakMap<ViewerStack, (ImagePlane | undefined)[]>();

export function planesOf(stack: ViewerStack): (ImagePlane | undefined)[] {
  if (!planesByStack.has(stack))
    planesByStack.set(
      stack,
      stack.images.map((_, index) => planeOf(placementOf({ stack, index }))),
    );
  return planesByStack.get(stack)!;
}

export const planeAt = ({ stack, index }: Place): ImagePlane | undefined => planesOf(stack)[index];

/** The name of an image's coordinates. Without a frame of reference, they hold only within the series. */
export const spaceOf = (place: Place): string =>
  placementOf(place).frameOfReference ?? `series ${place.stack.series.uid}`;
