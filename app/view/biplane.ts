import { arePlanesOfOneRun } from '../imaging/placement';
import { placementOf } from './space';
import type { ViewerStack } from './stack';
import type { ViewerStudy } from './study';

export const areBiplanePair = (a: ViewerStack, b: ViewerStack): boolean =>
  a.images[0]!.source === b.images[0]!.source &&
  arePlanesOfOneRun(placementOf({ stack: a, index: 0 }), placementOf({ stack: b, index: 0 }));

/** The stack that was taken at the same time as this one, from the other tube. */
export function otherPlaneOf({ stacks }: ViewerStudy, stack: ViewerStack): ViewerStack | undefined {
  const others = stacks.filter((other) => areBiplanePair(stack, other));
  // Times that were made all alike pair every run with every other.
  return others.length === 1 ? others[0] : undefined;
}
