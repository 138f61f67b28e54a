import { middleOf, toPatient } from '../imaging/planes';
import type { Registration } from '../objects/registration/read';
import { shareReach, type Match, type Reach } from './matches';
import { changeShownBy, isAnatomy, isPet, isUncorrected } from './pet';
import { planesOf, spaceOf } from './space';
import type { StoredStack, ViewerStack } from './stack';
import { storedPlaceOf, type ViewerStudy } from './study';

export const spaceOfStack = (stack: ViewerStack): string => spaceOf({ stack, index: 0 });

const reaches = new WeakMap<StoredStack, Reach | undefined>();

/** Undefined for a stack that has no place in the patient. */
export function reachOf(stack: StoredStack): Reach | undefined {
  if (!reaches.has(stack)) {
    const heights = planesOf(stack).flatMap((plane) =>
      plane
        ? [plane.corner, middleOf(plane), toPatient(plane, [plane.columns, plane.rows])].map(([, , z]) => z)
        : [],
    );
    heights.sort((a, b) => a - b);
    reaches.set(stack, heights.length > 0 ? [heights[0]!, heights.at(-1)!] : undefined);
  }
  return reaches.get(stack);
}

export const isAlignable = (stack: ViewerStack): boolean => isAnatomy(stack) || isPet(stack);

/** A stack, and then the best of each other modality that shows the same part in the same coordinates. */
function withCompanions({ stacks }: ViewerStudy, own: StoredStack): StoredStack[] {
  const others = stacks
    .filter((one) => isAlignable(one) && !isUncorrected(one.title) && spaceOfStack(one) === spaceOfStack(own))
    .filter((one) => shareReach(reachOf(one), reachOf(own)))
    .sort((a, b) => b.images.length - a.images.length);
  // A difference holds the other study's edges too, and would draw the search to them.
  const scans = [own, ...others].filter((one) => !changeShownBy(one));
  return [...Map.groupBy(scans, ({ series }) => series.modality).values()].map(([best]) => best!);
}

export interface StudyStack {
  study: ViewerStudy;
  stack: StoredStack;
}

/** The series to align two stacks' spaces by, surest first: anatomy with its like, anatomy, uptake with its like, the rest. */
export function pairsToTry(fixed: StudyStack, moving: StudyStack): [StoredStack, StoredStack][] {
  const doubtOf = (pair: StoredStack[]): number =>
    2 * Number(pair.some(isPet)) + Number(pair[0]!.series.modality !== pair[1]!.series.modality);
  return withCompanions(fixed.study, fixed.stack)
    .flatMap((a) => withCompanions(moving.study, moving.stack).map((b): [StoredStack, StoredStack] => [a, b]))
    .sort((a, b) => doubtOf(a) - doubtOf(b));
}

/** What a registration object says of the studies' spaces. It holds for the part that the images it names show. */
export function matchesIn(
  { frameOfReference: to, description, items }: Registration,
  studies: readonly ViewerStudy[],
): Match[] {
  const placed = items.map(({ frameOfReference, imageUids: [uid], rigid }) => {
    const [stack] = studies.flatMap((study) => (uid && storedPlaceOf(study, { uid, frame: 1 })?.stack) || []);
    return { from: frameOfReference || (stack && spaceOfStack(stack)), rigid, stack };
  });
  const reaches = Object.fromEntries(
    placed.flatMap(({ from, stack }) => (from && stack ? [[from, reachOf(stack)]] : [])),
  );
  const method = `Registration object${description && `: ${description}`}`;
  return placed.flatMap(({ from, rigid }) =>
    from && from !== to ? { from, to, rigid, by: 'object' as const, method, reaches } : [],
  );
}
