import { z } from 'zod';
import { spaceOfStack } from '#app/view/alignable';
import { holdsFor, joinSame, Match } from '#app/view/matches';
import type { ViewerStudy } from '#app/view/study';
import { draftKeyOf } from '../../platform/draft-key';
import { createDrafts } from '../../ui/drafts';

/** Each match is kept with the study that it leads to. */
export const matchDrafts = createDrafts('alignments', z.array(Match), 'alignment');

const spaces = new WeakMap<ViewerStudy, Set<string>>();

export function spacesOf(study: ViewerStudy): Set<string> {
  if (!spaces.has(study)) spaces.set(study, new Set(study.stacks.map(spaceOfStack)));
  return spaces.get(study)!;
}

export const remember = ({ row }: ViewerStudy, match: Match): Promise<void> =>
  matchDrafts.change(draftKeyOf(row), (kept) => [
    ...(kept ?? []).filter(
      (one) => !joinSame(one, match) || !holdsFor(one, (space) => match.reaches?.[space]),
    ),
    match,
  ]);
