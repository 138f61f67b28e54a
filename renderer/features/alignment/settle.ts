import { matchesIn, reachOf, spaceOfStack } from '#app/view/alignable';
import { matchesInForce, refusalOf, type Match } from '#app/view/matches';
import type { ViewerStudy } from '#app/view/study';
import { draftKeyOf } from '../../platform/draft-key';
import { alignedTo } from '../../viewer/fusion-partner';
import { align, tabState, updateTab } from '../../viewer/store';
import { fusedPet, shownIn } from '../volume';
import type { Registrations } from './objects';
import { sidesIn } from './pairs';
import { matchDrafts, remember, spacesOf } from './remembered';

/** A study of the patient, once what it says of alignments has been read. */
export interface Known {
  study: ViewerStudy;
  registrations: Registrations;
}

const sortedText = (matches: readonly Match[]): string =>
  matches
    .map(({ from, to, rigid, by, chosenAt }) => JSON.stringify([from, to, rigid, by, chosenAt]))
    .sort()
    .join();

/** What the reader has chosen in this tab, and is not yet remembered. */
function freshChoices(tabId: string, kept: readonly Match[]): Match[] {
  const latest = ({ from, to }: Match): number =>
    Math.max(
      -1,
      ...kept
        .filter((one) => [from, to].includes(one.from) && [from, to].includes(one.to))
        .map((one) => one.chosenAt ?? -1),
    );
  return (tabState(tabId).matches ?? []).filter((match) => (match.chosenAt ?? -1) > latest(match));
}

/** Gives a tab the matches that hold for what it shows, and remembers the reader's own. */
export function settleMatches(tabId: string, known: readonly Known[]): void {
  const studies = known.map(({ study }) => study);
  const holderOf = (space: string): ViewerStudy | undefined =>
    studies.find((one) => spacesOf(one).has(space));
  const kept = studies.flatMap(({ row }) => matchDrafts.peek(draftKeyOf(row)) ?? []);
  const fresh = freshChoices(tabId, kept);
  for (const match of fresh) if (holderOf(match.to)) void remember(holderOf(match.to)!, match);
  const stated = known.flatMap(({ registrations }) =>
    registrations.usable.flatMap((one) => matchesIn(one, studies)),
  );
  const sides = sidesIn(tabId);
  const matches = matchesInForce([...kept, ...stated, ...fresh], (space) => {
    const side = sides.find((one) => one.space === space);
    return side && reachOf(side.base);
  });
  const { matches: before = [], active } = tabState(tabId);
  if (sortedText(matches) === sortedText(before)) return;
  updateTab(tabId, { matches });
  align({ tabId, cell: active });
}

/** A fusion carries its own motion, so that film and snapshots need no more. It follows the tab's, and goes with it. */
export function settleFusions(tabId: string, isKnown: (study: ViewerStudy) => boolean): void {
  const tab = tabState(tabId);
  const cells = [...tab.cells];
  for (const shown of shownIn(tabId)) {
    const [{ cell, view, stack }, over] = [shown, fusedPet(shown)];
    if (!view.fusion?.aligned || !over) continue;
    const other = tab.studies[view.fusion.aligned.studyUid]!;
    const { aligned } = alignedTo(tab, stack, other, over) ?? {};
    const isRefused = refusalOf({ from: spaceOfStack(stack), to: spaceOfStack(over) }, tab.matches);
    if (
      JSON.stringify(aligned) !== JSON.stringify(view.fusion.aligned) &&
      (aligned || isRefused || (isKnown(other) && isKnown(shown.study)))
    )
      cells[cell] = { ...cells[cell], view: { ...view, fusion: aligned && { ...view.fusion, aligned } } };
  }
  if (cells.some((cell, i) => cell !== tab.cells[i])) updateTab(tabId, { cells });
}
