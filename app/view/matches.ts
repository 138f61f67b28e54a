import { z } from 'zod';
import type { Vector } from '../imaging/geometry';
import { chained, inverted, moved, Rigid, UNMOVED } from '../imaging/rigid';

/** The lowest and highest of something, in millimetres towards the head. */
export type Reach = [low: number, high: number];

/** How two spaces, as `spaceOf` names them, lie to each other. This is a stored format. */
export const Match = z.object({
  from: z.string(),
  to: z.string(),
  /** Takes a point of `from` to `to`. Without it, the reader has refused to have them matched. */
  rigid: Rigid.optional(),
  by: z.enum(['automatic', 'object', 'hand']),
  method: z.string(),
  /** When the reader asked for it, in milliseconds since 1970. */
  chosenAt: z.number().optional(),
  /** By space, the part that it holds for, since a head and a chest do not move as one. Without one, all of it. */
  reaches: z.record(z.string(), z.tuple([z.number(), z.number()]).optional()).optional(),
});
export type Match = z.infer<typeof Match>;

export const matchedWords: Record<Match['by'], string> = {
  automatic: 'automatically',
  object: 'by a registration object',
  hand: 'by hand',
};

type Ends = Pick<Match, 'from' | 'to'>;

export const joinSame = (a: Ends, b: Ends): boolean =>
  (a.from === b.from && a.to === b.to) || (a.from === b.to && a.to === b.from);

/** Whether they share at least half of the shorter. */
export function shareReach(a: Reach | undefined, b: Reach | undefined): boolean {
  return !a || !b || Math.min(a[1], b[1]) - Math.max(a[0], b[0]) >= Math.min(a[1] - a[0], b[1] - b[0]) / 2;
}

export const holdsFor = (
  { from, to, reaches }: Match,
  reachIn: (space: string) => Reach | undefined,
): boolean => [from, to].every((space) => shareReach(reaches?.[space], reachIn(space)));

/** The matches that lead from one space to another, and all their motion. */
export interface Route {
  steps: Match[];
  rigid: Rigid;
}

export const refusalOf = (ends: Ends, matches: readonly Match[] = []): Match | undefined =>
  matches.find((match) => !match.rigid && joinSame(match, ends));

/** The shortest, so that two priors are joined through the current study. */
export function routeBetween(from: string, to: string, matches: readonly Match[] = []): Route | undefined {
  if (refusalOf({ from, to }, matches)) return undefined;
  const reached = new Map<string, Route>([[from, { steps: [], rigid: UNMOVED }]]);
  for (const [space, route] of reached) {
    if (space === to) return route;
    for (const match of matches) {
      const next = match.from === space ? match.to : match.to === space ? match.from : space;
      if (!match.rigid || reached.has(next)) continue;
      const rigid = chained(route.rigid, next === match.to ? match.rigid : inverted(match.rigid));
      reached.set(next, { steps: [...route.steps, match], rigid });
    }
  }
  return undefined;
}

/** A route is as sure as its least checked step. */
export const madeBy = ({ steps }: Route): Match['by'] =>
  (['automatic', 'object'] as const).find((by) => steps.some((step) => step.by === by)) ?? 'hand';

/** The same point in another space, if that is the same one or the two are matched. */
export function carried(
  point: Vector,
  from: string,
  to: string,
  matches?: readonly Match[],
): Vector | undefined {
  const route = routeBetween(from, to, matches);
  return route && moved(route.rigid, point);
}

/** In place of what joined the same two spaces. */
export const withMatch = (matches: readonly Match[] = [], match: Match): Match[] => [
  ...matches.filter((one) => !joinSame(one, match)),
  match,
];

/** The reader's own motion between two spaces. It holds where the match that it corrects did. */
export function matchByHand(
  ends: Ends,
  rigid: Rigid,
  matches: readonly Match[] = [],
  at = Date.now(),
): Match {
  const earlier = matches.find((one) => one.rigid && joinSame(one, ends));
  const method = !earlier
    ? 'Matched by hand'
    : earlier.by === 'hand'
      ? earlier.method
      : `${earlier.method}, then moved by hand`;
  const isReversed = earlier?.from === ends.to;
  return {
    ...ends,
    ...earlier,
    rigid: isReversed ? inverted(rigid) : rigid,
    by: 'hand',
    method,
    chosenAt: at,
  };
}

/** The reader's latest choice counts most, and then a registration object. */
const weightOf = ({ by, chosenAt }: Match): number => chosenAt ?? (by === 'object' ? -1 : -2);

/** One for each two spaces, of those that hold for what is on show. Of equals, the last. */
export function matchesInForce(
  known: readonly Match[],
  shownIn: (space: string) => Reach | undefined,
): Match[] {
  return known
    .filter((match) => holdsFor(match, shownIn))
    .sort((a, b) => weightOf(a) - weightOf(b))
    .reduce<Match[]>(withMatch, []);
}
