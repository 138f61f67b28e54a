import { added, type Vector } from '../imaging/geometry';
import type { FramePlacement } from '../imaging/placement';
import { minus, planeOf, type ImagePlane } from '../imaging/planes';
import { layOutVolume, type Layout, type VolumeRules } from '../volume/layout';
import type { Place, ViewerStack } from './stack';
import { instanceOf } from './study';
import type { Landmark } from './view';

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

/** The same point in another space, if that is the same one or the reader has matched the two. */
export function carried(
  point: Vector,
  from: string,
  to: string,
  landmarks: readonly Landmark[] = [],
): Vector | undefined {
  if (from === to) return point;
  const [source, target] = [from, to].map((name) => landmarks.find(({ space }) => space === name));
  return source && target && added(minus(point, source.point), target.point);
}

/** A new match, with the spaces of an earlier one that it leaves out and can still be reached from it. */
export function joinedMatches(latest: readonly Landmark[], earlier: readonly Landmark[] = []): Landmark[] {
  const isIn = (all: readonly Landmark[], { space }: Landmark): boolean =>
    all.some((one) => one.space === space);
  const shared = latest.find((one) => isIn(earlier, one));
  if (!shared) return [...latest];
  const kept = earlier
    .filter((one) => !isIn(latest, one))
    .map(({ space }) => ({ space, point: carried(shared.point, shared.space, space, earlier)! }));
  return [...latest, ...kept];
}
