import { bDistance } from './sequences';
import { placementOf } from './space';
import type { StoredStack } from './stack';
import type { ViewerStudy } from './study';

const groupsByStudy = new WeakMap<ViewerStudy, Map<string, StoredStack[]>>();

export const groupKeyOf = ({ axis, id }: StoredStack): string => axis?.key ?? id;

function groupsOf(study: ViewerStudy): Map<string, StoredStack[]> {
  if (!groupsByStudy.has(study)) groupsByStudy.set(study, Map.groupBy(study.stacks, groupKeyOf));
  return groupsByStudy.get(study)!;
}

/** The phases, echoes or b-values of a stack, itself among them. */
export const phasesOf = (study: ViewerStudy, stack: StoredStack): StoredStack[] =>
  groupsOf(study).get(groupKeyOf(stack)) ?? [stack];

/** The first, or of several b-values the one that is read. */
function usualOf(phases: StoredStack[]): StoredStack {
  const off = (stack: StoredStack): number => bDistance(placementOf({ stack, index: 0 }).bValue ?? 0);
  return phases.reduce((best, one) => (off(one) < off(best) ? one : best));
}

/** The stacks as a reader counts them: one for all the phases of an acquisition. */
export const listedStacks = (study: ViewerStudy): StoredStack[] => [...groupsOf(study).values()].map(usualOf);

/** Such as `3 phases`, or empty. */
export const describeAxis = (study: ViewerStudy, stack: StoredStack): string =>
  stack.axis ? `${phasesOf(study, stack).length} ${stack.axis.name}` : '';
