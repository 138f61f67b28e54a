import { isAlignable, reachOf, spaceOfStack } from '#app/view/alignable';
import { refusalOf, routeBetween, type Match, type Route } from '#app/view/matches';
import type { StoredStack } from '#app/view/stack';
import { baseOf, volumeKeyOf } from '../../pixels/stacks';
import { ownStudyOf } from '../../viewer/api';
import { tabState, useViewer } from '../../viewer/store';
import { shownIn, type Shown } from '../volume';

export interface Side extends Shown {
  base: StoredStack;
  space: string;
}

/** Two frames of reference that are on show, each by one viewport. */
export interface Pair {
  /** Changes with the images of either. */
  key: string;
  fixed: Side;
  moving: Side;
  /** From the moving space to the fixed one. */
  route: Route | undefined;
  refusal: Match | undefined;
}

/** The first viewport of each space, with the active one before all. Pictures of a whole volume count last. */
export function sidesIn(tabId: string): Side[] {
  const isWhole = ({ stack }: Shown): number => Number(stack.derived?.recipe.kind === 'rendering');
  const all = shownIn(tabId)
    .sort((a, b) => isWhole(a) - isWhole(b))
    .map((shown) => ({ ...shown, base: baseOf(shown.stack), space: spaceOfStack(shown.stack) }))
    .filter(({ base }) => isAlignable(base) && base.images.length > 1 && reachOf(base));
  return [...Map.groupBy(all, ({ space }) => space).values()].map(([first]) => first!);
}

/** Every space on show, with that of the tab's own study. */
export function pairsIn(tabId: string): Pair[] {
  const [sides, own, { matches }] = [sidesIn(tabId), ownStudyOf(tabId), tabState(tabId)];
  const fixed = sides.find(({ study }) => study === own) ?? sides.toSorted((a, b) => a.cell - b.cell)[0];
  return sides
    .filter((side) => side !== fixed)
    .sort((a, b) => a.cell - b.cell)
    .map((moving) => ({
      key: [fixed!, moving]
        .map(({ base }) => volumeKeyOf(base))
        .sort()
        .join(),
      fixed: fixed!,
      moving,
      route: routeBetween(moving.space, fixed!.space, matches),
      refusal: refusalOf({ from: moving.space, to: fixed!.space }, matches),
    }));
}

export function usePairs(tabId: string): Pair[] {
  useViewer((state) => tabState(tabId, state));
  return pairsIn(tabId);
}
